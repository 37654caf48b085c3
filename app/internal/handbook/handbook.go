// Package handbook writes the manual as web pages, in the user's cache, for a browser to show.
package handbook

import (
	"bytes"
	_ "embed"
	"fmt"
	"html/template"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/parser"

	"rodas/app/internal/whole"
	"rodas/docs"
)

// FirstPage is where a new user starts.
const FirstPage = "tutorial"

var (
	//go:embed page.html
	pageHTML string

	pageLink = regexp.MustCompile(`href="([\w-]+)\.md`)
)

// Pages names them, without an extension.
func Pages() []string {
	names, _ := fs.Glob(docs.Files(), "*.md") // the pattern is sound
	for i := range names {
		names[i] = strings.TrimSuffix(names[i], ".md")
	}
	return names
}

// Write writes all pages afresh, and returns the path of one.
func Write(page string) (string, error) {
	if !slices.Contains(Pages(), page) {
		return "", fmt.Errorf("the manual has no page %q; it has %s", page, strings.Join(Pages(), ", "))
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	folder := filepath.Join(cache, "rodas", "manual")
	err = fs.WalkDir(docs.Files(), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		} else if entry.IsDir() {
			return os.MkdirAll(filepath.Join(folder, name), 0o777)
		}
		content, err := fs.ReadFile(docs.Files(), name)
		if stem, isPage := strings.CutSuffix(name, ".md"); isPage && err == nil {
			name = stem + ".html"
			content, err = asHTML(stem, content)
		}
		if err != nil {
			return err
		}
		return whole.WriteFile(filepath.Join(folder, name), content)
	})
	return filepath.Join(folder, page+".html"), err
}

func asHTML(name string, markdown []byte) ([]byte, error) {
	converter := goldmark.New(goldmark.WithExtensions(extension.Table),
		goldmark.WithParserOptions(parser.WithAutoHeadingID()))
	var body, page bytes.Buffer
	if err := converter.Convert(markdown, &body); err != nil {
		return nil, err
	}
	frame, err := template.New(name).Parse(pageHTML)
	if err != nil {
		return nil, err
	}
	err = frame.Execute(&page, struct {
		Name  string
		Pages []string
		Body  template.HTML
	}{name, Pages(), template.HTML(pageLink.ReplaceAllString(body.String(), `href="$1.html`))})
	return page.Bytes(), err
}
