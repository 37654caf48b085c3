package forms

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"rodas/app/internal/gui/forms/kit"
)

// pager chooses how many items a list has, and which of them is in view.
type pager struct {
	count, shown int // shown counts from one
}

func (p *pager) shows(i int) bool { return min(p.shown, p.count) == i+1 }

func (p *pager) fields(noun string, most int) []*kit.Field {
	numbers := make([]int, most+1)
	for i := range numbers {
		numbers[i] = i
	}
	exists := func() error {
		if p.shown > p.count {
			return fmt.Errorf("there are only %d %ss", p.count, noun)
		}
		return nil
	}
	return []*kit.Field{
		kit.Choice("Number of "+noun+"s", &p.count, numbers, strconv.Itoa),
		kit.Choice("Edit "+noun, &p.shown, numbers[1:], strconv.Itoa).When(func() bool { return p.count > 1 }).Check(
			exists),
	}
}

// explain names the item of a fault under a path by its number. The fault stays at its field only if atField says that
// the item has one for that key, and the item is in view.
func (p *pager) explain(err error, path, noun string, atField func(key string) bool) error {
	fault, ok := errors.AsType[*kit.Fault](err)
	if !ok {
		return err
	}
	var n int
	if _, other := fmt.Sscanf(fault.Key, path+"[%d]", &n); other != nil {
		return err
	}
	_, field, _ := strings.Cut(fault.Key, "].")
	text := strings.Join(strings.Fields(fmt.Sprintf("%s %d %s %s", noun, n, field, fault.Cause)), " ")
	switch {
	case !p.shows(n-1) || !atField(field):
		return errors.New(text)
	case field != "":
		return err
	}
	return &kit.Fault{Key: fault.Key, Cause: text}
}
