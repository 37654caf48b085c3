package flows

import (
	"math"

	"rodas/app/internal/option"
)

// Number is a value that may be unknown: NaN, which is null in JSON.
type Number float64

// MarshalJSON implements json.Marshaler.
func (n Number) MarshalJSON() ([]byte, error) {
	if x := float64(n); !math.IsNaN(x) && !math.IsInf(x, 0) {
		return []byte(option.Exact(x)), nil
	}
	return []byte("null"), nil
}
