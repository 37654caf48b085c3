package record

import (
	"cmp"
	"errors"

	"gonum.org/v1/gonum/mat"

	"rodas/solver/mesh"
	"rodas/solver/observe"
)

// MeasurementHead is a measurement without its values.
type MeasurementHead struct {
	Points [][2]float64 `h5:"points,required" unit:"m"`
	Cell   [4]float64   `h5:"cell" unit:"m"` // a pixel's two edge vectors; zero for probes
	Times  []float64    `h5:"times,required" unit:"s"`
	// Untimed says that the frames are independent snapshots, which Times only label.
	Untimed bool `h5:"untimed"`
}

// Measurement is a series of readings: for each time a row, with u and v of each
// sensor in turn, and NaN where one is missing.
type Measurement struct {
	MeasurementHead
	Velocity [][]float64 `h5:"velocity,required" unit:"m/s"`
	Warnings []string    `h5:"warnings"` // on what looked wrong as it was read
}

// Corrected is a measurement that was changed after its import, with all that a further change starts from.
type Corrected struct {
	Measurement
	Imported *Imported `h5:"imported"` // nil if it was never changed
}

// Imported is a measurement as it was first stored.
type Imported struct {
	Measurement
	Options []string `h5:"options"` // its settings then: keys and values in turn
	Masked  []int32  `h5:"masked"`  // the points that a later mask covers
}

// NewMeasurement returns the record of the sensors' readings.
func NewMeasurement(s observe.Sensors, times []float64, velocity [][]float64) *Measurement {
	cell := [4]float64{s.Cell.A.X, s.Cell.A.Y, s.Cell.B.X, s.Cell.B.Y}
	head := MeasurementHead{Points: fromPoints(s.Points), Cell: cell, Times: times}
	return &Measurement{MeasurementHead: head, Velocity: velocity}
}

// Sensors returns the pixels or probes.
func (h *MeasurementHead) Sensors() observe.Sensors {
	return observe.Sensors{Points: points(h.Points),
		Cell: observe.Cell{A: mesh.Point{X: h.Cell[0], Y: h.Cell[1]}, B: mesh.Point{X: h.Cell[2], Y: h.Cell[3]}}}
}

// Check reports a head without usable sensors and times.
func (h *MeasurementHead) Check() error {
	if len(h.Points) == 0 {
		return errors.New("there are no sensors")
	}
	return cmp.Or(rising(h.Times), finitePoints("points", h.Points), finite("cell", h.Cell[:]...))
}

// Check reports a record whose parts do not fit together.
func (r *Measurement) Check() error {
	err := cmp.Or(r.MeasurementHead.Check(), shape("velocity", r.Velocity, len(r.Times), 2*len(r.Points)))
	for _, row := range r.Velocity {
		err = cmp.Or(err, finiteOrMissing("velocity", row...))
	}
	return err
}

// Values returns the readings of a checked record as a matrix, which may share their memory.
func (r *Measurement) Values() *mat.Dense { return dense(r.Velocity) }
