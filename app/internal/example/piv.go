package example

import (
	"compress/gzip"
	"fmt"
	"io"
	"math"
	"os"
	"strings"

	"rodas/app/internal/whole"
	"rodas/assets"
)

// PIV names the tutorial's folder of files.
const PIV = "piv"

// The simulated camera: its pixels, the centre of the first and their pitch in m, and where its axes have their origin.
// That is meant to be the cylinder's centre, (0.2, 0.2), and misses it as a ruler would.
const (
	columns, rows    = 20, 14
	firstX, firstY   = 0.31, 0.07
	pitch            = 0.02
	originX, originY = 0.208, 0.195
)

// davisHeader is that of DaVis 8, whose files give the rows before the columns.
var davisHeader = fmt.Sprintf(`#DaVis 8.1.6 2D-vector 32 %d %d "position" "mm" "position" "mm" "velocity" "m/s"`,
	rows, columns)

// Written tells of the tutorial's files.
type Written struct {
	Files    []string `json:"files"`
	Interval float64  `json:"dt_s"`
}

// frame holds u and v by row and column.
type frame [rows][columns][2]float64

// WritePIV writes a simulated wake into a folder as a PIV program would: a file a frame, in millimetres, without times.
func WritePIV(folder whole.Output) (Written, error) {
	frames, times, err := wakeFrames()
	if err != nil {
		return Written{}, err
	}
	if err := os.MkdirAll(folder.Path, 0o777); err != nil {
		return Written{}, err
	}
	written := Written{Interval: times[len(times)-1] / float64(len(times)-1)}
	for i, f := range frames {
		text := f.asDaVis()
		same := func(r io.Reader) bool {
			content, err := io.ReadAll(io.LimitReader(r, int64(len(text))+1))
			return err == nil && string(content) == text
		}
		file := folder.In(fmt.Sprintf("B%05d.txt", i+1))
		err := file.Save(whole.Kind{Noun: "a frame of the tutorial", Recognises: same}, func(w io.Writer) error {
			_, err := io.WriteString(w, text)
			return err
		})
		if err != nil {
			return Written{}, err
		}
		written.Files = append(written.Files, file.Path)
	}
	return written, nil
}

func wakeFrames() (frames []frame, times []float64, err error) {
	r, err := gzip.NewReader(strings.NewReader(assets.Wake()))
	if err != nil {
		return nil, nil, err
	}
	table, err := io.ReadAll(r)
	if err != nil {
		return nil, nil, err
	}
	for _, line := range strings.Fields(string(table))[1:] {
		var t, x, y, u, v float64
		if _, err := fmt.Sscanf(line, "%g,%g,%g,%g,%g", &t, &x, &y, &u, &v); err != nil {
			return nil, nil, err
		}
		if len(times) == 0 || t != times[len(times)-1] {
			frames = append(frames, frame{})
			times = append(times, t)
		}
		row := int(math.Round((y - firstY) / pitch))
		column := int(math.Round((x - firstX) / pitch))
		frames[len(frames)-1][row][column] = [2]float64{u, v}
	}
	return frames, times, nil
}

func (f *frame) asDaVis() string {
	const millimetres = 1000
	var text strings.Builder
	text.WriteString(davisHeader + "\n")
	for row := rows - 1; row >= 0; row-- {
		for column, velocity := range f[row] {
			x, y := firstX+pitch*float64(column)-originX, firstY+pitch*float64(row)-originY
			fmt.Fprintf(&text, "%.0f\t%.0f\t%g\t%g\n", millimetres*x, millimetres*y, velocity[0], velocity[1])
		}
	}
	return text.String()
}
