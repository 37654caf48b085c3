package vtk

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/charmap"

	"rodas/io/surface"
)

type xmlFile struct {
	Type       string    `xml:"type,attr"`
	ByteOrder  string    `xml:"byte_order,attr"`
	HeaderType string    `xml:"header_type,attr"`
	Compressor string    `xml:"compressor,attr"`
	Sets       []dataSet `xml:",any"`
	Appended   struct {
		Encoding string `xml:"encoding,attr"`
	} `xml:"AppendedData"`

	packing  packing
	appended []byte
	allowed  *budget
}

type dataSet struct {
	XMLName   xml.Name
	Origin    string  `xml:",attr"`
	Spacing   string  `xml:",attr"`
	Direction string  `xml:",attr"`
	FieldData arrays  `xml:"FieldData"`
	Pieces    []piece `xml:"Piece"`
}

type arrays struct {
	List []dataArray `xml:"DataArray"`
}

type dataArray struct {
	Name       string `xml:",attr"`
	Type       string `xml:"type,attr"`
	Format     string `xml:"format,attr"`
	Offset     int    `xml:"offset,attr"`
	Components int    `xml:"NumberOfComponents,attr"`
	Tuples     int    `xml:"NumberOfTuples,attr"`
	Text       []byte `xml:",chardata"`
}

var xmlFormats = map[string]string{
	"UnstructuredGrid": "VTU", "PolyData": "VTP", "StructuredGrid": "VTS", "RectilinearGrid": "VTR", "ImageData": "VTI",
	"PUnstructuredGrid": "PVTU", "PPolyData": "PVTP", "PStructuredGrid": "PVTS",
	"PRectilinearGrid": "PVTR", "PImageData": "PVTI",
}

func xmlDecoder(data []byte) *xml.Decoder {
	d := xml.NewDecoder(bytes.NewReader(data))
	d.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) {
		return charmap.Windows1252.NewDecoder().Reader(r), nil
	}
	return d
}

// decodeXML reads the elements of a file. Appended data, which need not be XML, are set apart.
func decodeXML(data []byte, allowed *budget) (*xmlFile, error) {
	f := &xmlFile{allowed: allowed}
	if at := bytes.Index(data, []byte("<AppendedData")); at >= 0 {
		tag, rest, _ := bytes.Cut(data[at:], []byte(">"))
		_, f.appended, _ = bytes.Cut(rest, []byte("_"))
		data = slices.Concat(data[:at], bytes.TrimSuffix(tag, []byte("/")), []byte("/></VTKFile>"))
	}
	if err := xmlDecoder(data).Decode(f); err != nil {
		return nil, err
	}
	headerType := strings.ToLower(cmp.Or(f.HeaderType, "UInt32"))
	f.packing = packing{binary.LittleEndian, numberTypes[headerType], compressors[f.Compressor]}
	if f.ByteOrder == "BigEndian" {
		f.packing.order = binary.BigEndian
	}
	header := f.packing.header
	switch {
	case header.Size < 4 || header.Float:
		return nil, fmt.Errorf("the header type %q is neither UInt32 nor UInt64", f.HeaderType)
	case f.Compressor != "" && f.packing.compressor.unpack == nil:
		return nil, fmt.Errorf("the compressor %q is none of zlib, LZ4 and LZMA", f.Compressor)
	}
	f.packing.header.Signed = false
	return f, nil
}

// parseXML reads a file. Its pieces may be other files only if there is a way to load them.
func parseXML(data []byte, allowed *budget, load func(string) ([]byte, error)) (*surface.Surface, error) {
	f, err := decodeXML(data, allowed)
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(f.Sets, func(s dataSet) bool { return s.XMLName.Local == f.Type })
	if xmlFormats[f.Type] == "" || i < 0 {
		const format = "a VTK file of the type %q holds no mesh that can be read; merge its blocks, and save it as VTU"
		return nil, fmt.Errorf(format, f.Type)
	}
	set, whole := &f.Sets[i], &surface.Surface{}
	for i := range set.Pieces {
		s, err := f.loadPiece(set, &set.Pieces[i], load)
		if err != nil {
			if len(set.Pieces) > 1 {
				err = fmt.Errorf("piece %d: %w", i+1, err)
			}
			return nil, err
		}
		whole.Append(s)
	}
	whole.Format = "VTK " + xmlFormats[f.Type]
	if whole.Numbers == nil {
		whole.Numbers = map[string]float64{}
	}
	for _, a := range set.FieldData.List {
		if a.numeric() && a.Tuples <= 1 && a.Components <= 1 {
			if values, err := f.values(a, 1); err == nil {
				whole.Numbers[a.Name] = values[0]
			} else if a.Tuples == 1 {
				return nil, err
			}
		}
	}
	return whole, nil
}

func (f *xmlFile) loadPiece(set *dataSet, p *piece, load func(string) ([]byte, error)) (*surface.Surface, error) {
	if p.Source == "" {
		return f.piece(set, p)
	}
	if load == nil {
		return nil, errors.New("a piece cannot itself be a parallel file")
	}
	data, err := load(p.Source)
	if err != nil {
		return nil, err
	}
	s, err := parseXML(data, f.allowed, nil)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", p.Source, err)
	}
	return s, nil
}

func (a dataArray) numeric() bool { return numberTypes[strings.ToLower(a.Type)].Size > 0 }

// values reads an array of so many tuples.
func (f *xmlFile) values(a dataArray, tuples int) ([]float64, error) {
	count, err := f.allowed.spend(tuples, cmp.Or(a.Components, 1))
	var values []float64
	if err == nil && count > 0 {
		values, err = f.decode(a, count)
	}
	if err != nil {
		return nil, fmt.Errorf("the array %q: %w", a.Name, err)
	}
	return values, nil
}

func (f *xmlFile) decode(a dataArray, count int) ([]float64, error) {
	t, s := numberTypes[strings.ToLower(a.Type)], stream{base64: true}
	format := strings.ToLower(a.Format)
	switch {
	case !a.numeric():
		return nil, fmt.Errorf("%q is no type of number", a.Type)
	case format == "ascii" || format == "":
		values, rest, err := scan(t, a.Text, count)
		if err == nil && len(bytes.TrimSpace(rest)) > 0 {
			err = fmt.Errorf("it has more than the %d numbers that are announced", count)
		}
		return values, err
	case format == "binary":
		s.data = bytes.Join(bytes.Fields(a.Text), nil)
	case format != "appended":
		return nil, fmt.Errorf("the format %q is none of ascii, binary and appended", a.Format)
	case a.Offset < 0 || a.Offset >= len(f.appended):
		return nil, errShort
	default:
		s = stream{data: f.appended[a.Offset:], base64: f.Appended.Encoding != "raw"}
	}
	raw, err := f.packing.read(&s, count*t.Size)
	return t.Decode(raw, f.packing.order), err
}

// attribute reads as many numbers as dst has. An empty text leaves dst as it is.
func attribute(name, text string, dst []float64) (err error) {
	words := strings.Fields(text)
	for i := 0; i < len(words) && len(words) == len(dst) && err == nil; i++ {
		dst[i], err = strconv.ParseFloat(words[i], 64)
	}
	if err != nil || len(words) != 0 && len(words) != len(dst) {
		return fmt.Errorf("%s must be %d numbers, not %.60q", name, len(dst), text)
	}
	return nil
}
