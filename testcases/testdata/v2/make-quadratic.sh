#!/bin/sh
# How quadratic.h5.gz and quadratic.csv were made: sh make-quadratic.sh RODAS FOLDER
# It is a light copy, on a quadratic mesh. Never remake it.
set -eu
here=$(dirname "$(realpath "$0")")
rodas=$(realpath "$1")
cd "$2"
sed 's/^length = 1.0/length = 2.2/' "$here/../tiny.toml" >case.toml
"$rodas" new whole.h5 --case case.toml --mesh coarse
"$rodas" simulate whole.h5
"$rodas" basis whole.h5 --modes 8 --no-mesh-check
"$rodas" measure whole.h5 test-001 --name piv --noise 0.01
"$rodas" assimilate whole.h5 piv --name flow --method harmonic
"$rodas" sample whole.h5 flow --at "$here/../v1/points.csv" >quadratic.csv
"$rodas" copy whole.h5 quadratic.h5 --light
gzip -9n quadratic.h5
