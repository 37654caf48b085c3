package forms_test

import (
	"fmt"
	"strings"
	"testing"

	"rodas/app/internal/workflow"
)

func TestTheDMDFormOffersEveryVariant(t *testing.T) {
	b := newBench(t)
	b.confirm(b.show(workflow.Measure))
	for _, method := range workflow.DMDMethods {
		form := b.show(workflow.Decompose).Set("Method", method).Set("DMD rank", "5").Set("Delays", "2")
		got := fmt.Sprint(b.item(b.confirm(form).Show.String()).Settings)
		if !strings.Contains(got, "method "+method) ||
			!strings.Contains(got, "rank 5") || !strings.Contains(got, "delays 2") {
			t.Errorf("%s was stored with %s", method, got)
		}
	}
}
