package text

import (
	"bytes"
	"errors"
	"strings"
)

var errBinary = errors.New("the file is not text, and is of no binary format that is read here; export it as text")

// isBinary tells a file that never was text from one with a stray zero byte, or with a block of them.
func isBinary(head []byte) bool {
	const fewest = 4
	controls := 0
	for _, c := range head {
		if c > 0 && c < '\t' {
			controls++
		}
	}
	return controls >= fewest && bytes.IndexByte(head, 0) >= 0
}

const (
	anImage   = "an image; give the vectors that a PIV program finds in such images"
	aFilm     = "a film; give the vectors that a PIV program finds in it"
	anArchive = " archive; unpack it first"
	toVTK     = "; open it in ParaView and save it as VTU or, for measurements, as CSV"
)

// knownFormats are those that users may hold where text is expected, by what stands at some offset.
var knownFormats = []struct {
	offset      int
	magic, what string
}{
	{0, "PK\x03\x04", "a workbook or a zip archive; save it as plain text"},
	{0, "\xd0\xcf\x11\xe0", "an Office document, such as .xls; save it as .xlsx or as plain text"},
	{0, "\x1f\x8b", "compressed with gzip; unpack it first"},
	{0, "\x89HDF", "an HDF5 file"},
	{0, "#!TDV", "binary Tecplot (.plt); in Tecplot, write it as ASCII .dat"},
	{0, "#!SZPLT", "binary Tecplot (.szplt); in Tecplot, write it as ASCII .dat"},
	{0, "TDSm", "LabVIEW's TDMS; write it as .lvm, or export it as CSV"},
	{0, "\xa5\x05\x18\x00", "a raw recording of Nortek's (.vno, .vec); convert it to .dat and .hdr in their program"},
	{0, "PAR1", "a Parquet table; write it as CSV, as pandas's to_csv does"},
	{0, "ARROW1", "an Arrow or Feather table; write it as CSV, as pandas's to_csv does"},
	{0, "\x80\x04\x95", "a Python pickle; save the arrays with numpy.savez"},
	{0, "\x80\x05\x95", "a Python pickle; save the arrays with numpy.savez"},
	{0, "SQLite format 3\x00", "an SQLite database; export its table as CSV"},
	{0, "# Created by Octave", "in Octave's own format; write it with save -v7"},
	{0, "Octave-1-", "in Octave's own format; write it with save -v7"},
	{0, `(0 "`, "a mesh or case of Fluent's; in Fluent, export the solution as ASCII or as Tecplot"},
	{0, `(1 "`, "a mesh or case of Fluent's; in Fluent, export the solution as ASCII or as Tecplot"},
	{0, "C Binary", "EnSight's" + toVTK},
	{4, "ADF Database", "CGNS" + toVTK},
	{0, "ADIOS-BP", "ADIOS's .bp, as DOLFINx's VTXWriter makes it; write XDMF or VTU instead"},
	{0, "%PDF-", "a PDF document; give the data as a table"},
	{0, "BZh9", "a bzip2" + anArchive},
	{0, "\xfd7zXZ", "an xz" + anArchive},
	{0, "\x28\xb5\x2f\xfd", "a zstd" + anArchive},
	{0, "7z\xbc\xaf", "a 7z" + anArchive},
	{0, "Rar!\x1a", "a RAR" + anArchive},
	{257, "ustar", "a tar" + anArchive},
	{0, "\x89PNG", anImage},
	{0, "II*\x00", anImage},
	{0, "MM\x00*", anImage},
	{0, "\xff\xd8\xff", anImage},
	{0, "CI,\x00", aFilm},
	{8, "AVI LIST", aFilm},
	{4, "ftyp", aFilm},
}

// KnownFormat names the format of a file that starts so, with the way out, if it is a known one and no plain table.
func KnownFormat(head []byte) error {
	for _, format := range knownFormats {
		if strings.HasPrefix(string(head[min(format.offset, len(head)):]), format.magic) {
			return errors.New("the file is not text that can be read: it is " + format.what)
		}
	}
	if isMATLAB4(head) {
		return errors.New("the file is in the format of MATLAB 4; load it, and write it with save -v7")
	}
	return nil
}

// isMATLAB4 knows a real matrix by its head: a small type, two extents, no imaginary part, and a short name.
func isMATLAB4(head []byte) bool {
	const nameAt = 20
	if len(head) <= nameAt+1 || head[0] > 51 || string(head[1:4]) != "\x00\x00\x00" {
		return false
	}
	length := int(head[16])
	return string(head[12:16]) == "\x00\x00\x00\x00" && length > 1 && bytes.IndexByte(head[nameAt:], 0) == length-1
}
