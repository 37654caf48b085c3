// Package text decodes the text files that users hand us, however they were saved.
//
// A byte-order mark selects UTF-8, UTF-16 or UTF-32, and UTF-16 is also known
// by its zero bytes. A line that is not valid UTF-8 is read as Windows-1252.
// That is exact for ASCII, and so for numbers, in the other code pages too.
// Lines end in LF, CR LF or CR.
package text

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// MaxLine is the length of the longest line, in bytes.
const MaxLine = 1 << 20

// Scanner reads a file line by line, as UTF-8.
type Scanner struct {
	lines  *bufio.Scanner
	line   []byte
	number int
	legacy bool
	err    error
}

// NewScanner looks at the start of r to find its encoding.
func NewScanner(r io.Reader) *Scanner {
	buffered := bufio.NewReader(r)
	head, err := buffered.Peek(512)
	s := &Scanner{}
	if err != nil && !errors.Is(err, io.EOF) {
		s.err = err
	}
	r = buffered
	if err := KnownFormat(head); err != nil {
		s.err = err
	} else if wide := wideEncoding(head); wide != nil {
		r = wide.NewDecoder().Reader(r)
	} else if isBinary(head) {
		s.err = errBinary
	}
	s.lines = bufio.NewScanner(r)
	s.lines.Buffer(make([]byte, 16<<10), MaxLine)
	s.lines.Split(splitLines())
	return s
}

// Scan moves to the next line. It returns false at the end or after an error.
func (s *Scanner) Scan() bool {
	if s.err != nil {
		return false
	}
	if !s.lines.Scan() {
		s.err = s.lines.Err()
		if errors.Is(s.err, bufio.ErrTooLong) {
			s.err = fmt.Errorf("line %d is longer than the limit of %d MiB", s.number+1, MaxLine>>20)
		}
		return false
	}
	s.number++
	line := s.lines.Bytes()
	if bytes.IndexByte(line, 0) >= 0 {
		s.err = fmt.Errorf("line %d holds a zero byte: the file is damaged, or is not text", s.number)
		return false
	}
	// Joined files have a mark at the start of each part; DOS ends a file with Ctrl-Z.
	line = bytes.TrimPrefix(line, []byte("\ufeff"))
	s.line = bytes.TrimSuffix(line, []byte("\x1a"))
	s.legacy = !utf8.Valid(s.line)
	if s.legacy {
		s.line = UTF8(s.line)
	}
	return true
}

// Bytes returns the current line without its end. The next Scan overwrites it.
func (s *Scanner) Bytes() []byte { return s.line }

// Line returns the number of the current line, counted from one.
func (s *Scanner) Line() int { return s.number }

// Legacy reports whether the current line is in a code page, so that its
// characters outside ASCII are a guess.
func (s *Scanner) Legacy() bool { return s.legacy }

// Err returns the error that stopped Scan, or nil at the end of the file.
func (s *Scanner) Err() error { return s.err }

// Decode returns a whole file as UTF-8 in which every line ends in LF.
func Decode(data []byte) ([]byte, error) {
	out := make([]byte, 0, len(data)+1)
	s := NewScanner(bytes.NewReader(data))
	for s.Scan() {
		out = append(append(out, s.Bytes()...), '\n')
	}
	return out, s.Err()
}

// UTF8 returns b itself if it is valid UTF-8, and else reads it as Windows-1252.
func UTF8(b []byte) []byte {
	if utf8.Valid(b) {
		return b
	}
	out := make([]byte, 0, 2*len(b))
	for _, c := range b {
		out = utf8.AppendRune(out, charmap.Windows1252.DecodeByte(c))
	}
	return out
}

// splitLines returns a split function for all three line ends. It remembers a
// CR, so that the LF after it may come with the next read.
func splitLines() bufio.SplitFunc {
	afterCR := false
	return func(data []byte, atEOF bool) (int, []byte, error) {
		start := 0
		if afterCR && len(data) > 0 && data[0] == '\n' {
			start = 1
		}
		for i := start; i < len(data); i++ {
			if c := data[i]; c <= '\r' && (c == '\n' || c == '\r') {
				afterCR = c == '\r'
				return i + 1, data[start:i], nil
			}
		}
		if atEOF && len(data) > start {
			return len(data), data[start:], nil
		}
		return 0, nil, nil
	}
}

// wideEncoding returns the UTF-16 or UTF-32 that a file starts in, or nil.
func wideEncoding(head []byte) encoding.Encoding {
	switch {
	case bytes.HasPrefix(head, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(head, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case bytes.HasPrefix(head, []byte("\xff\xfe")), bytes.HasPrefix(head, []byte("\xfe\xff")):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	}
	var zeros [2]int // at even and at odd offsets
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	most, few := len(head)/4, len(head)/32
	switch {
	case zeros[1] > most && zeros[0] <= few:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case zeros[0] > most && zeros[1] <= few:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}
