#!/bin/sh
# How unsettled.h5.gz, kalman.csv and solver.csv were made: sh make-unsettled.sh RODAS FOLDER
# It is a light copy, whose runs were never taken to settle. Never remake it.
set -eu
here=$(dirname "$(realpath "$0")")
rodas=$(realpath "$1")
cd "$2"
cat >case.toml <<'END'
fluid = { density = 1, viscosity = 1e-3 }
reference = { length = 0.1 }
training = { runs = 2, reynolds_range = [110, 130], duration = 16, spacing = 0.4 }
test = { reynolds = [120] }
sampling = { per_cycle = 6.3, cycles = 3 }
sensors = { x = [0.3, 0.7], y = [0.06, 0.34], nx = 6, ny = 4 }
solver = { time_step = 0.1, settled = 1e-9, max_time = 25 }
END
"$rodas" new whole.h5 --case case.toml --mesh coarse
"$rodas" simulate whole.h5
"$rodas" basis whole.h5 --modes 8 --no-mesh-check
"$rodas" measure whole.h5 test-001 --name piv --noise 0.01
for method in kalman solver; do
	"$rodas" assimilate whole.h5 piv --name $method --method $method
	"$rodas" sample whole.h5 $method --at "$here/../v1/points.csv" >$method.csv
done
"$rodas" copy whole.h5 unsettled.h5 --light
gzip -9n unsettled.h5
