package tecplot

import (
	"bytes"
	"errors"
	"math"
	"strconv"
	"strings"

	"rodas/io/internal/text"
)

// lexer parts the text into tokens. Blanks, commas and line ends all separate.
type lexer struct {
	lines        *text.Scanner
	rest         []byte // of the current line
	size         int    // bytes so far
	comments     []string
	decimalComma bool
}

var records = []string{
	"ZONE", "TITLE", "VARIABLES", "FILETYPE", "DATASETAUXDATA", "VARAUXDATA", "TEXT", "GEOMETRY", "CUSTOMLABELS",
}

func separates(c byte) bool { return c == ' ' || c == ',' || c == '\t' }

// moreOnLine moves to the next token of this line, and reports whether there is one.
func (l *lexer) moreOnLine() bool {
	for len(l.rest) > 0 && separates(l.rest[0]) {
		l.rest = l.rest[1:]
	}
	if len(l.rest) > 0 && l.rest[0] == '#' {
		if len(l.comments) < maxComments {
			l.comments = append(l.comments, string(bytes.TrimSpace(l.rest[1:min(len(l.rest), 500)])))
		}
		l.rest = nil
	}
	return len(l.rest) > 0
}

// more moves to the next token, and reports whether there is one.
func (l *lexer) more() bool {
	for !l.moreOnLine() {
		if !l.lines.Scan() {
			return false
		}
		l.rest = l.lines.Bytes()
		if bytes.Contains(l.rest, []byte("\u00a0")) {
			l.rest = bytes.ReplaceAll(l.rest, []byte("\u00a0"), []byte(" "))
		}
		l.size += len(l.rest) + 1
	}
	return true
}

// word returns the bare word that starts here, and leaves it in place.
func (l *lexer) word() []byte {
	for i, c := range l.rest {
		if separates(c) || c == '=' || c == '"' {
			return l.rest[:i]
		}
	}
	return l.rest
}

// keyword returns the record that starts here, if one does.
func (l *lexer) keyword() string {
	word := l.word()
	for _, record := range records {
		if len(word) == len(record) && strings.EqualFold(string(word), record) {
			return record
		}
	}
	return ""
}

// atNumber reports whether a value starts here.
func (l *lexer) atNumber() bool {
	word := l.word()
	if _, value, repeated := bytes.Cut(word, []byte("*")); repeated {
		word = value
	}
	_, err := parseNumber(word)
	return err == nil
}

// atEquals takes an equals sign, if one comes next.
func (l *lexer) atEquals() bool {
	if !l.more() || l.rest[0] != '=' {
		return false
	}
	l.rest = l.rest[1:]
	return true
}

// value takes what follows a key.
func (l *lexer) value() string {
	l.atEquals()
	return l.token()
}

// token takes a word, a list with its brackets, or a string without its quotes.
func (l *lexer) token() string {
	if !l.more() {
		return ""
	}
	switch l.rest[0] {
	case '"', '\'':
		return l.quoted()
	case '(':
		return l.list(')')
	case '[':
		return l.list(']')
	}
	n := max(1, len(l.word()))
	word := string(l.rest[:n])
	l.rest = l.rest[n:]
	return word
}

func (l *lexer) list(end byte) string {
	var list []byte
	for l.more() && len(list) < text.MaxLine {
		part, rest, closed := bytes.Cut(l.rest, []byte{end})
		list = append(list, part...)
		l.rest = rest
		if closed {
			break
		}
		list = append(list, ' ')
	}
	return string(append(list, end))
}

// quoted takes a string, which ends with its line at the latest. A backslash
// escapes a quote, except where it ends a Windows path: there a separator
// follows, and the remaining quotes pair up.
func (l *lexer) quoted() string {
	quote, s := l.rest[:1], l.rest[1:]
	escapes := 0
	for i, c := range s {
		if c != quote[0] {
			continue
		}
		after := s[i+1:]
		afterBackslash := i > 0 && s[i-1] == '\\'
		if afterBackslash && len(after) > 0 && escapes < 100 &&
			(!separates(after[0]) || bytes.Count(after, quote)%2 == 1) {
			escapes++
			continue
		}
		l.rest = after
		return strings.ReplaceAll(string(s[:i]), `\"`, `"`)
	}
	l.rest = nil
	return string(s)
}

// field takes the next value's text.
func (l *lexer) field() []byte {
	n := 0
	for n < len(l.rest) && (!separates(l.rest[n]) || l.decimalComma && l.rest[n] == ',') {
		n++
	}
	field := l.rest[:n]
	l.rest = l.rest[n:]
	if l.decimalComma {
		return bytes.Replace(field, []byte(","), []byte("."), 1)
	}
	return field
}

// parseNumber takes Fortran's 1.5D-03 and 1.5-103, and the spellings of NaN, too.
func parseNumber(field []byte) (float64, error) {
	x, err := strconv.ParseFloat(string(field), 64)
	if err == nil || errors.Is(err, strconv.ErrRange) {
		return x, nil
	}
	s := strings.ToLower(string(field))
	switch strings.TrimRight(strings.TrimLeft(s, "+-"), "0") {
	case "nan", "nan(ind)", "1.#ind", "1.#qnan":
		return math.NaN(), nil
	}
	i := strings.LastIndexAny(s, "+-")
	if i > 0 && i == len(s)-4 && strings.Contains(s, ".") && !strings.ContainsAny(s, "de") {
		s = s[:i] + "e" + s[i:]
	}
	return strconv.ParseFloat(strings.Replace(s, "d", "e", 1), 64)
}
