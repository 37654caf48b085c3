package words

import (
	"regexp"
	"strings"
)

// formWords are what the workbench's forms call the command line's flags and a case file's keys.
var formWords = map[string]string{
	"--align": "Align", "--delays": "Delays", "--dt": "Frame interval",
	"--flip-v": "Flip v", "--length-unit": "Length unit",
	"--mem": "Memory a task", "--method": "Method", "--mirror-x": "Mirror x",
	"--mirror-y": "Mirror y", "--modes": "Modes",
	"--noise": "Noise", "--origin": "Origin", "--pulse-gap": "Pulse gap", "--rank": "Rank", "--replace": "Replace",
	"--rotate": "Rotation", "--scale": "Scale", "--time-factor": "Time factor", "--time-unit": "Time unit",
	"--untimed": "Untimed", "--velocity-unit": "Velocity unit", "--workers": "Cores", "--speed": "Inflow speed",

	"boundaries.axis": "Axis", "boundaries.inlet": "Inlet", "boundaries.outlet": "Outlet", "boundaries.walls": "Walls",
	"boundaries.obstacle": "Obstacle", "boundaries.inflow": "Inflow", "boundaries.wall_type": "Wall type",
	"fluid.density": "Density", "fluid.viscosity": "Viscosity",
	"fluid.model": "Rheology", "reference.length": "Reference length",
	"geometry.length": "Length", "geometry.height": "Height", "geometry.origin": "Origin", "geometry.wall": "Wall",
	"geometry.lower_wall": "Lower wall", "geometry.element_size": "Element size", "geometry.side": "Sides",
	"sampling.per_cycle": "Sampling rate", "sampling.cycles": "Duration",
	"sensors.probes": "Probes", "sensors.x": "Window, x", "sensors.y": "Window, y", "sensors.nx": "Pixels",
	"solver.time_step": "Time step", "solver.tolerance": "Tolerance", "solver.settled": "Settled below",
	"solver.max_time": "Longest run", "training.runs": "Runs", "training.frames": "Snapshots", "training.seed": "Seed",
	"training.duration": "Long record", "training.spacing": "Its spacing", "training.reynolds_range": "Reynolds number",
	"training.speed_range": "Inflow speed", "training.effective_reynolds_range": "Effective Re",
}

var (
	flagOrKey = regexp.MustCompile(`(^|[ (])(?:dmd )?(--[a-z]+(?:-[a-z]+)*|[a-z]+\.[a-z_]+)`)
	inTheFile = regexp.MustCompile(`(?i)under \[(\w+)\]( in the case( file)?)?`)
	phrases   = strings.NewReplacer(
		"Simulate with --rerun-outdated (in the workbench, “Outdated runs” under Simulate)", "Tick “Outdated runs”",
		"a smaller time_step", "a smaller “Time step”", "Run 'rodas save' to bring that in.",
		"The first change brings that in.",
		"the case's [geometry]", "the case's geometry",
	)
	effectiveRange = regexp.MustCompile(`add effective_reynolds_range = .* or, in the workbench, `)
)

// InForm rewords a message for the workbench, with its forms' words for flags and keys.
// One about a case file keeps its keys.
func InForm(text string) string {
	if strings.Contains(text, ".toml") {
		return text
	}
	text = phrases.Replace(effectiveRange.ReplaceAllString(text, ""))
	text = inTheFile.ReplaceAllStringFunc(text, func(match string) string {
		return map[byte]string{'u': "in", 'U': "In"}[match[0]] + " the Case form"
	})
	return flagOrKey.ReplaceAllStringFunc(text, func(match string) string {
		parts := flagOrKey.FindStringSubmatch(match)
		if word, known := formWords[parts[2]]; known {
			return parts[1] + "“" + word + "”"
		}
		return match
	})
}
