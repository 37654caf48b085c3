package ingest

import (
	"context"
	"io"
	"time"

	"rodas/io/piv"
	"rodas/solver/mesh"
	"rodas/solver/observe"
)

// Source is where frames arrive: on a stream or, if that is nil, in a folder.
type Source struct {
	Folder string
	Stream io.Reader
	Idle   time.Duration // without a frame, after which to stop; zero for never
	Points int           // that a frame is expected to have, or zero
}

// Title names the source in a few words.
func (s Source) Title() string {
	if s.Stream != nil {
		return "standard input"
	}
	return s.Folder
}

// Layout is what the frames of a source share.
type Layout struct {
	Sensors  observe.Sensors
	Settings []string // as a Measurement's
}

// Arrival is a frame in SI units and a mesh's axes.
// If its Layout is another than the last one's, the frames so far are void.
type Arrival struct {
	piv.Frame
	*Layout
}

// Follow passes on a source's frames as they arrive, until the context ends or the source does.
func (o Measurements) Follow(ctx context.Context, domain *mesh.Locator, from Source, take func(Arrival) error,
	warn func(string)) error {
	o.Files = []string{from.Title()}
	follower := piv.Follower{Settings: o.readerSettings(), Idle: from.Idle, Points: from.Points, Warn: warn}
	follower.Settings.Interval = o.Interval
	follower.Settings.Untimed = o.Untimed
	follower.Settings.Reserve = reserveForReading
	var series *piv.Series
	var layout *Layout
	var sensors placed
	follower.Take = func(frame piv.Frame) error {
		if frame.Series != series {
			series = frame.Series
			divergence := observe.CheckDivergence(series.Points, [][]float64{frame.Values})
			var err error
			if sensors, err = o.place(domain, series, divergence); err != nil {
				return err
			}
			for _, warning := range sensors.warnings {
				warn(warning)
			}
			layout = &Layout{sensors.Sensors, o.settings(series)}
		}
		times := []float64{frame.Time}
		if err := o.scaleTimes(times); err != nil {
			return err
		}
		frame.Time = times[0]
		frame.Values = sensors.frames([][]float64{frame.Values})[0]
		return take(Arrival{frame, layout})
	}
	if from.Stream != nil {
		return o.advise(follower.Stream(ctx, from.Stream, from.Title()))
	}
	return o.advise(follower.Folder(ctx, from.Folder))
}
