package piv

import (
	"io"
	"sync"
)

// Bytes of memory that the reading takes.
const (
	storedVector    = 16  // in the series
	collectedVector = 24  // until its file ends
	perPoint        = 200 // while the points are sorted into a grid
	perFrame        = 200
	perTextByte     = 2 // where a file's columns are held whole
	perUnpackedByte = 3 // of a workbook

	meterStep  = 32 << 20 // between two calls of Settings.Reserve
	meterEvery = 4096     // vectors between two counts
)

// meter keeps a rough count of the memory taken, and calls [Settings.Reserve] in time. All files share one.
// A nil meter grants everything.
type meter struct {
	reserve   func(bytes int64) error
	size      int64 // of all files
	perVector int64

	mu      sync.Mutex
	credit  int64 // granted, and not yet taken
	read    int64 // bytes of text so far
	vectors int64 // found in them
	refusal error
}

func newMeter(paths []string, reserve func(bytes int64) error) *meter {
	if reserve == nil {
		return nil
	}
	m := &meter{reserve: reserve, size: totalSize(paths), perVector: storedVector, credit: meterStep}
	if len(paths) == 1 {
		m.perVector = collectedVector
	}
	return m
}

// usage is what a reader has done, or is about to do.
type usage struct {
	bytes, later  int // of memory: taken now, and known to be needed afterwards
	text, vectors int // read
}

// take counts a usage. Once the credit is spent it asks for more, and for what the unread text will need if it is
// like the rest, so that a hopeless reading ends early.
func (m *meter) take(u usage) error {
	if m == nil {
		return nil
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	m.read += int64(u.text)
	m.vectors += int64(u.vectors)
	m.credit -= int64(u.bytes)
	if m.credit >= 0 || m.refusal != nil {
		return m.refusal
	}
	unread := float64(m.size-m.read) / float64(max(m.read, 1))
	forecast := int64(unread * float64(m.vectors*m.perVector))
	m.credit = meterStep
	m.refusal = m.reserve(max(forecast, int64(u.bytes+u.later)+meterStep))
	return m.refusal
}

// scratch returns a meter for vectors that are only looked at, and so say nothing of the series' size.
func (m *meter) scratch() *meter {
	if m == nil {
		return nil
	}
	return newMeter(nil, func(bytes int64) error { return m.expect(int(bytes)) })
}

// expect asks for bytes that will be taken bit by bit.
func (m *meter) expect(bytes int) error {
	if bytes <= meterStep {
		return m.take(usage{})
	}
	return m.take(usage{bytes: meterStep + 1, later: bytes - meterStep})
}

// metered is a text whose reading fails once memory is refused.
type metered struct {
	io.Reader
	meter *meter
}

func (r metered) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	if refusal := r.meter.take(usage{bytes: perTextByte * n, text: n}); refusal != nil {
		return 0, refusal
	}
	return n, err
}
