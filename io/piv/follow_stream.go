package piv

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"time"

	"rodas/io/internal/text"
)

// streamFeed cuts a table into frames. Each is read as a file of its own, under the table's head.
type streamFeed struct {
	feed
	ctx  context.Context
	name string
	line int // the last one read

	head      []byte
	headLines int
	names     *header // nil until the first row
	wide      bool    // each row is a frame
	key       []int   // the columns that tell frames apart: the time's or, if there is none, those that place a row

	rows    []byte // of the frame under way
	lines   []int  // on which they stood
	opening string // the first's key
	passed  string // the time of the last frame
	frames  int
}

// Stream follows a table with a header, as its rows arrive, until it or the context ends or it is idle. A frame
// is whole when it has as many rows as the first, or when the next begins. The name is for messages.
func (f Follower) Stream(ctx context.Context, in io.Reader, name string) error {
	if err := f.Settings.check(); err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	lines, failure := make(chan []byte, 1024), make(chan error, 1)
	go func() { failure <- sendLines(ctx, in, lines) }()
	s := &streamFeed{feed: feed{Follower: f}, ctx: ctx, name: name}
	for {
		var idle <-chan time.Time
		if f.Idle > 0 && len(lines) == 0 {
			idle = time.After(f.Idle)
		}
		select {
		case <-ctx.Done():
			return nil
		case <-idle:
			return s.flush()
		case line, more := <-lines:
			if !more {
				if err := <-failure; err != nil {
					s.warn("%s ends after line %d: %v.", name, s.line, err)
				}
				return s.flush()
			}
			if err := s.add(line); err != nil {
				return err
			}
		}
	}
}

// sendLines sends each as soon as it has ended, and closes the channel.
func sendLines(ctx context.Context, in io.Reader, lines chan<- []byte) error {
	defer close(lines)
	scanner := bufio.NewScanner(in)
	scanner.Buffer(nil, text.MaxLine)
	for scanner.Scan() {
		select {
		case lines <- bytes.Clone(bytes.TrimPrefix(scanner.Bytes(), []byte("\ufeff"))):
		case <-ctx.Done():
			return nil
		}
	}
	return scanner.Err()
}

func (s *streamFeed) add(line []byte) error {
	s.line++
	if s.names == nil {
		isRow, err := s.addToHead(line)
		if !isRow || err != nil {
			return err
		}
	}
	if (&table{header: s.names.text}).isFiller(line) {
		return nil
	}
	cells, open := splitCells(nil, line, s.names.separator)
	named := len(trimEmpty(s.names.cells))
	if open || len(cells) < named || len(trimEmpty(cells)) > len(s.names.cells) {
		s.warn("Left out: %s: line %d has %d cells, and the header %d.", s.name, s.line, len(cells), named)
		return nil
	}
	var key string
	for _, column := range s.key {
		key += string(cells[column]) + "\n"
	}
	clocked := len(s.key) > 0 && (s.names.found.has(colT) || s.names.found.has(colFrame))
	if clocked && key == s.passed && len(s.lines) == 0 {
		s.warn("Left out: %s: line %d belongs to a frame that already has all its points.", s.name, s.line)
		return nil
	}
	if len(s.lines) > 0 && clocked == (key != s.opening) {
		if err := s.flush(); err != nil {
			return err
		}
	}
	if len(s.lines) == 0 {
		s.opening = key
	}
	s.rows = append(append(s.rows, line...), '\n')
	s.lines = append(s.lines, s.line)
	if s.wide || s.taken > 1 && len(s.lines) == len(s.series.Points) || len(s.lines) > maxPoints {
		return s.flush()
	}
	return nil
}

// addToHead keeps a line, unless it is the first row. That shows which line names the columns.
func (s *streamFeed) addToHead(line []byte) (isRow bool, err error) {
	h, err := readHead(bytes.NewReader(append(bytes.Clone(s.head), line...)))
	if len(s.head) > maxHead || s.headLines > maxTitle {
		return false, fmt.Errorf("%s: no row of numbers follows in %d lines", s.name, s.headLines)
	}
	vectors := layout{needed: vectorColumns}
	var names *header
	if err == nil {
		const near = 3 // lines, within which the first row follows its header
		h.chosen = s.Settings.choices()
		if h.row.number == 0 {
			h.lines = h.lines[max(len(h.lines)-near, 0):]
		}
		names, s.wide = h.findHeader()
	}
	// or not yet
	readable := err == nil
	// A probe's row starts with its name, so it is known by the header above it.

	named := names != nil && !s.wide && names.number <= s.headLines && bytes.ContainsAny(line, "0123456789")
	if !readable || h.row.number == 0 && !named {
		s.head = append(append(s.head, line...), '\n')
		s.headLines = s.headLines + 1
		return false, nil
	}
	if names == nil {
		return false, fmt.Errorf("%s: %w", s.name, h.noHeader(vectors, "t,x,y,u,v"))
	}
	s.names = names
	for _, wanted := range [][]quantity{{colT}, {colFrame}, {colX, colY}, {colProbe}} {
		columns, _ := layout{optional: wanted}.choose(&names.found) // the reading reports an error
		for i := 0; i < len(columns) && len(s.key) == i && !s.wide; i++ {
			s.key = append(s.key, columns[i].index)
		}
		if s.key != nil {
			break
		}
	}
	return true, nil
}

// flush passes on the frame under way, or says why not.
func (s *streamFeed) flush() error {
	if len(s.lines) == 0 {
		return nil
	}
	like := Frame{Arrived: time.Now()}
	rd := &reader{ctx: s.ctx, settings: s.Settings}
	if s.first != nil {
		rd.model = s.first.arrangement
	}
	records, err := rd.readText(io.MultiReader(bytes.NewReader(s.head), bytes.NewReader(s.rows)))
	if err == nil && s.first != nil {
		err = s.mismatch(records[0])
	}
	from, intervals := s.lines[0], float64(s.frames)
	if err != nil && !needsSetting(err) {
		err = errors.New(s.renumbered(err.Error()))
	}
	s.rows, s.lines, s.passed, s.frames = s.rows[:0], s.lines[:0], s.opening, s.frames+1
	switch {
	case needsSetting(err):
		return fmt.Errorf("%s: %w", s.name, err)
	case err != nil:
		s.warn("Left out: %s: the frame from line %d: %v.", s.name, from, err)
		return nil
	case s.first != nil && s.outgrows(records[0]):
		s.warn("The first frame lacks points that the second has, and is left out of the record.")
		fallthrough
	case s.first == nil:
		if err := s.begin(s.name, records[0]); err != nil {
			return err
		}
	}
	return s.pass(records[0], intervals, like)
}

var lineNumber = regexp.MustCompile(`\bline \d+`)

// renumbered returns a message about the frame under way, with its lines' numbers in the stream.
func (s *streamFeed) renumbered(message string) string {
	return lineNumber.ReplaceAllStringFunc(message, func(words string) string {
		n, _ := strconv.Atoi(words[len("line "):])
		if row := n - s.headLines - 1; row >= 0 && row < len(s.lines) {
			n = s.lines[row]
		}
		return fmt.Sprintf("line %d", n)
	})
}
