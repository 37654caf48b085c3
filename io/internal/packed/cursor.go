package packed

import (
	"encoding/binary"
	"errors"
	"math"
)

// ErrShort says that data end before all that they announce.
var ErrShort = errors.New("the file ends early: it is cut short or damaged")

// Cursor reads bytes in turn. After a failure, which Err keeps, it returns zeros.
type Cursor struct {
	Rest  []byte
	Order binary.ByteOrder
	Err   error
}

// Fail records an error, unless one came before.
func (c *Cursor) Fail(err error) {
	if c.Err == nil {
		c.Err, c.Rest = err, nil
	}
}

// Bytes returns the next n, or nil if there are not so many.
func (c *Cursor) Bytes(n int) []byte {
	if n < 0 || n > len(c.Rest) {
		c.Fail(ErrShort)
		return nil
	}
	taken := c.Rest[:n:n]
	c.Rest = c.Rest[n:]
	return taken
}

// Padded is Bytes, and then skips to a multiple of so many, as far as the data go.
func (c *Cursor) Padded(n, multiple int) []byte {
	taken := c.Bytes(n)
	c.Bytes(min(-len(taken)&(multiple-1), len(c.Rest)))
	return taken
}

// Int reads an integer. One beyond 2⁵³ is no count of anything, and is returned as −1.
func (c *Cursor) Int(t Type) int {
	raw := c.Bytes(t.Size)
	if raw == nil {
		return 0
	}
	var value [1]float64
	t.DecodeTo(value[:], raw, c.Order)
	if math.Abs(value[0]) > 1<<53 {
		return -1
	}
	return int(value[0])
}
