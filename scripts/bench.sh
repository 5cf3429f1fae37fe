#!/usr/bin/env bash
# Measures Outskirts beside its peers on two cores, and prints one Markdown table.
#
#   scripts/bench.sh [ROW...]
#
# Rows: ingest solve unchanged release haul preset minutes haul-x4 export analyst roads grid planar
# randomized smooth stacked overlapping x10 jobs country country-preset spopt highs.
# The default is all but the last four.
# A time is the median wall time of RUNS rounds (default 3; country runs once), in which the
# commands take turns. Each timed run follows an untimed one of the same command, unless WARM=0.
# Memory is the highest peak. A peer with another score is a failure.
#
# It needs Linux, GNU time, osmium, and PYTHON (default /usr/bin/python3) with pyosmium and SciPy.
# The rows analyst and overlapping need OUTSKIRTS_TESTDATA, and release and country need the Git history.
# The rows spopt and highs need a PYTHON with spopt, CBC and highspy instead. They time only the search, with no untimed run.
# Made-up inputs stay in OUTSKIRTS_BENCH (default ~/.cache/outskirts-bench); delete them to have
# them made again.
set -euo pipefail
shopt -s inherit_errexit
export CGO_ENABLED=0 LC_ALL=C
data=$(realpath -m "${OUTSKIRTS_BENCH:-${XDG_CACHE_HOME:-$HOME/.cache}/outskirts-bench}")
jobs=${OUTSKIRTS_TESTDATA:+$(realpath -m "$OUTSKIRTS_TESTDATA")/expected/jobs}
python=${PYTHON:-/usr/bin/python3}
runs=${RUNS:-3}
cd "$(dirname "$0")/.."

note() { echo "bench.sh: $*" >&2; }
fail() { note "$@" && exit 1; }

# The commands that each row times. The others come from Go benchmarks.
declare -A needs=(
  [ingest]="ingest osmium" [solve]="solve osmium" [unchanged]="solve unchanged" [export]=""
  [analyst]="whole analyst" [roads]="" [grid]="" [planar]="planar scipy" [randomized]="randomized scipy"
  [x10]="x10 solve" [jobs]="x10 serial" [country]="country country-release" [country-preset]="country-preset"
  [smooth]="north plain-100000" [stacked]="stacked plain-10000" [overlapping]="wide-areas small-areas"
  [release]="solve preset release" [haul]="solve haul" [preset]="solve preset" [minutes]="preset minutes" [haul-x4]="haul haul-x4"
  [spopt]="" [highs]=""
)
(($#)) || set -- ingest solve unchanged release haul preset minutes haul-x4 export analyst roads grid planar randomized smooth stacked overlapping x10 jobs
[[ $runs =~ ^[1-9][0-9]*$ ]] || fail "RUNS is $runs; give a whole number above 0"
rows=() commands=()
for name in "$@"; do
  [[ $name && -v needs[$name] ]] || fail "no row is named $name; choose from ${!needs[*]}"
  if [[ $name =~ ^(analyst|overlapping)$ && ! -f $jobs/delaware-whole.yaml ]]; then
    note "skipping $name: set OUTSKIRTS_TESTDATA to the folder with expected/jobs/delaware-whole.yaml"
    continue
  fi
  rows+=("$name")
  for c in ${needs[$name]}; do
    [[ " ${commands[*]} " == *" $c "* ]] || commands+=("$c")
  done
done

[[ -x /usr/bin/time ]] || fail "/usr/bin/time is missing; install GNU time"
(($(nproc) <= 2)) || taskset -cp 0,1 $$ >/dev/null
mkdir -p "$data"
work=$(mktemp -d "$data/run.XXXXXX")
trap 'rm -rf "$work"' EXIT
go build -o "$work/bin/" ./cmd/ingest ./cmd/solve ./scripts/bench/mkdata
delaware="$(go list -m -f '{{.Dir}}' github.com/paulmach/osm)/testdata/delaware-latest.osm.pbf"
solve=$work/bin/solve

# made FILE ARGS... calls mkdata unless FILE is in the cache.
made() { [[ -f $data/$1 ]] || { note "making $1" && "$work/bin/mkdata" "${@:2}"; }; }

# released prints the path of release 0.1.0's solve, and builds it unless it is in the cache.
released() {
  if [[ ! -x $data/solve-0.1.0 ]]; then
    mkdir "$work/release" && git archive cb57a9b7686beb674e915442f03e1da0d5e30254 | tar -x -C "$work/release"
    go -C "$work/release" build -o "$data/solve-0.1.0" ./cmd/solve
  fi
  echo "$data/solve-0.1.0"
}

# measure NAME times one command, and adds its seconds and megabytes to a file of that name.
measure() {
  local out=$work/$1.out call
  case $1 in
    osmium) call=(osmium fileinfo -e "$delaware") ;;
    ingest | solve) call=("$work/bin/$1" "$delaware" --split 6 -o "$out") ;;
    haul | haul-x4)
      local extract=$delaware
      if [[ $1 == haul-x4 ]]; then
        extract=$data/delaware-x4.osm.pbf
        made delaware-x4.osm.pbf copies 4 "$delaware" "$extract"
      fi
      call=("$solve" "$extract" --split 6 --set 'truck={weight: 26, height: 4, width: 2.55}' --set 'haul={}' -o "$out")
      ;;
    minutes) call=("$solve" "$delaware" --split 6 --preset transfer-station --set haul.by=time -o "$out") ;;
    preset) call=("$solve" "$delaware" --split 6 --preset transfer-station -o "$out") ;;
    release) call=("$(released)" "$delaware" --split 6 -o "$out") ;;
    unchanged) call=("$solve" "$delaware" --split 6 -o "$work/solve.out") ;;
    whole) call=("$solve" "$jobs/delaware-whole.yaml" -o "$out") ;;
    analyst) call=("$python" scripts/bench/analyst.py "$jobs/../../data/osm/delaware.osm.pbf" "$jobs/delaware-sites.csv") ;;
    planar | randomized | scipy)
      made roads.gr dimacs 250000 "$data/roads"
      call=("$solve" "$data/roads.gr" --sites "$data/roads.csv" --algorithm "$1" -o "$out")
      [[ $1 != scipy ]] || call=("$python" scripts/bench/randomized.py "$data/roads.gr" "$data/roads.csv")
      ;;
    north | plain-100000 | stacked | plain-10000 | wide-areas | small-areas)
      local count=10000 extract=$delaware
      [[ $1 != north && $1 != plain-100000 ]] || count=100000
      [[ $1 != *-areas ]] || extract=$jobs/../../data/osm/malta.osm.pbf
      made "$1.csv" sites $count "${1%-10*}" "$extract" "$data/$1.csv"
      call=("$solve" "$extract" --sites "$data/$1.csv" -o "$out")
      ;;
    x10 | serial)
      made delaware-x10.osm.pbf copies 10 "$delaware" "$data/delaware-x10.osm.pbf"
      local cores=2
      [[ $1 == x10 ]] || cores=1
      call=(env GOMAXPROCS=$cores "$solve" "$data/delaware-x10.osm.pbf" --split 6 --jobs "$cores" -o "$out")
      ;;
    country*)
      made country.osm.pbf copies --buildings 100 "$delaware" "$data/country.osm.pbf"
      case $1 in
        country) call=("$solve" --memory 6GB) ;;
        country-release) call=("$(released)" --memory 12GB) ;;
        country-preset) call=("$solve" --memory 12GB --preset transfer-station) ;;
      esac
      call+=("$data/country.osm.pbf" --split 6 -o "$out")
      ;;
  esac
  # A virtual machine may give idle memory back to its host, and then be slow to get it again. Without a
  # first run, a command's time would depend on how much memory the one before it used.
  if [[ ${WARM:-1} == 1 && $1 != country* ]]; then
    rm -rf "$out"
    "${call[@]}" >/dev/null 2>&1 || true # the timed run reports any failure
  fi
  rm -rf "$out"
  sync -f "$work" # so that no command waits for the writes of the one before
  local start=$EPOCHREALTIME
  /usr/bin/time -f %M -o "$work/peak" "${call[@]}" >"$work/$1.stdout" 2>"$work/stderr" ||
    fail "${call[*]} failed: $(tail -n 5 "$work/stderr")"
  awk -v a="$start" -v b="$EPOCHREALTIME" '{ printf "%f %f\n", b - a, $1 * 1024 / 1e6 }' "$work/peak" >>"$work/$1.runs"
}

seconds() { sort -g "$work/$1.runs" | awk '{ t[NR] = $1 } END { print (t[int((NR + 1) / 2)] + t[int(NR / 2) + 1]) / 2 }'; }
megabytes() { sort -gk2 "$work/$1.runs" | awk 'END { print $2 }'; }
calc() { awk "BEGIN { printf \"$1\", ($2) }"; }
holds() { awk "BEGIN { exit !($1) }"; }
solved() { grep -c ' solved ' "$work/$1.stdout"; }
cost() { printf '%.3f s, %.0f MB' "$(seconds "$1")" "$(megabytes "$1")"; }

# agree OURS PEER RELATIVE ABSOLUTE fails unless both found the same best score.
agree() {
  local ours peer
  ours=$(grep -om1 '"score":[^,]*' "$work/$1.out/centers.geojson" | cut -d: -f2)
  peer=$(<"$work/$2.stdout")
  [[ $peer =~ ^[0-9][0-9.e+-]*$ ]] && holds "($ours - $peer) ^ 2 <= ($3 * $ours + $4) ^ 2" ||
    fail "$1 scores $ours, but $2 scores $peer; one of them is wrong"
}

# gobench PACKAGE PATTERN [FLAG...] runs a Go benchmark RUNS times, and metric UNIT gives its median.
gobench() { go test "$1" -run '^$' -bench "$2" -benchtime 1x -count "$runs" "${@:3}" >"$work/go" || fail "$(<"$work/go")"; }
metric() {
  awk -v unit="$1" '{ for (i = 2; i <= NF; i++) if ($i == unit) print $(i - 1) }' "$work/go" >"$work/metric.runs"
  [[ -s $work/metric.runs ]] || fail "the Go benchmark reports no $1: $(<"$work/go")"
  seconds metric
}

# line WORK OURS AGAINST RATIO adds a line to the table.
line() { echo "| $1 | $2 | $3 | $4 |" >>"$work/table"; }

# slower and faster WORK OURS PEER LABEL compare two commands.
slower() {
  line "$1" "$(cost "$2")" "$4: $(cost "$3")" "$(calc %.2f "$(seconds "$2") / $(seconds "$3")")× the time"
}
faster() {
  line "$1" "$(cost "$2")" "$4: $(cost "$3")" "$(calc %.2f "$(seconds "$3") / $(seconds "$2")")× faster"
}

# passes WORK GRAPH compares planar with one covering pass.
passes() {
  local n time
  gobench ./solver "^BenchmarkSolve$/^$2$/^planar$"
  n=$(metric passes) time=$(metric ns/op)
  line "$1" "$(calc %.3f "$time / 1e9") s" "One covering pass: $(calc %.3f "$time / 1e9 / $n") s" "$(calc %.1f "$n") passes"
}

# median PEER LABEL POINTS CANDIDATES FACILITIES compares solver/locate with a peer on one table of roads.
median() {
  local ours wall cpu answer round total peer_wall peer_cpu
  gobench ./solver/locate '^BenchmarkPeers$' -benchtime 1s -table "$work/costs" -demand "$3" -candidates "$4" -new "$5"
  ours=$(metric total) wall=$(metric ns/op) cpu=$(metric cpu-ns/op)
  for ((round = 1; round <= runs; round++)); do
    answer=$("$python" scripts/bench/median.py "$1" "$work/costs" "$5")
    read -r total peer_wall peer_cpu <<<"$answer"
    holds "($ours - $total) ^ 2 <= 1" || fail "solver/locate finds a total of $ours, but $1 finds $total; one of them is wrong"
    echo "$peer_wall" >>"$work/$1.runs" && echo "$peer_cpu" >>"$work/$1-cpu.runs"
  done
  line "$5 facilities, $3 points and $4 candidates" "$(calc %.4f "$wall / 1e9") s, $(calc %.4f "$cpu / 1e9") s of CPU" \
    "$2: $(calc %.1f "$(seconds "$1")") s, $(calc %.1f "$(seconds "$1-cpu")") s of CPU" \
    "$(calc %.0f "$(seconds "$1") * 1e9 / $wall")× faster, $(calc %.0f "$(seconds "$1-cpu") * 1e9 / $cpu")× by CPU"
}

row() {
  case $1 in
    ingest) slower 'Cold `ingest` of Delaware, three counties' ingest osmium '`osmium fileinfo -e`' ;;
    solve) slower 'Cold `solve` of Delaware, default rules' solve osmium '`osmium fileinfo -e`' ;;
    unchanged) faster 'The same when nothing has changed' unchanged solve 'Cold' ;;
    release)
      slower 'Cold `solve` of Delaware, default rules' solve release 'Release 0.1.0'
      slower 'With `--preset transfer-station`' preset release 'Release 0.1.0, default rules'
      ;;
    haul) slower 'With a truck, haul from the homes and the trade-off' haul solve 'Default rules' ;;
    preset) slower 'With `--preset transfer-station`' preset solve 'Default rules' ;;
    minutes) slower 'The preset by driving time' minutes preset 'By distance' ;;
    haul-x4) slower 'Four times Delaware, with a truck and haul' haul-x4 haul Delaware ;;
    export)
      gobench ./pipeline/internal/task '^BenchmarkExportShare$'
      line "The share of the regions' layers and maps, default rules" '' '' "$(calc %.0f "100 * $(metric export-share)")%"
      ;;
    analyst)
      agree whole analyst 5e-4 0.5
      faster 'The job `delaware-whole.yaml`' whole analyst 'pyosmium and SciPy'
      ;;
    roads)
      passes '`planar`, road-like graph of 10⁶ vertices' roads-1000000
      line 'All it allocates, which bounds its peak' "$(calc %.0f "$(metric allocated-B/vertex)") bytes a vertex" '' ''
      ;;
    grid) passes '`planar`, 500 × 500 grid' grid-250000 ;;
    planar | randomized)
      agree "$1" scipy 1e-9 0
      faster "\`$1\`, whole process, 250,000 vertices" "$1" scipy 'Randomized search on SciPy'
      ;;
    smooth) slower '100,000 sites in Delaware, more sensitive northward' north plain-100000 'Equally sensitive' ;;
    stacked) slower '10,000 sites at one position' stacked plain-10000 'Spread out' ;;
    overlapping) slower '10,000 site areas in Malta, 1 km wide' wide-areas small-areas 'Small ones' ;;
    x10) slower 'Ten times Delaware' x10 solve Delaware ;;
    jobs) faster 'Ten times Delaware, 30 regions, `--jobs 2`' x10 serial '`--jobs 1`, one thread' ;;
    spopt) median spopt 'spopt with CBC' 200 500 5 ;;
    highs) median highs 'HiGHS, dominated candidates dropped' 300 800 5 ;;
    country) slower "The country, $(solved country) regions solved, \`--memory 6GB\`" country country-release 'Release 0.1.0, `--memory 12GB`' ;;
    country-preset) line "The country with the preset, $(solved "$1") regions solved, \`--memory 12GB\`" "$(cost "$1")" '' '' ;;
  esac
}

for ((round = 1; round <= runs; round++)); do
  ((${#commands[@]} == 0)) || note "round $round of $runs: ${commands[*]}"
  for c in "${commands[@]}"; do
    [[ $c == country* && $round -gt 1 ]] || measure "$c"
  done
done
printf '| Work | Outskirts | Against | Ratio |\n|---|--:|--:|--:|\n' >"$work/table"
for name in "${rows[@]}"; do row "$name"; done
cat "$work/table"
