package piv

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// probe is the columns of a wide table that belong together.
type probe struct {
	name    string // empty if only its place in the header tells it from the others
	columns [colV + 1]*column
	written []string // x, its unit, y and its unit, if the label holds them
}

const (
	component  = `(u[_ ]?[xy]|v[_ ]?[xy]|[uvxy])`
	coordinate = `([-+−]?(?:\d+(?:[.,]\d*)?|\.\d+)(?:e[-+]?\d+)?)\s*([cmuμ]?m|px)?`
)

var (
	trailingUnit  = regexp.MustCompile(`^(.+?)\s*(?:\[([^\[\]]*)\]|\(([^()]*)\)|[ _/](\pL+(?:/\pL+)?))$`)
	labelPosition = regexp.MustCompile(`(?i)\s*(?:@|at)?\s*[(\[@]\s*(?:x\s*=\s*)?` + coordinate +
		`(?:\s*[,;|/]\s*|\s+)(?:y\s*=\s*)?` + coordinate + `\s*[)\]]?`)
	nameAfter  = regexp.MustCompile(`(?i)^` + component + `(?:(\d.*)|[ _.:@#-]+(.+)|\s*[(\[](.+)[)\]]|)$`)
	nameBefore = regexp.MustCompile(`(?i)^(.*\d|.+?[ _.:/-])[ _.:/-]*` + component + `$`)
	statistic  = regexp.MustCompile(`(?i)(?:^|[ _.-])(?:rms|mean|avg|std|mag|inf|ref|bulk|err|error)(?:$|[ _.\d-])`)
)

// probeLabel reads a label such as "u1", "P1 u [m/s]", "v_left" or "u(0.3,0.2)".
func probeLabel(label string) (c column, p probe, ok bool) {
	if len(label) > 200 {
		return c, p, false
	}
	c, ok = recognise(label)
	if ok && (c.unit == "" || c.quantity.knows(c.unit)) {
		return c, p, c.quantity.isLength() || c.quantity.isVelocity()
	}
	c = column{label: label}
	rest := norm.NFKC.String(label)
	if m := trailingUnit.FindStringSubmatch(rest); m != nil {
		unit := cleanUnit(m[2] + m[3] + m[4])
		inBrackets := m[2] != "" && !strings.ContainsAny(unit, "0123456789")
		inParentheses := strings.Contains(m[3], "/") && !labelPosition.MatchString("("+m[3]+")")
		if inBrackets || inParentheses || colU.knows(unit) && unit != "in" {
			rest, c.unit = m[1], unit
		}
	}
	if m := labelPosition.FindStringSubmatch(rest); m != nil {
		p.written, rest = m[1:], strings.TrimSpace(strings.Replace(rest, m[0], " ", 1))
	}
	var letter string
	if m := nameAfter.FindStringSubmatch(rest); m != nil {
		letter, p.name = m[1], m[2]+m[3]+m[4]
	} else if m := nameBefore.FindStringSubmatch(rest); m != nil {
		letter, p.name = m[2], strings.TrimRight(m[1], " _.:/-")
	}
	if p.name == "" && p.written != nil {
		p.name = "(" + p.written[0] + p.written[1] + ", " + p.written[2] + p.written[3] + ")"
	}
	c.quantity, ok = quantityNamed(letter)
	return c, p, ok && !statistic.MatchString(p.name)
}

// probes groups a header's columns. The n-th bare u goes with the n-th bare v.
// twice is a column that its probe has already.
func (h *header) probes() (probes []*probe, twice *column) {
	if chosen := h.chosenProbe(); chosen != nil {
		return []*probe{chosen}, nil
	}
	byKey := map[string]*probe{}
	var bare [colV + 1]int
	for i, cell := range h.cells {
		c, p, ok := probeLabel(string(cell))
		if !ok {
			continue
		}
		key := probeKey(p.name)
		c.index = i
		if p.name == "" {
			bare[c.quantity]++
			key = " " + strconv.Itoa(bare[c.quantity])
		}
		known := byKey[key]
		if known == nil {
			known = &p
			byKey[key], probes = known, append(probes, known)
		}
		if known.columns[c.quantity] != nil {
			twice = &c
		}
		known.columns[c.quantity] = &c
		if known.written == nil {
			known.written = p.written
		}
	}
	return slices.DeleteFunc(probes, func(p *probe) bool { return p.velocity() == nil }), twice
}

// chosenProbe returns the one whose velocity the user has named, or nil.
func (h *header) chosenProbe() *probe {
	p := &probe{}
	for _, q := range []quantity{colU, colV} {
		if h.found.has(q) && h.found[q][0].chosen {
			p.columns[q] = new(h.found[q][0])
		}
	}
	if p.velocity() == nil {
		return nil
	}
	return p
}

// velocity returns a probe's first column of velocity, or nil.
func (p *probe) velocity() *column {
	if p.columns[colU] != nil {
		return p.columns[colU]
	}
	return p.columns[colV]
}

// isWide reports whether a header that has x, y, u and v has them for several probes.
func (h *header) isWide() bool {
	for _, q := range vectorColumns {
		repeatsFirst := func(c column) bool { return c.label == h.found[q][0].label }
		if len(h.found[q]) < 2 || !slices.ContainsFunc(h.found[q][1:], repeatsFirst) {
			return false
		}
	}
	return true
}

// findWide returns the header with the most probes. It has a time or a frame,
// or else only probes, or stands right above numbers and has some probe's u and v.
func (h *head) findWide() (best *header) {
	most := 0
	h.find(func(plain *header) bool {
		for _, names := range []*header{plain.joinWords(&h.chosen), plain} {
			probes, twice := names.probes()
			columns := 0
			for _, p := range probes {
				columns += len(slices.DeleteFunc(slices.Clone(p.columns[:]), func(c *column) bool { return c == nil }))
			}
			if len(probes) == 1 && probes[0].name == "" && (names.found.has(colX) || names.found.has(colY)) {
				continue // a long table that lacks a column
			}
			clocked := names.found.has(colT) || names.found.has(colFrame)
			width := len(trimEmpty(names.cells))
			paired := slices.ContainsFunc(probes, func(p *probe) bool {
				return p.columns[colU] != nil && p.columns[colV] != nil
			})
			plausible := clocked || columns >= 2 && columns == width ||
				paired && width == h.cells && !names.found.has(colX)
			if twice != nil && names.separator == blanks || !plausible {
				continue
			}
			if columns > most {
				best, most = names, columns
			}
		}
		return false
	})
	return best
}
