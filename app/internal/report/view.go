package report

import (
	_ "embed"
	"html/template"
	"image/png"
	"io"
	"slices"
	"strings"

	"rodas/app/internal/figure"
	"rodas/app/internal/render"
)

var (
	//go:embed page.html
	pageHTML string
	//go:embed page.css
	pageCSS string

	pageTemplate = template.Must(template.New(Index).Funcs(template.FuncMap{
		"style": func() template.CSS { return template.CSS(pageCSS) },
	}).Parse(pageHTML))
)

// view is a page as its template needs it, with the files that it links to.
type view struct {
	Page
	Parts []part
	files []*file
}

type part struct {
	ID, Title      string
	Paragraphs     []string
	Facts          []Setting
	Tables         []table
	Charts, Images []picture
}

type table struct {
	figure.Table
	Number int
	Files  []*file
}

// picture is a chart or an image. The page shows the first of its files.
type picture struct {
	Number         int
	Title, Caption string
	Files          []*file
}

func newView(page Page) *view {
	v := &view{Page: page}
	add := func(name string, encode func(io.Writer) error) *file {
		v.files = append(v.files, &file{Name: name, encode: encode})
		return v.files[len(v.files)-1]
	}
	taken, tables, pictures := names{}, 0, 0
	for _, s := range page.Sections {
		id := taken.claim(strings.ToLower(s.Title), "section", "#")
		p := part{ID: id, Title: s.Title, Paragraphs: s.Paragraphs, Facts: s.Facts}
		for _, t := range s.Tables {
			tables++
			stem := taken.claim(t.Name, "table", ".csv")
			p.Tables = append(p.Tables, table{t, tables, []*file{add(stem+".csv", t.WriteCSV)}})
		}
		for _, c := range s.Charts {
			pictures++
			stem := taken.claim(c.Name, "chart", ".svg", ".png", "-data.csv")
			p.Charts = append(p.Charts, picture{pictures, c.Title, c.Caption, []*file{
				add(stem+".svg", func(w io.Writer) error { return render.ChartSVG(w, c, render.ChartOptions{}) }),
				add(stem+".png", func(w io.Writer) error {
					return render.ChartPNG(w, c, render.ChartOptions{Scale: 2.5, Title: true})
				}),
				add(stem+"-data.csv", c.Table().WriteCSV),
			}})
		}
		for _, i := range s.Images {
			pictures++
			p.Images = append(p.Images, picture{pictures, i.Title, i.Caption, []*file{
				add(taken.claim(i.Name, "image", ".png")+".png",
					func(w io.Writer) error { return png.Encode(w, i.Image) }),
			}})
		}
		v.Parts = append(v.Parts, p)
	}
	return v
}

// keepShownFiles leaves only those that the page embeds, and no link to any.
func (v *view) keepShownFiles() {
	for _, f := range v.files {
		f.Unlinked = true
	}
	v.files = nil
	for _, p := range v.Parts {
		for _, picture := range slices.Concat(p.Charts, p.Images) {
			v.files = append(v.files, picture.Files[0])
		}
	}
}
