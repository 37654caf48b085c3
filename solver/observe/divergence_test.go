package observe

import (
	"math"
	"math/rand/v2"
	"testing"

	"rodas/solver/mesh"
)

type planeFlow func(x, y float64) (u, v float64)

func cellularFlow(x, y float64) (u, v float64) {
	return 1 + math.Sin(3*x)*math.Cos(3*y), -math.Cos(3*x) * math.Sin(3*y)
}

func solidRotation(x, y float64) (u, v float64) { return -y, x }

func sampled(points []mesh.Point, flow planeFlow) (frame []float64) {
	for _, p := range points {
		u, v := flow(p.X, p.Y)
		frame = append(frame, u, v)
	}
	return frame
}

// squareGrid is turned by some degrees.
func squareGrid(n int, angle float64) (points []mesh.Point) {
	sin, cos := math.Sincos(angle * math.Pi / 180)
	for _, p := range Window(mesh.Box{Min: at(-1, -1), Max: at(1, 1)}, n, n).Points {
		points = append(points, at(cos*p.X-sin*p.Y, sin*p.X+cos*p.Y))
	}
	return points
}

func TestWrongSignIsDetectedDespiteNoiseGapsAndOutliers(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, angle := range []float64{0, 30, 90} {
		points := squareGrid(24, angle)
		frames := make([][]float64, 8)
		for k := range frames {
			frames[k] = sampled(points, func(x, y float64) (float64, float64) {
				switch u, v := cellularFlow(x, y); random.IntN(100) / 2 {
				case 0:
					return 20 * random.NormFloat64(), 20 * random.NormFloat64()
				case 1, 2, 3, 4, 5:
					return math.NaN(), math.NaN()
				default:
					return u + 0.1*random.NormFloat64(), v + 0.1*random.NormFloat64()
				}
			})
		}
		right := CheckDivergence(points, frames)
		for _, frame := range frames {
			for i := 1; i < len(frame); i += 2 {
				frame[i] = -frame[i]
			}
		}
		wrong := CheckDivergence(points, frames)
		if right.WrongSign(false) || !right.WrongSign(true) || !wrong.WrongSign(false) || wrong.WrongSign(true) {
			t.Errorf("at %g°: %+v as it is, and %+v with v negated", angle, right, wrong)
		}
	}
}

func TestNoAlarmWhereTheSignCannotBeTold(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for name, flow := range map[string]planeFlow{
		"rest": func(_, _ float64) (u, v float64) { return 0, 0 }, "solid rotation": solidRotation,
		"uniform flow": func(_, _ float64) (u, v float64) { return 1, 0.3 },
		"shear":        func(_, y float64) (u, v float64) { return 1 - y*y, 0 },
		"noise":        func(_, _ float64) (u, v float64) { return random.NormFloat64(), random.NormFloat64() },
	} {
		for n := 3; n < 30; n++ {
			for _, angle := range []float64{0, 0.03, 17} {
				points := squareGrid(n, angle)
				s := CheckDivergence(points, [][]float64{sampled(points, flow)})
				if s.WrongSign(false) || s.WrongSign(true) {
					t.Errorf("%s on %d × %d points at %g°: %+v", name, n, n, angle, s)
				}
			}
		}
	}
}
