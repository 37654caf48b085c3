package geometry

import (
	"math"
	"regexp"
	"slices"

	"rodas/solver/mesh"
)

// fourDigits matches a NACA code: camber, its place, and thickness. Camber needs a place, and a section a thickness.
var fourDigits = regexp.MustCompile(`^(0\d|[1-9][1-9])(0[1-9]|[1-9]\d)$`)

// ValidCode reports whether a text names a NACA four-digit section.
func ValidCode(code string) bool { return fourDigits.MatchString(code) }

// Section reports whether the shape is a NACA section or a table of points, which are placed by their nose and chord.
func (s Shape) Section() bool { return s.Kind == NACA || s.Kind == Table }

// sectionOutline places a section's points, which are in chords from its nose.
func (s Shape) sectionOutline() Loop {
	loop := closed(s.Points)
	if s.Kind == NACA {
		loop = nacaPoints(s.Code)
	}
	sin, cos := math.Sincos(math.Mod(s.Attack, 360) * math.Pi / 180)
	for k, p := range loop {
		loop[k] = mesh.Point{X: s.Centre.X + s.Chord*(p.X*cos+p.Y*sin), Y: s.Centre.Y + s.Chord*(p.Y*cos-p.X*sin)}
	}
	return loop
}

// closed returns a copy of some corners without repeats, the last of the first included.
func closed(points []mesh.Point) Loop {
	corners := slices.Compact(slices.Clone(points))
	if n := len(corners); n > 1 && corners[0] == corners[n-1] {
		return corners[:n-1]
	}
	return corners
}

// nacaPoints returns a four-digit section of unit chord, with the coefficient that closes its trailing edge
// (Abbott and von Doenhoff, Theory of Wing Sections). The points crowd towards the nose.
func nacaPoints(code string) (loop Loop) {
	const perSide = 160
	if !ValidCode(code) {
		return nil
	}
	digit := func(i int) float64 { return float64(code[i] - '0') }
	camber := digit(0) / 100
	place := digit(1) / 10
	thickness := (10*digit(2) + digit(3)) / 100
	loop = Loop{{X: 1}}
	for k := 1 - perSide; k < perSide; k++ {
		root := math.Abs(float64(k)) / perSide
		x := root * root
		half := 5 * thickness * (0.2969*root + x*(-0.1260+x*(-0.3516+x*(0.2843-0.1036*x))))
		reach := 1 - place
		if x < place {
			reach = place
		}
		height := camber * (1 - (x-place)*(x-place)/(reach*reach))
		sin, cos := math.Sincos(math.Atan(-2 * camber * (x - place) / (reach * reach)))
		half = math.Copysign(half, -float64(k))
		loop = append(loop, mesh.Point{X: x - half*sin, Y: height + half*cos})
	}
	return loop
}
