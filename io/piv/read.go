package piv

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"runtime"
	"sync"

	"golang.org/x/sync/errgroup"
)

// ReadFiles reads one series from files and folders, whose content tells their
// format. Numbered files are frames, in the order of their numbers.
func ReadFiles(ctx context.Context, paths []string, settings Settings) (*Series, error) {
	if err := settings.check(); err != nil {
		return nil, err
	}
	rd := &reader{ctx: ctx, settings: settings}
	files, err := rd.list(paths)
	if err != nil {
		return nil, err
	}
	if settings.MostFrames > 0 {
		files.unread = max(0, len(files.paths)-settings.MostFrames)
	}
	left := files.paths[:len(files.paths)-files.unread]
	rd.meter = newMeter(left, settings.Reserve)
	j := &joiner{ctx: ctx, settings: settings, files: files, meter: rd.meter}
	advance := progress(left, settings.Progress)
	// The first file comes alone: it shows what is missing, and is the model for the rest.
	for batch := 1; len(left) > 0; batch = 16 * runtime.GOMAXPROCS(0) {
		batch = min(batch, len(left))
		read, errs := make([][]*record, batch), make([]error, batch)
		var workers errgroup.Group
		workers.SetLimit(runtime.GOMAXPROCS(0))
		for i, path := range left[:batch] {
			workers.Go(func() error {
				own := *rd
				read[i], errs[i] = own.readFile(path, advance)
				return nil
			})
		}
		_ = workers.Wait() // Errors count in the files' order.
		for i, records := range read {
			if errs[i] != nil {
				return nil, errs[i]
			} else if err := j.add(left[i], records); err != nil {
				return nil, err
			}
		}
		rd.model, left = j.records[0].arrangement, left[batch:]
	}
	return j.series()
}

// progress returns a function that takes the bytes just read, from any goroutine.
func progress(paths []string, report func(done, total int64)) func(n int) {
	if report == nil {
		return func(int) {}
	}
	var done, told int64
	total := totalSize(paths)
	var turn sync.Mutex
	return func(n int) {
		turn.Lock()
		defer turn.Unlock()
		done = min(total, done+int64(n))
		if done > told && (done == total || done-told > total/500) {
			told = done
			report(done, total)
		}
	}
}

func totalSize(paths []string) (total int64) {
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil {
			total += info.Size()
		}
	}
	return total
}

func (rd *reader) readFile(path string, advance func(n int)) (records []*record, err error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	if size, is := isHDF5(f); is {
		records, err = rd.readGridded(path)
		advance(int(size))
	} else {
		records, err = rd.read(metered{counter{f, advance}, rd.meter})
	}
	// A refusal of memory is the fault of no line, though it may have cut one short.
	err = cmp.Or(rd.meter.take(usage{}), err)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return records, nil
}

func (rd *reader) read(in io.Reader) ([]*record, error) {
	if err := rd.ctx.Err(); err != nil {
		return nil, err
	}
	buffered := bufio.NewReader(in)
	if start, _ := buffered.Peek(len(zipSignature)); string(start) == zipSignature {
		return rd.readWorkbook(buffered)
	}
	return rd.readText(buffered)
}
