package piv

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"rodas/io/internal/numbering"
)

// How long a file must have stayed as it is.
const (
	// settled, before it is taken for whole when nothing in it can show that, and a later file exists.
	settled = 100 * time.Millisecond
	// overtaken, before later files no longer wait for it.
	overtaken = 300 * time.Millisecond
	// alone is settled when no later file exists; short is for a first frame that has fewer points than expected.
	alone, short = time.Second, 5 * time.Second
	// abandoned, before it is reported as bad. It is still read if it changes.
	abandoned = 5 * time.Second
)

// arrival is a file that has yet to give its frames.
type arrival struct {
	numbering.Name
	size     int64
	modified time.Time
	seen     time.Time // when it was first seen with that size and time

	read     bool // as it now is; the next three are then set
	records  []*record
	err      error
	endsLine bool

	aside, reported bool
}

// refresh looks whether the file has changed, and reports whether it still exists.
func (a *arrival) refresh() bool {
	info, err := os.Stat(a.Path)
	if err != nil || !info.Mode().IsRegular() {
		return false
	}
	if a.seen.IsZero() || info.Size() != a.size || !info.ModTime().Equal(a.modified) {
		a.size, a.modified, a.seen, a.read, a.reported = info.Size(), info.ModTime(), time.Now(), false, false
	}
	return true
}

// quiet returns for how long the file has been as it is. Its own time may be another machine's,
// and so counts only where a later file backs it up.
func (a *arrival) quiet(followed bool) time.Duration {
	if followed {
		return max(time.Since(a.seen), time.Since(a.modified))
	}
	return time.Since(a.seen)
}

// folderFeed follows a folder.
type folderFeed struct {
	feed
	ctx context.Context
	*inbox
	counter numbering.Counter
	opener  *arrival // the first frame's file, while it is the only one
	ragged  bool     // whole files need not end a line
	news    time.Time
}

// Folder follows the numbered files in a folder, from those that are there already,
// until the context ends or it is idle.
//
// A file is read once it is whole: when it has the first frame's last point and ends a line or, failing that, has
// stayed as it is for a while. Later files wait for it briefly; if it comes after them, it is passed on then.
// One that stays unreadable or short is reported and left out.
func (f Follower) Folder(ctx context.Context, dir string) error {
	if err := f.Settings.check(); err != nil {
		return err
	}
	if info, err := os.Stat(dir); err != nil {
		return err
	} else if !info.IsDir() {
		return fmt.Errorf("%s is not a folder; pass a file that grows to standard input, as by tail -f", dir)
	}
	const briefest, longest = time.Millisecond, 20 * time.Millisecond // pauses
	w := &folderFeed{feed: feed{Follower: f}, ctx: ctx, inbox: newInbox(dir), news: time.Now()}
	for ctx.Err() == nil {
		idle := f.Idle > 0 && time.Since(w.news) > f.Idle
		if err := w.look(w.counter.Next(), idle); err != nil {
			w.warn("The folder cannot be read for now: %v.", err)
		}
		taken := w.taken
		if err := w.work(false); err != nil {
			return err
		}
		if idle && time.Since(w.news) > f.Idle {
			return w.work(true)
		}
		if w.taken == taken {
			time.Sleep(min(max(time.Since(w.news)/20, briefest), longest))
		}
	}
	return nil
}

// work passes on the files that are whole. At the end, nothing is waited for.
func (w *folderFeed) work(end bool) error {
	if a := w.opener; a != nil && a.refresh() && !a.read && !slices.Contains(w.waiting, a) { // it has grown after all
		w.waiting = slices.Insert(w.waiting, 0, a)
	}
	for i := 0; i < len(w.waiting) && w.ctx.Err() == nil; {
		a := w.waiting[i]
		if !a.refresh() {
			w.drop(i)
			continue
		}
		if !a.read {
			w.read(a)
		}
		followed := i+1 < len(w.waiting) && w.waiting[i+1].Pattern == a.Pattern || w.counter.Passed(a.Name)
		quiet := a.quiet(followed)
		if end {
			quiet, followed = time.Hour, true
		}
		fault := w.fault(a, followed, quiet)
		switch {
		case fault == nil:
			w.finish(i)
			if err := w.take(a); err != nil {
				return err
			}
			i = 0
			continue
		case w.first == nil && needsSetting(fault) && quiet > overtaken:
			return fault
		case !a.aside && (quiet < overtaken || errors.Is(fault, errUnsure) && quiet < short):
			return nil
		case quiet > abandoned && !a.reported:
			w.warn("Left out, unless it changes: %v.", fault)
			a.reported = true
		}
		a.aside = true
		i++
	}
	w.forgetSurplus()
	return nil
}

func (w *folderFeed) read(a *arrival) {
	rd := &reader{ctx: w.ctx, settings: w.Settings, meter: newMeter([]string{a.Path}, w.Settings.Reserve)}
	if w.first != nil {
		rd.model = w.first.arrangement
	}
	a.read, w.news = true, time.Now()
	a.records, a.err = rd.readFile(a.Path, func(int) {})
	a.endsLine = endsLine(a.Path, a.size)
	if a.refresh() && !a.read { // it changed meanwhile, and is read again at the next look
		a.records, a.err = nil, fmt.Errorf("%s %w", a.Path, errUnsure)
	}
}

// endsLine reports whether a file of some size ends as a line does, in any encoding.
func endsLine(path string, size int64) bool {
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = f.Close() }()
	tail, _ := io.ReadAll(io.NewSectionReader(f, max(size-4, 0), 4))
	tail = bytes.TrimRight(tail, "\x00\x1a")
	return bytes.HasSuffix(tail, []byte("\n")) || bytes.HasSuffix(tail, []byte("\r"))
}

var errUnsure = errors.New("is still being written")

// fault says why a file that has been read is not to be taken now.
// It may have been quiet for a time, and be followed by others.
func (w *folderFeed) fault(a *arrival, followed bool, quiet time.Duration) error {
	if a.err != nil {
		return a.err
	}
	r, wait := a.records[len(a.records)-1], alone
	if followed {
		wait = settled
	}
	listed, single := len(r.arrangement.listed), len(a.records) == 1 && len(r.Times) == 1
	if w.first == nil || a == w.opener {
		if listed == w.Points && single && a.endsLine {
			return nil
		}
		if !followed && (listed < w.Points || listed < len(r.arrangement.points)) {
			wait = short
		}
	} else {
		for _, r := range a.records {
			if err := w.mismatch(r); err != nil {
				return fmt.Errorf("%s: %w", a.Path, err)
			}
		}
		c, wanted := w.coverage(r), len(w.first.arrangement.listed)
		switch {
		case c.last && c.unknown == 0 && single && len(w.first.Times) == 1 && a.endsLine:
			return nil
		case !c.last && (!followed || !a.endsLine || 10*c.known < 9*wanted):
			return fmt.Errorf("%s has only %d of the %d points", a.Path, c.known, wanted)
		case !c.last || !a.endsLine && !w.ragged:
			wait = alone
		case single:
			wait = settled
		}
	}
	if quiet < wait || quiet < time.Hour && openForWriting(a.Path) {
		return fmt.Errorf("%s %w", a.Path, errUnsure)
	}
	return nil
}

// take passes on a whole file's frames.
func (w *folderFeed) take(a *arrival) error {
	w.news = time.Now()
	like := Frame{Arrived: a.seen, Again: a == w.opener}
	if w.first != nil && !like.Again && w.outgrows(a.records[0]) {
		w.warn("The first frame lacks points that %s has, and is left out of the record.", a.Path)
		w.first = nil
	}
	if w.first == nil || like.Again {
		if err := w.begin(a.Path, a.records[0]); err != nil {
			return err
		}
		w.admitOnly(a.Pattern)
	}
	w.opener = nil
	if w.taken == 0 || like.Again {
		w.opener, w.taken = a, 0
	}
	w.ragged = !a.endsLine
	intervals, stretch := w.counter.Count(a.Name)
	if stretch != 1 && !w.series.Timed {
		w.warn("The files' numbers rise in smaller steps than it seemed, "+
			"so the times before %s were %g times too short.",
			a.Path, stretch)
		like.Stretch = stretch
	}
	frames := 0
	for _, r := range a.records {
		frames += len(r.Times)
	}
	intervals *= float64(frames)
	for _, r := range a.records {
		if err := w.pass(r, intervals, like); err != nil {
			return err
		}
		intervals, like.Stretch = intervals+float64(len(r.Times)), 0
	}
	return nil
}
