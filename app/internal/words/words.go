// Package words phrases things alike for the command line and the workbench.
package words

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"
	"time"
	"unicode"
)

// Sentence returns an error's text with a capital and a full stop. A file's name keeps its case.
func Sentence(err error) string {
	text := strings.TrimSpace(err.Error())
	if text == "" {
		return ""
	}
	letters := []rune(text)
	if first, _, _ := strings.Cut(text, " "); !strings.ContainsAny(first, "./:") {
		letters[0] = unicode.ToUpper(letters[0])
	}
	if !strings.ContainsRune(".?!", letters[len(letters)-1]) {
		letters = append(letters, '.')
	}
	return string(letters)
}

// Size returns a number of bytes in MB or GB.
func Size(bytes int64) string {
	mb := float64(bytes) / 1e6
	switch {
	case mb >= 999.5:
		return fmt.Sprintf("%.1f GB", mb/1e3)
	case mb >= 9.95:
		return fmt.Sprintf("%.0f MB", mb)
	default:
		return fmt.Sprintf("%.1f MB", max(mb, 0.1))
	}
}

// Stem returns a file's name without its folder and, unless nothing would be left, its extension.
func Stem(path string) string {
	base := filepath.Base(path)
	return cmp.Or(strings.TrimSuffix(base, filepath.Ext(base)), base)
}

// Abridge joins a list, and leaves out the middle of a long one.
func Abridge(list []string) string {
	if n := len(list); n > 8 {
		return fmt.Sprintf("%s, … %s (%d in all)", strings.Join(list[:5], ", "), list[n-1], n)
	}
	return strings.Join(list, ", ")
}

// RoughTime words a forecast.
func RoughTime(d time.Duration) string {
	switch {
	case d < 90*time.Second:
		return Counted(max(int(d.Round(5*time.Second).Seconds()), 5), "second")
	case d < 90*time.Minute:
		return Counted(int(d.Round(time.Minute).Minutes()), "minute")
	}
	return fmt.Sprintf("%.1f hours", d.Hours())
}

// Counted returns "1 run" or "2 runs".
func Counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
