package assim

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
	"rodas/solver/assim/internal/numeric"
	"rodas/solver/dmd"
	"rodas/solver/internal/expo"
)

// maxInstants bounds the frames at which estimates are compared.
const maxInstants = 48

// search runs the algorithm for several numbers of modes and ranks, and keeps the
// estimate that lies nearest to the reference.
type search struct {
	ctx       context.Context
	record    *dmd.Record
	sys       *system
	fixed     bool              // whether the rank was given
	full      *spectrum         // at the given rank, or at the DMD's own choice
	spectra   map[int]*spectrum // by the bound on their rank
	instants  []float64         // since the first frame
	reference *mat.Dense        // instants × all modes
	norm      float64           // of the reference
}

func newSearch(ctx context.Context, record *dmd.Record, sys *system, singular []float64, rank int) (*search, error) {
	s := &search{ctx: ctx, record: record, sys: sys, fixed: rank != 0, spectra: map[int]*spectrum{}}
	var err error
	if s.full, err = s.decompose(dmd.Settings{Rank: rank}); err != nil {
		return nil, err
	}
	frames, m := record.Values.Dims()
	s.instants = expo.Steps(frames, record.Step)
	if frames > maxInstants { // Steps of the golden ratio fall into line with no period.
		s.instants = s.instants[:maxInstants]
		for i := range s.instants {
			s.instants[i] = math.Floor(numeric.GoldenShare(i)*float64(frames)) * record.Step
		}
	}
	// The DMD's model of the frames is rid of most of their noise.
	modes := measuredModes(record, s.full.Result).Slice(0, m, 0, s.full.Rank).(*mat.CDense)
	denoised := expo.Series(modes, s.full.Amplitudes, s.full.Exponents, s.instants)
	if s.reference, err = reference(sys, singular, denoised); err != nil {
		return nil, fmt.Errorf("weighing the modes: %w", err)
	}
	s.norm = mat.Norm(s.reference, 2)
	return s, nil
}

func (s *search) decompose(settings dmd.Settings) (*spectrum, error) {
	d, err := s.record.Decompose(settings)
	if err != nil {
		return nil, err
	}
	return &spectrum{Result: d, projected: linalg.MulComplex(s.sys.q.T(), measuredModes(s.record, d))}, nil
}

// try returns the estimate with n modes and, unless the rank was given, the DMD's
// choice among the ranks up to maxRank and n.
func (s *search) try(n, maxRank int) (*estimate, error) {
	err := s.ctx.Err()
	if err != nil {
		return nil, err
	}
	d := s.full
	maxRank = min(maxRank, n)
	if !s.fixed && maxRank < d.Rank {
		d = s.spectra[maxRank]
		if d == nil {
			if d, err = s.decompose(dmd.Settings{MaxRank: maxRank}); err != nil {
				return nil, err
			}
			s.spectra[maxRank] = d
		}
	}
	e, err := d.lift(s.sys, n)
	if err != nil {
		return nil, err
	}
	coordinates, sum := expo.Series(e.modes, e.amplitudes, e.Exponents, s.instants), 0.0
	for i := range s.instants {
		row, rest := coordinates.RawRowView(i), s.reference.RawRowView(i)[n:]
		floats.Sub(row, s.reference.RawRowView(i)[:n])
		sum += floats.Dot(row, row) + floats.Dot(rest, rest)
	}
	e.distance = math.Sqrt(sum) / s.norm
	if math.IsNaN(e.distance) {
		e.distance = math.Inf(1)
	}
	return e, nil
}

// bestRank returns the best estimate with n modes. Step 7 tells the DMD modes apart
// in one frame and n coordinates, and may do better with fewer than the DMD resolves.
func (s *search) bestRank(n int) (*estimate, error) {
	best, err := s.try(n, n)
	if err != nil || s.fixed {
		return best, err
	}
	for e, worse := best, 0; e.Rank > 1 && worse < 2; {
		if e, err = s.try(n, e.Rank-1); err != nil {
			return nil, err
		}
		worse++
		if e.distance < best.distance {
			best, worse = e, 0
		}
	}
	return best, nil
}

// bestModes returns the best estimate over all numbers of modes, which it steps through
// by an eighth at a time. It goes to the end, since the error can rise and fall again.
func (s *search) bestModes() (*estimate, error) {
	var best *estimate
	first, last := 1, s.sys.solvable
	if s.fixed {
		first = min(s.full.Rank, last)
	}
	for n := first; ; n = min(last, n+1+n/8) {
		try := s.bestRank
		if last > 4*s.full.Rank { // With modes to spare, the rank can wait.
			try = func(n int) (*estimate, error) { return s.try(n, n) }
		}
		e, err := try(n)
		if err != nil {
			return nil, err
		}
		if best == nil || e.distance < best.distance {
			best = e
		}
		if n == last {
			return s.bestRank(best.size())
		}
	}
}

func (e *estimate) size() int {
	n, _ := e.modes.Dims()
	return n
}

// choose returns the estimate with n modes, or with the best number if n is zero.
func (s *search) choose(n int) (e *estimate, reason string, warnings []string, err error) {
	m := len(s.record.Columns)
	if n > 0 && n <= s.sys.solvable {
		reason = fmt.Sprintf("%d POD modes were asked for.", n)
		e, err = s.bestRank(n)
		if err != nil || e.distance < largeDistance {
			return e, reason, nil, err
		}
	}
	best, err := s.bestModes()
	switch {
	case err != nil:
		return nil, "", nil, err
	case n > m:
		return nil, "", nil, fmt.Errorf("too few sensors: %d modes need at least as many sensor values a frame, "+
			"and there are %d; add sensors, or use at most %d modes (%d suit these data best)",
			n, m, s.sys.solvable, best.size())
	case n > s.sys.solvable:
		return nil, "", nil, fmt.Errorf("the matrix G is ill-conditioned: the sensors cannot tell %d modes apart "+
			"(the condition number exceeds %.0e); spread the sensors more widely, or use at most %d modes "+
			"(%d suit these data best)", n, maxCondition, s.sys.solvable, best.size())
	case n == 0:
		e, reason = best, fmt.Sprintf("%d POD modes give the least expected error from %d sensor values a frame: "+
			"fewer would miss more of the flow, and more would amplify noise and model error.", best.size(), m)
		if available := s.reference.RawMatrix().Cols; best.size() == available {
			reason = fmt.Sprintf("All %d POD modes of the basis are used, since the sensors determine them well.",
				available)
		}
		if best.distance >= 2*largeDistance {
			warnings = append(warnings,
				fmt.Sprintf("The sensors determine the flow poorly: expect an error of %.0f %% or more. "+
					"Add sensors or spread them more widely, and check that the basis covers this flow.",
					100*best.distance))
		}
	case e.distance > 2*best.distance && n > best.size():
		warnings = append(warnings,
			fmt.Sprintf("G is ill-conditioned for these data: %d modes amplify noise and model "+
				"error to about %.0f %% of the flow. Use %d modes, or spread the sensors more widely.",
				n, 100*e.distance, best.size()))
	case e.distance > 2*best.distance:
		warnings = append(warnings, fmt.Sprintf("%d modes miss about %.0f %% of the flow; %d suit these data best.",
			n, 100*e.distance, best.size()))
	}
	return e, reason, warnings, nil
}

// largeDistance is the distance from the reference at which the user's number of modes is questioned.
const largeDistance = 0.05

// rankReason says why an estimate has its rank.
func (s *search) rankReason(e *estimate) string {
	if e.Rank == s.full.Rank {
		return s.full.Reason
	}
	return fmt.Sprintf("Rank %d gives the least expected error with %d POD modes, "+
		"though the measurements alone support rank %d.",
		e.Rank, e.size(), s.full.Rank)
}
