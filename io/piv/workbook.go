package piv

import (
	"archive/zip"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

const (
	zipSignature = "PK\x03\x04"
	maxWorkbook  = 256 << 20 // bytes: of the file, unpacked, and of its cells as text
)

// sheet is a table as text. A workbook's has one row a line, tabs and decimal points.
type sheet struct {
	name string // for messages; empty for a text file
	text []byte
	err  error // why its numbers are in doubt
}

var errTooLarge = fmt.Errorf("the file is larger than the limit of %d MiB", maxWorkbook>>20)

func isForeign(err error) bool { return errors.As(err, new(foreign)) }

// onSheet returns the reader of one sheet among others.
func (rd *reader) onSheet(s sheet, others []sheet) *reader {
	sub := &reader{
		ctx: rd.ctx, settings: rd.settings, model: rd.model, sheets: others, meter: rd.meter, listed: rd.listed,
	}
	if s.name != "" {
		sub.settings.Decimal = '.'
	}
	return sub
}

// readWorkbook reads the first sheet that holds measurements.
func (rd *reader) readWorkbook(data []byte) ([]*record, error) {
	if len(data) > maxWorkbook {
		return nil, errTooLarge
	}
	if err := rd.meter.expect(perUnpackedByte * unpackedSize(data)); err != nil {
		return nil, err
	}
	sheets, err := rd.openWorkbook(data)
	if err != nil {
		return nil, err
	}
	var records []*record
	var first error
	for i, s := range sheets {
		found, err := rd.onSheet(s, slices.Delete(slices.Clone(sheets), i, i+1)).readText(bytes.NewReader(s.text))
		switch {
		case isForeign(err):
			first = cmp.Or(first, fmt.Errorf("%s: %w", s.name, err))
		case rd.listed != nil && *rd.listed != nil:
			return nil, nil
		case records != nil:
			records[0].warn("Only the first sheet of measurements is read; %s is not.", s.name)
		case err != nil || s.err != nil:
			return nil, fmt.Errorf("%s: %w", s.name, cmp.Or(err, s.err))
		default:
			records = found
		}
	}
	if records == nil {
		return nil, cmp.Or(first, error(foreign{errors.New("the workbook has no sheet")}))
	}
	return records, nil
}

// unpackedSize returns what a workbook says that it holds, up to the limit. A damaged one fails later.
func unpackedSize(data []byte) int {
	var size uint64
	if archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data))); err == nil {
		for _, file := range archive.File {
			size += min(file.UncompressedSize64, maxWorkbook)
		}
	}
	return int(min(size, maxWorkbook))
}

// otherArchive names a sound zip archive that is no workbook.
func otherArchive(data []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	has := func(name string) bool {
		return slices.ContainsFunc(archive.File, func(f *zip.File) bool { return strings.HasSuffix(f.Name, name) })
	}
	sound := err == nil
	switch {
	case !sound || has("workbook.xml"):
		return nil
	case has("content.xml"):
		return errors.New("this is an OpenDocument spreadsheet; save it as .xlsx or as CSV")
	case has("dmodel.xml"):
		return errors.New("this is a model of COMSOL's; export its data as a spreadsheet or as VTU")
	}
	return errors.New("this is a zip archive, and neither a workbook nor NumPy's; unpack it first")
}

func (rd *reader) openWorkbook(data []byte) (sheets []sheet, err error) {
	defer func() { // The library trusts some indices in the file.
		if cause := recover(); cause != nil {
			sheets, err = nil, fmt.Errorf("the workbook is damaged: %v", cause)
		}
	}()
	limits := excelize.Options{UnzipSizeLimit: maxWorkbook, UnzipXMLSizeLimit: maxWorkbook}
	if err := otherArchive(data); err != nil {
		return nil, foreign{err}
	}
	book, err := excelize.OpenReader(bytes.NewReader(data), limits)
	if err != nil {
		return nil, foreign{fmt.Errorf("this is no xlsx workbook of at most %d MiB unpacked: %w", maxWorkbook>>20, err)}
	}
	defer func() { _ = book.Close() }()
	const maxSheets = 256
	names, room := book.GetSheetList(), maxWorkbook
	if len(names) > maxSheets {
		return nil, fmt.Errorf("a workbook may have at most %d sheets", maxSheets)
	}
	for _, name := range names {
		s := sheet{name: fmt.Sprintf("sheet %q", name)}
		if err := rd.writeSheet(&s, book, name, room); err != nil {
			return nil, fmt.Errorf("%s: %w", s.name, err)
		}
		sheets = append(sheets, s)
		room = room - len(s.text)
	}
	return sheets, nil
}

var (
	commaNumber = regexp.MustCompile(`^[-+−]?[\d.]*\d,[\d,.]+(?:[eE][-+]?\d+)?$`)
	oneLine     = strings.NewReplacer("\t", " ", "\n", " ", "\r", " ", "\x00", " ")
)

// writeSheet turns a sheet into text of at most room bytes. It takes the stored
// numbers, not the rounded ones on display.
func (rd *reader) writeSheet(s *sheet, book *excelize.File, name string, room int) error {
	clocks, err := clockColumns(book, name)
	if err != nil {
		return err
	}
	rows, err := book.Rows(name)
	if err != nil {
		return err
	}
	defer func() { _ = rows.Close() }()
	typed := newNumberReader(rd.settings) // for numbers that were typed as text
	for line, width := 1, 0; rows.Next(); line++ {
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err = cmp.Or(err, rd.ctx.Err()); err != nil {
			return err
		}
		for i, cell := range cells {
			if days, err := strconv.ParseFloat(cell, 64); err == nil && clocks[i] {
				cell = strconv.FormatFloat(days*86400, 'f', 6, 64)
			} else if err != nil && commaNumber.MatchString(cell) {
				if x, err := typed.read([]byte(cell), line); err == nil {
					cell = strconv.FormatFloat(x, 'g', -1, 64)
				}
			} else {
				cell = oneLine.Replace(cell)
				if strings.HasPrefix(cell, `"`) {
					cell = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
				}
			}
			s.text = append(append(s.text, cell...), '\t')
			if len(s.text) > room {
				break
			}
		}
		width = max(width, len(cells))
		if len(cells) > 0 {
			s.text = append(s.text, strings.Repeat("\t", width-len(cells))...)
		}
		s.text = append(s.text, '\n')
		if len(s.text) > room {
			return fmt.Errorf("the cells hold more than the limit of %d MiB", maxWorkbook>>20)
		}
	}
	s.err = typed.finish()
	return rows.Error()
}

var clockTime = regexp.MustCompile(`\d:\d\d`)

// clockColumns finds the columns that show times of day, which are stored in days.
func clockColumns(book *excelize.File, name string) (map[int]bool, error) {
	rows, err := book.Rows(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = rows.Close() }()
	clocks := map[int]bool{} // The last row that has a cell decides, since titles hold times too.
	for n := 0; n < 200 && rows.Next(); n++ {
		shown, err := rows.Columns()
		if err != nil {
			return nil, err
		}
		for i, cell := range shown {
			if cell != "" {
				clocks[i] = clockTime.MatchString(cell)
			}
		}
	}
	return clocks, nil
}
