// Package kalman estimates a flow with the training runs' own statistics as its model.
//
// # The model
//
// The runs' POD coordinates, all together, have a mean and principal directions. A state z holds
// the amplitudes of the leading directions, each over its standard deviation:
//
//	c = mean + Lᵀ z,   y = G c + noise.
//
// Over a lag τ the state advances by the regression of the runs' later states on their earlier ones,
//
//	z(t + τ) = γ A(τ) z(t) + w,   cov w = γ² Q(τ) + (1 − γ²) I,
//
// where Q is the covariance of what the regression leaves, and γ = exp(−τ/T) lets the state be forgotten.
// The noise and the memory T are those of greatest likelihood. With T = 0 each frame stands alone.
//
// # The steps
//
// [NewClimate] learns the statistics. [Bin] makes frames of the readings. A [Filter] takes them one at a time,
// and [Smooth] adds Rauch, Tung and Striebel's backward pass.
package kalman
