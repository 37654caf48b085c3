package ingest

import (
	"context"
	"errors"
	"fmt"
	"image"
	"image/color"
	_ "image/gif" // the formats of masks
	_ "image/jpeg"
	_ "image/png"
	"io"
	"os"

	_ "golang.org/x/image/bmp"
	_ "golang.org/x/image/tiff"

	"rodas/io/piv"
	"rodas/solver/mesh"
)

const mostMaskPixels = 64_000_000

// masked tells which of a series' points the mask covers. They are also given as they are placed.
func (o Measurements) masked(s *piv.Series, placed []mesh.Point) ([]bool, error) {
	path := o.Selection.Mask
	picture, err := readImage(path)
	if err == nil && o.known != nil && !o.known.whole {
		return nil, fmt.Errorf("%s: an image does not fit data that were cropped or binned at import; give a polygon",
			path)
	} else if err == nil {
		return o.brightAt(picture, s), nil
	} else if !errors.Is(err, image.ErrFormat) {
		return nil, err
	}
	corners, err := piv.ReadPointsFile(context.Background(), path)
	if err != nil {
		return nil, err
	} else if len(corners) < 3 {
		return nil, fmt.Errorf("%s: a polygon needs three corners, and this has %d", path, len(corners))
	}
	masked := make([]bool, len(placed))
	for i, p := range placed {
		masked[i] = encloses(corners, p)
	}
	return masked, nil
}

func readImage(path string) (image.Image, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	size, _, err := image.DecodeConfig(f)
	pixels := float64(size.Width) * float64(size.Height)
	if err == nil && (pixels < 1 || pixels > mostMaskPixels) {
		err = fmt.Errorf("an image must have from 1 to %d pixels", mostMaskPixels)
	}
	if err == nil {
		_, err = f.Seek(0, io.SeekStart)
	}
	var picture image.Image
	if err == nil {
		picture, _, err = image.Decode(f)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return picture, nil
}

// brightAt lays an image over the data, upright in their own axes. It is the camera's if the positions were in pixels
// and it holds them all; any other is stretched over the vectors' cells.
func (o Measurements) brightAt(picture image.Image, s *piv.Series) []bool {
	size, box := picture.Bounds().Size(), mesh.BoundsOf(s.Points)
	width, height := box.Size()
	half := mesh.Point{X: width / float64(max(s.NX-1, 1)) / 2, Y: height / float64(max(s.NY-1, 1)) / 2}
	camera := mesh.Box{Max: mesh.Point{X: o.Scale * float64(size.X), Y: o.Scale * float64(size.Y)}}
	if camera.Contains(box.Min) && camera.Contains(box.Max) {
		box = camera
	} else if s.NX > 0 {
		box.Min.X = box.Min.X - half.X
		box.Min.Y = box.Min.Y - half.Y
		box.Max.X = box.Max.X + half.X
		box.Max.Y = box.Max.Y + half.Y
	}
	width, height = box.Size()
	pixel := func(share float64, n int) int {
		if !(share > 0) {
			return 0
		}
		return min(int(share*float64(n)), n-1)
	}
	threshold, bright := brightest(picture)/2, make([]bool, len(s.Points))
	for i, p := range s.Points {
		down := (box.Max.Y - p.Y) / height
		if s.YDown {
			down = 1 - down
		}
		at := picture.Bounds().Min.Add(image.Pt(pixel((p.X-box.Min.X)/width, size.X), pixel(down, size.Y)))
		bright[i] = brightness(picture.At(at.X, at.Y)) > threshold
	}
	return bright
}

func brightness(c color.Color) uint32 {
	r, g, b, _ := c.RGBA()
	return max(r, g, b)
}

// brightest lets a mask of zeros and ones serve like one of black and white.
func brightest(picture image.Image) (most uint32) {
	const white = 0xffff
	bounds := picture.Bounds()
	for y := bounds.Min.Y; y < bounds.Max.Y && most < white; y++ {
		for x := bounds.Min.X; x < bounds.Max.X; x++ {
			most = max(most, brightness(picture.At(x, y)))
		}
	}
	return most
}

// encloses reports whether a ray from a point crosses a polygon's sides an odd number of times.
func encloses(corners []mesh.Point, p mesh.Point) (inside bool) {
	for i, a := range corners {
		b := corners[(i+1)%len(corners)]
		if (a.Y > p.Y) != (b.Y > p.Y) && p.X < a.X+(p.Y-a.Y)*(b.X-a.X)/(b.Y-a.Y) {
			inside = !inside
		}
	}
	return inside
}
