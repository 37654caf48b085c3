package kit

import (
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
)

// Format writes a number so that it reads back exactly.
func Format(x float64) string {
	if size := math.Abs(x); size >= 1 && size < 1e9 {
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

var numberSpelling = strings.NewReplacer(",", ".", "−", "-")

// ParseNumber reads a finite number with a decimal point or a decimal comma.
func ParseNumber(text string) (float64, error) {
	x, err := strconv.ParseFloat(numberSpelling.Replace(text), 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, fmt.Errorf("%.20q is not a number", text)
	}
	return x, nil
}

// FormatNumbers writes a list that ParseNumbers reads back.
func FormatNumbers(list []float64) string {
	texts := make([]string, len(list))
	for i, x := range list {
		texts[i] = Format(x)
	}
	return strings.Join(texts, "; ")
}

// ParseNumbers reads numbers parted by blanks or semicolons. A comma parts them too wherever
// it cannot be a decimal mark: "1, 2", "1.5,2" and "1,2,3" are lists, and "1,5" is one number.
func ParseNumbers(text string) (list []float64, err error) {
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ';' || unicode.IsSpace(r) }) {
		word = strings.TrimRight(word, ",")
		parts := []string{word}
		if word == "" || strings.Contains(word, ".") || strings.Count(word, ",") > 1 {
			parts = strings.FieldsFunc(word, func(r rune) bool { return r == ',' })
		}
		for _, part := range parts {
			x, err := ParseNumber(part)
			if err != nil {
				return nil, err
			}
			list = append(list, x)
		}
	}
	return list, nil
}

func formatWords(words []string) string {
	texts := make([]string, len(words))
	for i, word := range words {
		texts[i] = word
		if strings.ContainsAny(word, `,"`) {
			texts[i] = `"` + strings.ReplaceAll(word, `"`, `""`) + `"`
		}
	}
	return strings.Join(texts, ", ")
}

func parseWords(text string) (words []string, err error) {
	r := csv.NewReader(strings.NewReader(text))
	r.TrimLeadingSpace = true
	cells, err := r.Read()
	if err != nil {
		return nil, errors.New("has a stray quote")
	}
	for _, cell := range cells {
		cell = strings.TrimSpace(cell)
		if cell != "" {
			words = append(words, cell)
		}
	}
	return words, nil
}
