package foam

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"rodas/io/internal/packed"
)

// parser reads OpenFOAM's dictionaries and lists. After a failure it returns nothing.
type parser struct {
	data, rest    []byte
	err           error
	class         string
	binary        bool
	label, scalar packed.Type
	order         binary.ByteOrder
}

// entry is a keyword's value: words, a long list of numbers, or a dictionary.
type entry struct {
	keyword string
	words   []string
	numbers []float64
	entries dictionary
}

type dictionary []entry

// find returns the last entry with a keyword, which overrides any before it.
func (d dictionary) find(keyword string) (found entry) {
	for _, e := range d {
		if e.keyword == keyword {
			found = e
		}
	}
	return found
}

func (e entry) text() string { return strings.Join(e.words, " ") }

// newParser reads a file's header.
func newParser(data []byte) *parser {
	p := &parser{data: data, rest: data, label: packed.Int32, scalar: packed.Float64, order: binary.LittleEndian}
	if p.token() != "FoamFile" || p.token() != "{" {
		p.fail("it does not start with the header FoamFile")
	}
	header := p.dictionary(1)
	arch := header.find("arch").text()
	p.class, p.binary = header.find("class").text(), header.find("format").text() == "binary"
	if strings.Contains(arch, "label=64") {
		p.label = packed.Int64
	}
	if strings.Contains(arch, "scalar=32") {
		p.scalar = packed.Float32
	}
	if strings.Contains(arch, "MSB") {
		p.order = binary.BigEndian
	}
	return p
}

func (p *parser) fail(format string, values ...any) {
	if p.err != nil {
		return
	}
	p.err = fmt.Errorf(format, values...)
	if !p.binary {
		p.err = fmt.Errorf("line %d: %w", 1+bytes.Count(p.data[:len(p.data)-len(p.rest)], []byte("\n")), p.err)
	}
	p.rest = nil
}

// skip passes over blanks and comments.
func (p *parser) skip() {
	for len(p.rest) > 0 {
		switch {
		case p.rest[0] <= ' ':
			p.rest = p.rest[1:]
		case bytes.HasPrefix(p.rest, []byte("//")):
			_, p.rest, _ = bytes.Cut(p.rest, []byte("\n"))
		case bytes.HasPrefix(p.rest, []byte("/*")):
			_, p.rest, _ = bytes.Cut(p.rest, []byte("*/"))
		default:
			return
		}
	}
}

func isPunctuation(c byte) bool {
	return c == '(' || c == ')' || c == ';' || c == '{' || c == '}' || c == '[' || c == ']'
}

// next returns a word, a quoted text, a block of code or a mark of punctuation, and nothing at the end.
func (p *parser) next() (token []byte) {
	p.skip()
	end := 0
	switch {
	case len(p.rest) == 0:
	case isPunctuation(p.rest[0]):
		end = 1
	case p.rest[0] == '"':
		end = bytes.IndexByte(p.rest[1:], '"') + 2
	case bytes.HasPrefix(p.rest, []byte("#{")):
		end = max(bytes.Index(p.rest, []byte("#}")), 0) + 2
	default:
		for end < len(p.rest) && p.rest[end] > ' ' && !isPunctuation(p.rest[end]) {
			end++
		}
	}
	token, p.rest = p.rest[:end], p.rest[end:]
	return token
}

func (p *parser) token() string { return string(p.next()) }

func (p *parser) peek() byte {
	p.skip()
	if len(p.rest) == 0 {
		return 0
	}
	return p.rest[0]
}

func (p *parser) expect(mark string) {
	if found := p.token(); found == "" {
		p.fail("%w", packed.ErrShort)
	} else if found != mark {
		p.fail("%q stands where %s should", found[:min(len(found), 20)], mark)
	}
}

// dictionary reads entries up to a closing brace or, at the depth zero, to the end of the file.
func (p *parser) dictionary(depth int) (d dictionary) {
	const maxDepth, maxEntries = 32, 1_000_000
	for {
		keyword := p.token()
		switch {
		case keyword == "}" && depth > 0, keyword == "" && depth == 0:
			return d
		case keyword == "":
			p.fail("%w", packed.ErrShort)
			return d
		case depth > maxDepth || len(d) == maxEntries:
			p.fail("its dictionaries are too large, or nested too deeply")
		case keyword == ";":
		case keyword[0] == '#': // such as #include, which is not followed
			_, p.rest, _ = bytes.Cut(p.rest, []byte("\n"))
		case p.peek() == '{':
			p.next()
			d = append(d, entry{keyword: keyword, entries: p.dictionary(depth + 1)})
		default:
			d = append(d, p.value(keyword))
		}
	}
}

var listWidths = map[string]int{
	"List<scalar>": 1, "List<label>": 1, "List<sphericalTensor>": 1,
	"List<vector>": 3, "List<symmTensor>": 6, "List<tensor>": 9,
}

// value reads up to a semicolon.
func (p *parser) value(keyword string) entry {
	const mostWords = 64
	e := entry{keyword: keyword}
	for depth := 0; ; {
		word := p.token()
		switch {
		case word == "":
			p.fail("%w", packed.ErrShort)
			return e
		case word == ";" && depth <= 0:
			return e
		case word == "List<label>":
			p.list(p.label, 1)
		case listWidths[word] > 0:
			e.numbers = p.list(p.scalar, listWidths[word])
		case word == "(" || word == "{":
			depth++
		case word == ")" || word == "}":
			depth--
		case len(e.words) < mostWords && !isPunctuation(word[0]):
			e.words = append(e.words, word)
		}
	}
}

var errCount = errors.New("a list does not start with its length")

func (p *parser) count() int {
	n, err := strconv.Atoi(p.token())
	if err != nil || n < 0 || n > maxNumbers {
		p.fail("%w, or has more than %d elements", errCount, maxNumbers)
		return 0
	}
	return n
}

// list reads a length, and so many elements of some width: in parentheses, or one for all in braces.
func (p *parser) list(t packed.Type, width int) []float64 {
	const mostAlike = 1 << 24
	n := p.count()
	mark := p.peek()
	switch {
	case mark == '{' && n <= mostAlike:
		p.next()
		one := p.numbers(t, width)
		p.expect("}")
		all := make([]float64, 0, n*len(one))
		for range n {
			all = append(all, one...)
		}
		return all
	case n == 0 && mark != '(':
		return nil
	}
	p.expect("(")
	values := p.numbers(t, n*width)
	p.expect(")")
	return values
}

// numbers reads so many. In text it passes over the parentheses round each vector.
func (p *parser) numbers(t packed.Type, count int) []float64 {
	if p.binary && count*t.Size > len(p.rest) || count > len(p.rest) {
		p.fail("%w", packed.ErrShort)
		return nil
	}
	if p.binary {
		values := t.Decode(p.rest[:count*t.Size], p.order)
		p.rest = p.rest[count*t.Size:]
		return values
	}
	values, open := make([]float64, 0, count), false
	for (len(values) < count || open) && p.err == nil {
		word := p.next()
		if string(word) == "(" && !open || string(word) == ")" && open {
			open = !open
			continue
		}
		x, err := strconv.ParseFloat(string(word), 64)
		if err != nil || len(values) == count {
			p.fail("%.20q stands where number %d of %d should", word, len(values)+1, count)
		}
		values = append(values, x)
	}
	return values
}
