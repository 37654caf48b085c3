package dmd

import (
	"fmt"
	"math"
	"slices"

	"rodas/solver/internal/say"
)

const (
	// maxAutomaticRank bounds the search, whose cost grows with the rank's fourth power.
	maxAutomaticRank = 63
	// exactEnough is a misfit beyond which no measurement or simulation is good.
	exactEnough = 1e-5
	// A misfit below nearlyExact also ends the search, if the singular values then
	// fall by the factor cliff: what remains is drift, not a further harmonic.
	nearlyExact = 5e-4
	cliff       = 20
	// A higher rank must cut the score to betterScore of the best so far and, if it
	// brings a growing mode, the misfit to betterMisfit.
	betterScore  = 0.99
	betterMisfit = 0.7
)

// chooseRank tries the ranks upwards and returns the one whose model best predicts the
// whole record, with the reason. The score is generalised cross-validation: the
// misfit over the share of the values that the model's parameters leave free.
func (r *Record) chooseRank(maxRank int) (int, string, error) {
	limit, ending := r.rankLimit(maxRank)
	frames, columns := float64(r.frames()), float64(len(r.Columns))
	best, err := r.fit(1)
	if err != nil {
		return 0, "", err
	}
	bestScore, grows := math.Inf(1), false
	for rank := 1; rank <= limit; rank++ {
		free := 1 - float64(rank)*(columns+1)/(frames*columns)
		if free < 0.05 {
			ending = fmt.Sprintf("%d frames are too few to check more modes", r.frames())
			break
		}
		f, err := r.fit(rank)
		if err != nil {
			return 0, "", err
		}
		score := f.misfit / free
		if !(score < betterScore*bestScore) {
			continue
		}
		split, err := r.splitsPair(rank)
		if err != nil {
			return 0, "", err
		}
		if split {
			continue
		}
		grows = f.growing > best.growing && f.misfit > betterMisfit*best.misfit
		if grows {
			continue
		}
		best, bestScore = f, score
		if f.misfit <= exactEnough {
			ending = "more would only fit rounding"
			break
		}
		if rank < r.rank && f.misfit <= nearlyExact && r.singular[rank-1] >= cliff*r.singular[rank] {
			drop := r.singular[rank-1] / r.singular[rank]
			ending = fmt.Sprintf("the next singular value is %.0f times smaller than the last one kept", drop)
			break
		}
	}
	rank := len(best.eigenvalues)
	if grows {
		ending = "higher ranks bring spurious growing modes"
	}
	if ending == "" || (!grows && best.misfit > nearlyExact && rank < limit-2) {
		ending = "higher ranks predict it no better"
	}
	return rank, fmt.Sprintf("Rank %d reproduces the record within %s, and %s.",
		rank, say.Percent(best.misfit), ending), nil
}

// rankLimit returns the highest rank worth trying, and a clause that says why.
func (r *Record) rankLimit(maxRank int) (int, string) {
	limit, why := r.rank, "the data span no more directions"
	// The threshold takes the median singular value for noise, which it is only if
	// few stand above it.
	signal := above(r.singular, noiseThreshold(r.singular, r.frames()-1-r.delays, len(r.Columns)*(r.delays+1)))
	if 4*signal <= len(r.singular) && len(r.singular) >= 20 && signal+1 < limit {
		limit, why = signal+1, fmt.Sprintf("%d singular values stand clear of the noise", signal)
	}
	if limit > maxAutomaticRank {
		limit, why = maxAutomaticRank, fmt.Sprintf("the search ends at %d", maxAutomaticRank)
	}
	if maxRank > 0 && limit > maxRank {
		limit, why = maxRank, fmt.Sprintf("at most %d modes were allowed", maxRank)
	}
	return limit, why
}

// splitsPair reports whether a rank takes one of the two directions of a travelling
// wave. That leaves a false real eigenvalue, which the next rank turns into a pair.
// The false eigenvalue may also merge with the mean's into a pair too slow to oscillate.
func (r *Record) splitsPair(rank int) (bool, error) {
	if rank == r.rank || r.singular[rank-1] >= cliff*r.singular[rank] {
		return false, nil
	}
	this, err := r.fit(rank)
	if err != nil {
		return false, err
	}
	next, err := r.fit(rank + 1)
	if err != nil {
		return false, err
	}
	revealsWave := !slices.ContainsFunc(this.logs, r.oscillates) && slices.ContainsFunc(next.logs, r.oscillates)
	return next.reals < this.reals || revealsWave, nil
}

// oscillates reports whether a mode of positive frequency completes half a cycle within the record, given its log λ.
func (r *Record) oscillates(logLambda complex128) bool { return imag(logLambda)*r.span >= math.Pi }

// noiseThreshold returns the singular value below which a direction of a rows × cols
// matrix holds more white noise than signal (Gavish and Donoho, 2014).
func noiseThreshold(singular []float64, rows, cols int) float64 {
	beta := float64(min(rows, cols)) / float64(max(rows, cols))
	return (((0.56*beta-0.95)*beta+1.82)*beta + 1.43) * singular[len(singular)/2]
}

// above counts the singular values that exceed limit.
func above(singular []float64, limit float64) int {
	for n, sigma := range singular {
		if sigma <= limit {
			return n
		}
	}
	return len(singular)
}
