// Package task lets a long action say how far it has come, and share its work among the cores.
package task

import "time"

// Status tells how far one stage of an action has come.
type Status struct {
	Stage    string
	Fraction float64
	Left     time.Duration // estimated; negative while unknown

	// During a sweep: one of the runs, and its lift coefficient at each step so far.
	Run  string
	Lift []float64
}

// Progress receives an action's status, from any goroutine but never from two at
// once. It may be nil.
type Progress func(Status)

// Stage times one stage of an action.
type Stage struct {
	name     string
	start    time.Time
	progress Progress
}

// Stage begins a stage.
func (p Progress) Stage(name string) *Stage {
	s := &Stage{name, time.Now(), p}
	s.At(0)
	return s
}

// At reports the share of the stage that is done.
func (s *Stage) At(fraction float64) { s.Send(Status{Fraction: fraction}) }

// Count reports that so many of the stage's equal parts are done.
func (s *Stage) Count(done, total int) { s.At(float64(done) / float64(total)) }

// Send reports a status, to which it adds the stage's name and the time left.
func (s *Stage) Send(status Status) {
	if s.progress == nil {
		return
	}
	status.Stage, status.Fraction, status.Left = s.name, min(status.Fraction, 1), -1
	if spent := time.Since(s.start); status.Fraction > 0.02 && spent > 500*time.Millisecond {
		status.Left = time.Duration(float64(spent) * (1 - status.Fraction) / status.Fraction)
	}
	s.progress(status)
}

// Bytes begins a stage that goes through files, and returns the function to tell how much of them is done.
func (p Progress) Bytes(name string) func(done, total int64) {
	stage := p.Stage(name)
	return func(done, total int64) { stage.At(float64(done) / float64(max(total, 1))) }
}
