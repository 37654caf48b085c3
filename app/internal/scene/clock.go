package scene

import (
	"fmt"
	"math"

	"rodas/app/internal/flows"
)

// Clock is the range of a scene's time. The zero Clock stands still.
type Clock struct {
	Start, End float64
	Period     float64 // the length of a cycle, or what stands for one in an animation
	Repeats    bool    // the scene goes on past End as it began
	Phase      bool    // the time is a phase in degrees, not seconds
	Labels     bool    // the time only labels untimed frames
}

// framesPerCycle is the number of frames that an animation gives a cycle.
const framesPerCycle = 30

// Runs reports whether the scene changes with time.
func (c Clock) Runs() bool { return c.End > c.Start && c.Period > 0 }

// Text shows a time, to a thousandth of a cycle. It is empty if the clock stands still.
func (c Clock) Text(t float64) string {
	switch {
	case !c.Runs():
		return ""
	case c.Labels:
		return fmt.Sprintf("label %.4g", t)
	case c.Phase:
		return fmt.Sprintf("phase %.0f°", t)
	}
	return fmt.Sprintf("t = %.*f s", int(min(max(math.Ceil(2-math.Log10(c.Period)), 0), 12)), t)
}

// Advance returns the time some cycles after t, starting over at the end.
func (c Clock) Advance(t, cycles float64) float64 {
	if !c.Runs() {
		return t
	}
	return c.Start + math.Mod(t-c.Start+cycles*c.Period, c.End-c.Start)
}

// instants returns the times of an animation of some cycles. It starts at t, or earlier if the
// record would end too soon, and omits the end, so that a periodic flow loops without a halt.
func (c Clock) instants(t float64, cycles int) (times []float64) {
	if !c.Repeats {
		t = max(min(t, c.End-float64(cycles)*c.Period), c.Start)
	}
	step := c.Period / framesPerCycle
	for i := range cycles * framesPerCycle {
		next := t + float64(i)*step
		if !c.Repeats && next > c.End+step/2 {
			break
		}
		times = append(times, next)
	}
	return times
}

// samples returns times spread over the clock by the golden ratio, so over all phases too.
func (c Clock) samples() []float64 {
	times := []float64{c.Start}
	for i := 1; i < 8 && c.Runs(); i++ {
		times = append(times, c.Start+flows.GoldenShare(i)*(c.End-c.Start))
	}
	return times
}

// frameClock returns the clock of frames at some times, which an animation shows one by one.
func frameClock(times []float64, untimed bool) Clock {
	start, end := times[0], times[len(times)-1]
	return Clock{
		Start: start, End: end, Period: framesPerCycle * (end - start) / float64(max(len(times)-1, 1)), Labels: untimed,
	}
}
