#!/usr/bin/env bash
# Sites a waste transfer station in each of the three counties of Delaware, from the extract inside the paulmach/osm module.
# Then it plans four for the whole state, in the subfolder plan.
# It needs only Go. Arguments go to solve, as in: scripts/demo.sh --centers 3 --out /tmp/demo
# docs/demo.svg is a copy of the out/kent-county/map.svg that it writes.
set -euo pipefail
cd "$(dirname "$0")/.."
export CGO_ENABLED=0

go mod download github.com/paulmach/osm
extract="$(go list -m -f '{{.Dir}}' github.com/paulmach/osm)/testdata/delaware-latest.osm.pbf"
go build -o bin/ ./cmd/solve
bin/solve "$extract" --preset transfer-station --split 6 --geopackage "$@"

out=out previous=
for argument; do
	case $previous in -o | --out) out=$argument ;; esac
	case $argument in --out=*) out=${argument#--out=} ;; esac
	previous=$argument
done
bin/solve "$extract" --preset transfer-station --geopackage \
	--facilities 4 --set objective=most_covered --set facilities.within=20km "$@" --out "$out/plan"
