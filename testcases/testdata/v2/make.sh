#!/bin/sh
# How project.h5.gz and the tables of values were made: sh make.sh RODAS FOLDER
# They stand for the files that users hold. Never remake them; give a new format a folder of its own.
set -eu
here=$(dirname "$(realpath "$0")")
rodas=$(realpath "$1")
cd "$2"
"$rodas" new project.h5 --case "$here/../v1/case.toml" --mesh coarse
"$rodas" simulate project.h5
"$rodas" basis project.h5 --modes 8
"$rodas" measure project.h5 test-001 --name drifting --cycles 4 --noise 0.01 --drift 0.02 --misplace 0.002,-0.001
"$rodas" assimilate project.h5 drifting --name tracked --method tracked --align
"$rodas" measure project.h5 test-001 --name snapshots --noise 0.01 --untimed
"$rodas" assimilate project.h5 snapshots --name untimed
"$rodas" dmd project.h5 drifting
"$rodas" study project.h5 --like snapshots
for item in tracked untimed test-001; do
	"$rodas" sample project.h5 $item --at "$here/../v1/points.csv" >$item.csv
done
gzip -9n project.h5
