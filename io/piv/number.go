package piv

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// missingWords are what programs write for no value, in lower case.
var missingWords = []string{
	"", "-", "--", "–", "—", "nan", "-nan", "+nan", "nan(ind)", "-nan(ind)", "-1.#ind", "1.#qnan",
	"na", "n/a", "#n/a", "<na>", "#nv", "null", "none",
}

var (
	errNotNumber = errors.New("is not a number")

	spellings = strings.NewReplacer("−", "-", "–", "-", "D", "e", "d",
		"e", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "’", "'")

	// For each decimal mark, a number whose thousands are grouped.
	grouped = map[byte]*regexp.Regexp{
		'.': regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([, ']\d{3})+(\.\d*)?$`),
		',': regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([. ']\d{3})+(,\d*)?$`),
	}
)

// numberReader reads the numbers of one file, which must agree on their decimal mark.
type numberReader struct {
	mark    byte // zero until it is given or met
	given   bool
	groups  bool   // some number has shown both marks, as 1,234.5 does
	example string // the first number with a mark
	line    int    // where it stands
	proven  bool   // some number's comma cannot have grouped thousands

	// No PIV program groups thousands, so in their files either mark is the decimal one.
	ungrouped bool
}

func newNumberReader(settings Settings) numberReader {
	return numberReader{mark: byte(settings.Decimal), given: settings.Decimal != 0}
}

// read returns a finite number, or NaN for a missing one. An error continues a
// sentence that starts with the cell.
func (n *numberReader) read(cell []byte, line int) (float64, error) {
	if n.mark == '.' || n.mark == ',' && n.proven {
		if x, ok := shortDecimal(cell, n.mark); ok {
			return x, nil
		}
		var buffer [32]byte
		plain := cell
		if n.mark == ',' {
			plain = append(buffer[:0], cell...)
			for i, c := range plain {
				if c == ',' || c == '.' {
					plain[i] ^= ',' ^ '.' // swapped, so that a point fails
				}
			}
		}
		if len(plain) == 0 {
			return math.NaN(), nil
		}
		if x, err := strconv.ParseFloat(string(plain), 64); err == nil && !math.IsInf(x, 0) {
			return x, nil
		}
	}
	if n.mark == 0 && !bytes.ContainsAny(cell, ".,") {
		if x, err := strconv.ParseFloat(string(cell), 64); err == nil && !math.IsInf(x, 0) {
			return x, nil
		}
	}
	return n.readAny(string(cell), line)
}

// shortDecimal reads digits with a sign and a mark at most, as most cells are. Up to 15 digits and their power of ten
// are both exact, so their quotient is correctly rounded.
func shortDecimal(cell []byte, mark byte) (x float64, ok bool) {
	const mostDigits = 15
	sign := 1.0
	if len(cell) > 0 && cell[0] == '-' {
		sign, cell = -1, cell[1:]
	}
	whole, digits, decimals := 0, 0, -1
	for i, c := range cell {
		if c-'0' <= 9 {
			whole, digits = 10*whole+int(c-'0'), digits+1
		} else if c == mark && decimals < 0 {
			decimals = len(cell) - 1 - i
		} else {
			return 0, false
		}
	}
	return sign * float64(whole) / math.Pow10(max(decimals, 0)), digits > 0 && digits <= mostDigits
}

// readAny is read for every spelling, and keeps track of the decimal mark.
func (n *numberReader) readAny(cell string, line int) (float64, error) {
	if slices.Contains(missingWords, strings.ToLower(cell)) {
		return math.NaN(), nil
	}
	s := spellings.Replace(cell)
	var mark byte // the last of either kind
	if i := strings.LastIndexAny(s, ".,"); i >= 0 {
		mark = s[i]
	}
	if !n.ungrouped && (n.given || n.groups) && grouped[n.mark].MatchString(s) {
		mark = n.mark
	}
	digits := s
	if decimal := cmp.Or(mark, '.'); len(s) > 4 && grouped[decimal].MatchString(s) {
		digits = strings.Map(func(r rune) rune {
			if r != rune(decimal) && strings.ContainsRune("., '", r) {
				return -1
			}
			return r
		}, s)
	}
	x, err := strconv.ParseFloat(strings.Replace(digits, ",", ".", 1), 64)
	switch {
	case math.IsInf(x, 0):
		return 0, errors.New("is not finite")
	case err != nil:
		return 0, errNotNumber
	case mark == 0:
		return x, nil
	case n.ungrouped:
		n.mark, n.proven = mark, true
		return x, nil
	case n.mark == 0:
		n.mark, n.example, n.line = mark, cell, line
	case n.mark != mark && n.given:
		return 0, fmt.Errorf("is not a number with the decimal mark %q", n.mark)
	case n.mark != mark:
		return 0, fmt.Errorf("has another decimal mark than %q on line %d; if one of them groups thousands, %w",
			n.example, n.line, ErrDecimal)
	}
	n.groups = n.groups || strings.Contains(s, ".") && strings.Contains(s, ",")
	n.proven = n.proven || mark == ',' && !grouped['.'].MatchString(s)
	return x, nil
}

// finish fails if every comma in the file could as well have grouped thousands.
func (n *numberReader) finish() error {
	if n.mark == ',' && !n.given && !n.proven {
		return fmt.Errorf("line %d: the comma in %q may mark decimals or group thousands: %w",
			n.line, n.example, ErrDecimal)
	}
	return nil
}
