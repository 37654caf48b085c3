package assets

import _ "embed"

//go:embed nozzle/expansion-468.csv
var nozzle string

// Nozzle returns laboratory PIV of the FDA's nozzle, as CSV with the columns t, x, y, u and v.
// It is from Hariharan and others (2011), doi:10.17917/C78G69, and in the public domain.
func Nozzle() string { return nozzle }
