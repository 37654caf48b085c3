// Package loop runs a solver through a record, and corrects it by the readings.
//
// # The correction
//
// Some twenty times in a period, the readings y since the last time change the field u, and its past time levels, by
//
//	δu = B Wᵀ (W B Wᵀ + R)⁻¹ (y − W u),   B = s C + β X Xᵀ,   R = σ² I.
//
// C is the covariance of the training runs, and X holds the anomalies of an ensemble, which follow the flow's own
// instabilities. The share s and the noise σ are kept at their greatest likelihood, by MacKay's updates. C includes
// the differences between the runs, so δu also corrects the inflow, and the parameters with it.
//
// # The members
//
// The solver steps eight members at about the cost of one:
//
//   - the estimate itself;
//   - a twin, which is not given the held-out readings, and so scores the method;
//   - one with a little more viscosity, whose difference ψ from the estimate gives Gauss-Newton steps for that;
//   - five with errors drawn for their start and their readings, which give X and the error bars.
//
// In the forecast, the last five go on receiving the estimate's past corrections, which stand for the model's error.
//
// # The backward pass
//
// A correction also tells of the time before it. The runs' regression carries each one back, with a fading weight.
// That joins the pieces between the corrections. A longer memory does harm, as the regression is only linear.
package loop
