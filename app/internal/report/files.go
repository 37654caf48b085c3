package report

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// file is one of the files beside the page.
type file struct {
	Name     string
	Unlinked bool // it is not written
	encode   func(io.Writer) error
	content  bytes.Buffer
}

// Kind returns the text of a link to the file.
func (f *file) Kind() string { return strings.ToUpper(filepath.Ext(f.Name)[1:]) }

// Data returns a picture as a data URI.
func (f *file) Data() template.URL {
	kind := "png"
	if f.Kind() == "SVG" {
		kind = "svg+xml"
	}
	return template.URL("data:image/" + kind + ";base64," + base64.StdEncoding.EncodeToString(f.content.Bytes()))
}

// names is the names that are taken, in lower case, as some file systems ignore case.
type names map[string]bool

var (
	unsafeInName = regexp.MustCompile(`[^A-Za-z0-9_]+`)
	deviceName   = regexp.MustCompile(`(?i)^(con|prn|aux|nul|com\d|lpt\d)$`) // on Windows
)

// claim returns a safe stem, near to name, that is free with each of the endings.
func (n names) claim(name, fallback string, endings ...string) string {
	base := unsafeInName.ReplaceAllString(name, "-")
	base = cmp.Or(strings.Trim(base[:min(len(base), 80)], "-"), fallback)
	if deviceName.MatchString(base) {
		base += "-" + fallback
	}
	stem := base
	taken := func(ending string) bool { return n[strings.ToLower(stem+ending)] }
	for i := 2; slices.ContainsFunc(endings, taken); i++ {
		stem = fmt.Sprintf("%s-%d", base, i)
	}
	for _, ending := range endings {
		n[strings.ToLower(stem+ending)] = true
	}
	return stem
}
