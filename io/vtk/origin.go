package vtk

import (
	"bytes"
	"crypto/sha256"
	"encoding/xml"
	"fmt"
	"regexp"
	"strings"
	"unicode"
)

// How our files have always begun, after the XML declaration. Other writers indent theirs.
const (
	gridOpening = `<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">` +
		"\n<UnstructuredGrid>\n<FieldData>\n"
	collectionOpening = `<VTKFile type="Collection" version="1.0" byte_order="LittleEndian">` + "\n<Collection>\n"
)

var ownOpening = regexp.MustCompile(`^` + regexp.QuoteMeta(xml.Header) + `(<!-- RODAS series [0-9a-f]+ -->\n)?(?:` +
	regexp.QuoteMeta(gridOpening) + `<DataArray type="Float64" Name="TimeValue" NumberOfTuples="1" format="binary">|` +
	regexp.QuoteMeta(collectionOpening) + `<DataSet timestep="[^"]+" part="0" file="[^"/]+_0000\.vtu"/>\n)`)

// Origin is how a file relates to a series.
type Origin int

// The origins of a file.
const (
	Foreign     Origin = iota // this package did not write it
	NoSource                  // it did, and recorded no source
	SameSource                // it is of a series with this Source
	OtherSource               // it is of a series with another
)

// OriginOf judges a VTU or PVD file by its first kilobyte or more.
func OriginOf(head []byte, source string) Origin {
	match := ownOpening.FindSubmatch(head)
	switch {
	case match == nil:
		return Foreign
	case len(match[1]) == 0:
		return NoSource
	case bytes.Equal(match[1], []byte(sourceComment(source))):
		return SameSource
	}
	return OtherSource
}

// sourceComment records a source by its digest, as a comment cannot hold every text.
func sourceComment(source string) string {
	if source == "" {
		return ""
	}
	return fmt.Sprintf("<!-- RODAS series %.12x -->\n", sha256.Sum256([]byte(source)))
}

// Stem returns how the files of a series of that name begin: characters that some
// system forbids in a file's name become underscores.
func Stem(name string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) || strings.ContainsRune(`/\:*?"<>|`, r) {
			return '_'
		}
		return r
	}, name)
}
