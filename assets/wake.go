package assets

import _ "embed"

//go:embed wake/window.csv.gz
var wake string

// Wake returns a noisy window on a cylinder's wake that another solver simulated.
// It is gzipped CSV with the columns t, x, y, u and v.
func Wake() string { return wake }
