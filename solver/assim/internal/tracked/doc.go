// Package tracked follows a flow along the family of its training runs, frame by frame.
//
// # The model
//
// The runs, brought into phase, lie on a [Manifold] in POD coordinates,
//
//	c(φ, μ) = Re Σₖ Hₖ(μ) exp(ikφ),
//
// where each harmonic Hₖ and the frequency f are polynomials in the parameters μ. Frame j reads
//
//	yⱼ = G c(φⱼ, μⱼ) + noise,
//
// with heavy-tailed (Cauchy) weights on the residuals, so that outliers count for little.
//
// Without times, the φⱼ are free and the μⱼ are independent draws about their mean. With times,
//
//	μ(t) = mean + a Matérn-3/2 process,
//	φ(t) = 2πκ ∫ f(μ) dt + an integrated random walk,
//
// and both are found by a Rauch-Tung-Striebel smoother. The factor κ is near one unless the
// stated times are wrong. Each process's size and time scale are those of greatest likelihood.
//
// # The steps
//
// [Locate] starts each frame from a table and refines it by Gauss-Newton. [Tracker.ReadClock]
// compares the phases with the stated times. [Tracker.UseTimes] counts the whole cycles, after
// which [Tracker.Iterate] smooths in time. Steady runs have no phase, and need only the first step.
package tracked
