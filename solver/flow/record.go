package flow

// recorder waits for one run to settle, then takes its frames.
type recorder struct {
	trace
	index int // of the job in its sweep
	job   Job
	cycle cycleWatch
	rest  restWatch

	run           *Run    // nil until the recording starts
	start, stride float64 // the time of the first frame, and from one to the next
	frames        int
}

// observe takes the force of the step just made, and reports whether the record is whole.
func (r *recorder) observe(drag, lift float64) bool {
	r.drag = append(r.drag, drag)
	r.lift = append(r.lift, lift)
	switch {
	case r.run != nil:
	case r.job.ForcingHz() == 0 && r.rest.look(&r.trace):
		r.begin(Steady, r.now(), 0, 1)
	case r.repeats():
		r.begin(Periodic, r.cycle.sections[0].time, r.cycle.period, r.job.Cycles*r.job.PerCycle)
		r.run.Cycles, r.run.Period = r.job.Cycles, r.seconds(r.cycle.period)
	case r.now()*r.TimeStep >= r.MaxTime && r.job.Duration > 0:
		r.begin(Unsettled, r.now(), 0, int(r.job.Duration/r.job.Spacing+1e-9)+1)
		r.stride = r.job.Spacing / r.TimeStep
	case r.now()*r.TimeStep >= r.MaxTime:
		r.begin(Unsettled, r.now(), UsualPeriod/r.TimeStep, r.job.Cycles*r.job.PerCycle)
	default:
		return false
	}
	run := r.run
	for len(run.Times) < r.frames {
		elapsed := float64(len(run.Times)) * r.stride
		time := r.start + elapsed
		if time > r.now() {
			return false
		}
		velocity, pressure := r.fields(r.stateAt(time), r.job.Parameters)
		run.Times = append(run.Times, r.seconds(elapsed))
		run.Velocity = append(run.Velocity, velocity)
		run.Pressure = append(run.Pressure, pressure)
		drag, lift := r.newtons(r.job.Parameters, r.valueAt(r.drag, time), r.valueAt(r.lift, time))
		run.Drag = append(run.Drag, drag)
		run.Lift = append(run.Lift, lift)
	}
	run.Steps = len(r.lift)
	return true
}

// repeats looks at the newest step, and reports whether the flow has reached its cycle.
func (r *recorder) repeats() bool {
	hz := r.job.ForcingHz()
	if hz == 0 {
		return r.cycle.look(&r.trace)
	}
	stepsPerPeriod := 1 / (hz * r.seconds(1))
	return r.cycle.lookForced(&r.trace, stepsPerPeriod)
}

func (r *recorder) begin(regime Regime, start, period float64, frames int) {
	r.run = &Run{Record: Record{Parameters: r.job.Parameters, Regime: regime}}
	r.start, r.stride, r.frames = start, period/float64(r.job.PerCycle), frames
}

// seconds converts a number of steps.
func (r *recorder) seconds(steps float64) float64 {
	return steps * r.TimeStep * r.timeUnit(r.job.Parameters)
}
