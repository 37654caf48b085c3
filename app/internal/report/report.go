// Package report writes a page of tables, charts and pictures as one self-contained HTML file,
// with each of them beside it in a file of its own.
package report

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"image"
	"io"
	"os"
	"runtime"

	"golang.org/x/sync/errgroup"

	"rodas/app/internal/figure"
	"rodas/app/internal/whole"
)

// Index is the name of the page in its folder.
const Index = "index.html"

// Page is a report. All its text is plain, and is shown as it stands.
type Page struct {
	Source   string // what it reports on; it replaces only a page of the same
	Title    string
	Lead     string
	Warnings []string // stand out, under the lead
	Settings []Setting
	Sections []Section
	Footer   string
}

// Setting is an entry in the list at the head of a page.
type Setting struct{ Name, Value string }

// Section is a part of a page. It shows its content in the order of its fields.
type Section struct {
	Title      string
	Paragraphs []string
	Facts      []Setting
	Tables     []figure.Table
	Charts     []figure.Chart
	Images     []Image
}

// Image is a picture as wide as the page.
type Image struct {
	Name    string // fit for a file
	Title   string
	Caption string
	Image   image.Image
}

// Write writes a page into a folder, which it creates if need be: index.html, NAME.csv for a table,
// NAME.svg, NAME.png and NAME-data.csv for a chart, and NAME.png for an image. Names are made
// safe and, where they clash, numbered. It replaces an earlier report of the same source, and
// refuses what [Check] does. Nothing is written unless everything could be drawn.
func Write(ctx context.Context, folder whole.Output, page Page) error {
	if err := page.check(); err != nil {
		return err
	}
	if err := Check(folder, page, nil); err != nil {
		return err
	}
	v := newView(page)
	html, err := v.draw(ctx)
	if err != nil {
		return err
	}
	// From here on it is quick, and stopping would mix two reports.
	if err := ctx.Err(); err != nil {
		return err
	}
	if err := os.MkdirAll(folder.Path, 0o777); err != nil {
		return err
	}
	if err := removeOlder(folder); err != nil {
		return err
	}
	// The page goes first: its links are what marks the other files as ours, should this be cut short.
	if err := whole.WriteFile(folder.In(Index).Path, html); err != nil {
		return err
	}
	for _, f := range v.files {
		if err := whole.WriteFile(folder.In(f.Name).Path, f.content.Bytes()); err != nil {
			return err
		}
	}
	return nil
}

// WriteAlone writes a page as one file, with none beside it. It replaces an earlier page of the same source.
func WriteAlone(ctx context.Context, out whole.Output, page Page) error {
	kind := page.kind()
	kind.Noun = "a report of this item"
	if err := cmp.Or(page.check(), out.CheckFile(kind)); err != nil {
		return err
	}
	v := newView(page)
	v.keepShownFiles()
	html, err := v.draw(ctx)
	if err != nil {
		return err
	}
	return out.Save(kind, func(w io.Writer) error {
		_, err := w.Write(html)
		return err
	})
}

// draw encodes the files, and returns the page.
func (v *view) draw(ctx context.Context) ([]byte, error) {
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, f := range v.files {
		group.Go(func() error {
			if err := running.Err(); err != nil {
				return err
			}
			if err := f.encode(&f.content); err != nil {
				return fmt.Errorf("%s: %w", f.Name, err)
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	var html bytes.Buffer
	err := pageTemplate.Execute(&html, v)
	return html.Bytes(), err
}

func (p Page) check() error {
	for _, s := range p.Sections {
		for _, t := range s.Tables {
			if err := t.Check(); err != nil {
				return err
			}
		}
		for _, c := range s.Charts {
			if err := c.Check(); err != nil {
				return err
			}
		}
		for _, i := range s.Images {
			if i.Image == nil || i.Image.Bounds().Empty() {
				return fmt.Errorf("image %q is empty", i.Name)
			}
		}
	}
	return nil
}
