package casefile

import (
	"bytes"
	"fmt"
)

// Marshal returns a valid case as a file from which Parse reads the same case.
// For an invalid one it returns the error of Validate.
func (c *Case) Marshal() ([]byte, error) {
	if err := c.Validate(); err != nil {
		return nil, err
	}
	var out bytes.Buffer
	current := ""
	write := func(name string, k key) {
		if k.presence == optional && k.value.zero {
			return
		}
		fmt.Fprintf(&out, "%s = %s", name, k.value.toml)
		if k.unit != "" {
			fmt.Fprintf(&out, "  # %s", k.unit)
		}
		out.WriteByte('\n')
	}
	for _, k := range c.keys() {
		section, name := split(k.path)
		if section != current && (k.presence != optional || !k.value.zero) {
			fmt.Fprintf(&out, "\n[%s]\n", section)
			current = section
		}
		write(name, k)
		for _, row := range k.value.rows {
			fmt.Fprintf(&out, "\n[[%s]]\n", k.path)
			for _, k := range row {
				write(k.path[1:], k)
			}
		}
	}
	return out.Bytes(), nil
}
