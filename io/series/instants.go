package series

import (
	"maps"
	"regexp"
	"slices"
	"strconv"

	"rodas/io/surface"
)

var timedName = regexp.MustCompile(`^(.*?)[_ ]*@[_ ]*t=([-+.\dEe]*\d)$`)

// Instants parts a surface whose fields are of several times, as COMSOL's "u @ t=0.1" are.
// Any other is its only instant.
func Instants(s *surface.Surface) []*surface.Surface {
	byTime := map[float64][]surface.Field{}
	for _, f := range s.Fields {
		if m := timedName.FindStringSubmatch(f.Name); m != nil {
			if time, err := strconv.ParseFloat(m[2], 64); err == nil {
				f.Name = m[1]
				byTime[time] = append(byTime[time], f)
			}
		}
	}
	if len(byTime) == 0 {
		return []*surface.Surface{s}
	}
	var instants []*surface.Surface
	for _, time := range slices.Sorted(maps.Keys(byTime)) {
		instant := *s
		instant.Time, instant.Fields = &time, byTime[time]
		instants = append(instants, &instant)
	}
	return instants
}
