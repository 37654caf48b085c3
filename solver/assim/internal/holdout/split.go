// Package holdout scores an estimate on measurements that it was not given.
//
// Two blocks are held out of one fit. The downstream third of the sensors tests the step from the
// sensors to the rest of the domain. Stretches of frames test the step from the frames to other times.
// Scattered values would test neither, since their neighbours give them away.
package holdout

import (
	"cmp"
	"math"
	"slices"

	"rodas/solver/mesh"
)

// Split marks the columns and the frames that are held out.
type Split struct {
	Columns, Frames []bool
	// Section says that the sensors lie in a line across the stream,
	// so that nothing held out lies downstream of the rest.
	Section bool
	// neighbour is, for each column, the nearest other one of the same component and block, or −1.
	neighbour []int
}

// Site is where a column of the data was measured, and which component it holds.
type Site struct {
	Sensor, Component int
	mesh.Point
}

// New holds out the third of the sensors that lies furthest along the stream, if there are three or more.
// Of sensors that lie across the stream, as a profile does, it holds out one side.
func New(sites []Site, stream mesh.Point, frames int) Split {
	s := Split{Columns: make([]bool, len(sites)), Frames: make([]bool, frames)}
	along := func(site Site) float64 { return site.X*stream.X + site.Y*stream.Y }
	across := func(site Site) float64 { return site.Y*stream.X - site.X*stream.Y }
	if extent(sites, along) < 0.2*extent(sites, across) {
		s.Section = extent(sites, along) < 0.02*extent(sites, across)
		along = across
	}
	sensors := slices.CompactFunc(slices.Clone(sites), func(a, b Site) bool { return a.Sensor == b.Sensor })
	slices.SortStableFunc(sensors, func(a, b Site) int { return cmp.Compare(along(a), along(b)) })
	held := map[int]bool{}
	if len(sensors) >= 3 {
		for _, site := range sensors[len(sensors)-(len(sensors)+1)/3:] {
			held[site.Sensor] = true
		}
	}
	for column, site := range sites {
		s.Columns[column] = held[site.Sensor]
	}
	for column, site := range sites {
		nearest, least := -1, math.Inf(1)
		for other, o := range sites {
			if other == column || o.Component != site.Component || s.Columns[other] != s.Columns[column] {
				continue
			}
			if distance := (o.X-site.X)*(o.X-site.X) + (o.Y-site.Y)*(o.Y-site.Y); distance < least {
				nearest, least = other, distance
			}
		}
		s.neighbour = append(s.neighbour, nearest)
	}
	return s
}

func extent(sites []Site, coordinate func(Site) float64) float64 {
	lo, hi := math.Inf(1), math.Inf(-1)
	for _, site := range sites {
		lo, hi = min(lo, coordinate(site)), max(hi, coordinate(site))
	}
	return hi - lo
}

// leastFrames is the shortest record that can spare any.
const leastFrames = 6

// WithStretches also holds out every sixth stretch of so many frames, or of fewer in a short record. The ends are kept.
func (s Split) WithStretches(length int) Split {
	frames := len(s.Frames)
	s.Frames = make([]bool, frames)
	length = min(max(length, 1), max(frames/10, 1))
	for j := range frames {
		s.Frames[j] = frames >= leastFrames && j/length%6 == 3 && j < frames-length
	}
	return s
}

// WithEnd also holds out the last sixth of the frames, for an estimator that cannot take gaps.
func (s Split) WithEnd() Split {
	frames := len(s.Frames)
	s.Frames = make([]bool, frames)
	for j := frames - frames/leastFrames; j < frames; j++ {
		s.Frames[j] = true
	}
	return s
}

// WithoutSensors holds out the frames alone.
func (s Split) WithoutSensors() Split {
	s.Columns = make([]bool, len(s.Columns))
	return s
}

// Empty reports whether nothing is held out.
func (s Split) Empty() bool {
	return !slices.Contains(s.Columns, true) && !slices.Contains(s.Frames, true)
}
