package piv

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"runtime"
	"sync"

	"golang.org/x/sync/errgroup"

	"rodas/io/internal/arrays"
	"rodas/io/internal/bounded"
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
	rd.path = path
	// A pipe can be read only once.
	if info, err := f.Stat(); err == nil && info.Mode().IsRegular() && arrays.IsHDF5(f) {
		defer advance(int(info.Size()))
		records, err = rd.readOpened(arrays.OpenHDF5(path))
		return records, rd.failure(path, err)
	}
	records, err = rd.read(counter{f, advance})
	return records, rd.failure(path, err)
}

// failure names the file in an error, if there is one.
func (rd *reader) failure(path string, err error) error {
	// A refusal of memory is the fault of no line, though it may have cut one short.
	if err = cmp.Or(rd.meter.take(usage{}), err); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

func (rd *reader) read(in io.Reader) ([]*record, error) {
	if err := rd.ctx.Err(); err != nil {
		return nil, err
	}
	content, _, err := bounded.Unpacked(in)
	if err != nil {
		return nil, err
	}
	file, workbook, err := rd.openArrays(content)
	if file != nil || err != nil {
		return rd.readOpened(file, err)
	} else if workbook != nil {
		return rd.readWorkbook(workbook)
	}
	return rd.readText(metered{content, rd.meter})
}

func (rd *reader) readOpened(file *arrays.File, err error) ([]*record, error) {
	if err != nil {
		return nil, err
	} else if rd.listed != nil {
		rd.listArrays(file)
		return nil, nil
	}
	if err := rd.meter.take(usage{text: int(totalSize([]string{rd.path}))}); err != nil {
		file.Close()
		return nil, err
	}
	return rd.readArrays(file)
}
