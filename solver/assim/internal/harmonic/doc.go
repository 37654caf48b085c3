// Package harmonic estimates a periodic flow, as one linear Gaussian problem.
//
// # The model
//
// The flow is a Fourier series in the phase θ = 2πf t + θ₀. Each harmonic is a combination of a few principal
// directions of that harmonic over the training runs, and the unknowns z are the weights. Sensor s reads
//
//	yₛ = F (Aₛ z + eₛ) + nₛ,
//
//	z  ~ N(z̄, C),          C = XᵀX + D(ε) + a free turn of the phase,
//	eₛ ~ N(0, σ² S²),      S = diag(σₘ shape/σ),
//	nₛ ~ N(0, σ² I).
//
// The symbols are:
//
//	F    frames × terms: the Fourier terms at the frames that the sensor has
//	Aₛ   terms × unknowns: what it sees of each unknown (the forward operator)
//	z̄, X the mean and the anomalies of the training runs' z, once they are in phase
//	D(ε) a diagonal nugget, which lets each unknown leave the runs' pattern by ε times the mean flow
//	eₛ   the model error, of rms σₘ. It repeats each cycle, so it does not average out.
//	nₛ   the noise, of rms σ
//
// With Tₛ = FᵀF, integrating eₛ out leaves the posterior precision of z,
//
//	C⁻¹ + Σₛ Aₛᵀ (Tₛ⁻¹ + S²)⁻¹ Aₛ / σ².
//
// The covariance of the runs ties the harmonics that a record aliases, or loses in noise, to those that it resolves.
//
// # The fit
//
// A matched filter proposes frequencies. For each, rounds of four steps are repeated until little changes:
// σ, σₘ and ε are set to maximise the marginal likelihood; z moves to its posterior mean; f takes a
// Gauss-Newton step, with z and e projected out; and outliers are judged anew. [Estimate] keeps the likeliest
// frequency. [FitAtPhases] is the same fit where each frame's phase is already known.
package harmonic
