package vtk

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"net/url"
	"strconv"
	"strings"

	"rodas/io/internal/packed"
)

// cursor reads a legacy file. It keeps its first error, and then reads nothing more.
type cursor struct {
	data, rest []byte
	binary     bool
	section    string // the last keyword, for errors
	allowed    *budget
	err        error
}

func (c *cursor) fail(format string, args ...any) {
	if c.err != nil {
		return
	}
	read := c.data[:len(c.data)-len(c.rest)]
	place := fmt.Sprintf("line %d", bytes.Count(read, []byte("\n"))+1)
	if c.binary {
		place = fmt.Sprintf("byte %d", len(read))
	}
	c.err = fmt.Errorf("%s, in %s: %s", place, c.section, fmt.Sprintf(format, args...))
	c.rest = nil
}

func (c *cursor) word() string {
	word, rest := nextWord(c.rest)
	c.rest = rest
	return string(word)
}

// accept steps over a keyword, if it comes next.
func (c *cursor) accept(keyword string) bool {
	word, rest := nextWord(c.rest)
	if !bytes.EqualFold(word, []byte(keyword)) {
		return false
	}
	c.rest = rest
	return true
}

// line returns the rest of the line, without the blanks around it.
func (c *cursor) line() string {
	line, rest, _ := bytes.Cut(c.rest, []byte("\n"))
	c.rest = rest
	return string(bytes.TrimSpace(line))
}

func (c *cursor) name() string {
	word := c.word()
	if name, err := url.PathUnescape(word); err == nil {
		return name
	}
	return word
}

func (c *cursor) count() int { return c.countOf(c.word()) }

func (c *cursor) countOf(word string) int {
	n, err := strconv.Atoi(word)
	if err != nil || n < 0 || n > maxValues {
		c.fail("%.30q is not a count from 0 to %d million", word, maxValues/1_000_000)
		return 0
	}
	return n
}

func (c *cursor) take(n int) (taken []byte) {
	if n > len(c.rest) {
		c.fail("%v", errShort)
		return nil
	}
	taken, c.rest = c.rest[:n], c.rest[n:]
	return taken
}

// text reads numbers that are text in a binary file too.
func (c *cursor) text(t packed.Type, count int) (values []float64) {
	var err error
	values, c.rest, err = scan(t, c.rest, count)
	if err != nil {
		c.fail("%v", err)
	}
	return values
}

// array ends the line and reads the values below it. It returns nil for strings and bits.
func (c *cursor) array(kind string, tuples, components int) []float64 {
	if c.binary {
		c.line()
	}
	return c.values(kind, tuples, components)
}

// values reads an array that starts here, and the metadata after it.
func (c *cursor) values(kind string, tuples, components int) (values []float64) {
	count, err := c.allowed.spend(tuples, components)
	kind = strings.TrimPrefix(strings.ToLower(kind), "vtktype")
	t, numeric := numberTypes[kind]
	switch {
	case err != nil:
		c.fail("%v", err)
	case kind == "string" || kind == "utf8_string":
		c.skipStrings(count)
	case kind == "bit" && c.binary:
		c.take((count + 7) / 8)
	case kind == "bit":
		c.text(t, count)
	case !numeric:
		c.fail("%.30q is no type of number", kind)
	case c.binary:
		values = t.Decode(c.take(count*t.Size), binary.BigEndian)
	default:
		values = c.text(t, count)
	}
	if c.accept("METADATA") {
		c.skipMetadata(components)
	}
	return values
}

// skipStrings passes strings: one a line or, in binary, each after its length, whose top two bits give its own size.
func (c *cursor) skipStrings(count int) {
	if !c.binary {
		c.line()
	}
	for ; count > 0 && len(c.rest) > 0; count-- {
		if !c.binary {
			c.line()
			continue
		}
		first := c.take(1)[0]
		length := uint64(first & 0x3f)
		for _, b := range c.take(8>>(first>>6) - 1) {
			length = length<<8 | uint64(b)
		}
		c.take(int(min(length, maxFileSize+1)))
	}
}

// skipMetadata passes lines up to an empty one. A component's name may be empty too.
func (c *cursor) skipMetadata(components int) {
	c.line()
	for line := c.line(); line != ""; line = c.line() {
		for i := 0; line == "COMPONENT_NAMES" && i < components && len(c.rest) > 0; i++ {
			c.line()
		}
	}
}
