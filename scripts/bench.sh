#!/usr/bin/env bash
# Measures Outskirts on two cores, and prints each figure beside its target as Markdown.
#
#   scripts/bench.sh [PART...]
#
#   delaware    Delaware's jobs, against commit d7c7587 and osmium
#   solvers     planar and randomized, against that commit and SciPy
#   scenarios   The cost of scenarios
#   people      The cost of rings of people, and of the objectives clearest and fewest_people
#   tenfold     Ten times the regions of Delaware; ten times the demand, parcels, facilities and scenarios
#               of the Isle of Man, which is small enough that they take most of the time
#   country     COPIES (default 100) of Delaware with the preset, against that commit; about 11 minutes a round
#   spopt highs solver/locate against these peers
#
# The default is the first five. A time is the median of RUNS rounds (default 7), in which the commands
# of a part take turns. Memory is the highest peak. A peer with another answer is a failure.
#
# It needs Linux, GNU time, osmium, the Git history, and PYTHON (default /usr/bin/python3) with SciPy, or with
# spopt, CBC and highspy for those peers. The parts delaware, people and tenfold need OUTSKIRTS_TESTDATA.
# Made-up inputs and the earlier build stay in OUTSKIRTS_BENCH (default ~/.cache/outskirts-bench).
set -euo pipefail
shopt -s inherit_errexit
export CGO_ENABLED=0 LC_ALL=C
data=$(realpath -m "${OUTSKIRTS_BENCH:-${XDG_CACHE_HOME:-$HOME/.cache}/outskirts-bench}")
outside=$(realpath -m "${OUTSKIRTS_TESTDATA:-.}/data")
precincts=$outside/gis/DE_precincts.zip island=$outside/osm/isle-of-man.osm.pbf
python=${PYTHON:-/usr/bin/python3} runs=${RUNS:-7} copies=${COPIES:-100} earlier=d7c7587
cd "$(dirname "$0")/.."

note() { echo "bench.sh: $*" >&2; }
fail() { note "$@" && exit 1; }

part_delaware() {
  WARM=1 rounds osmium old-default default old-preset preset study
  compare "Delaware's counties, default rules" default old-default "$earlier with \`presume_homes=true\`" 1
  compare 'The same with `transfer-station`' preset old-preset $earlier 0.8
  compare 'One region, the preset, precincts as demand and people, by time, 5 facilities' study old-preset "$earlier, preset" 2.5
  compare 'Default rules' default osmium '`osmium fileinfo -e`'
  estimate 'Default rules' default
  estimate 'The preset' preset
  estimate 'One region, 5 facilities' study
}

part_solvers() {
  WARM=1 rounds old-planar planar old-randomized randomized scipy
  for name in planar randomized; do
    agree "$name" "$(grep -om1 '"score":[^,]*' "$work/$name.out/centers.geojson" | cut -d: -f2)" SciPy "$(<"$work/scipy.stdout")"
    compare "\`$name\`, 250,000 vertices" $name old-$name $earlier 1
    compare 'The same' $name scipy 'Randomized search on SciPy'
  done
  estimate '`planar`' planar
}

part_scenarios() {
  rounds preset setbacks hauls robustness
  compare 'Ten values of one setback' setbacks preset 'The preset' 4 1.5
  compare 'Ten haul limits' hauls preset 'The preset' 1.5 1.5
  compare '`--robustness`' robustness preset 'The preset' 10 1.5
}

part_people() {
  rounds nobody preset rings clearest fewest_people
  compare 'Rings of homes' preset nobody 'The preset without rings' 1.1
  compare 'Rings of people from the precincts' rings nobody 'The preset without rings' 1.1
  compare '`clearest`' clearest preset 'The preset' 2
  compare '`fewest_people`, from the precincts' fewest_people preset 'The preset' 2
}

part_tenfold() {
  rounds regions-{3,30,300} demand-{20000,200000} planned-{250,2500} parcels-{1000,10000} facilities-{3,30} scenarios-{5,50}
  compare '300 regions of Delaware' regions-{300,30} '30 regions' 12
  compare 'The same' regions-{300,3} '3 regions'
  compare '200,000 points of demand, ranked centers' demand-{200000,20000} '20,000 points' 12
  compare '2,500 points of demand, 5 facilities' planned-{2500,250} '250 points' 12
  compare '10,000 parcels' parcels-{10000,1000} '1,000 parcels' 12
  compare '30 facilities' facilities-{30,3} '3 facilities' 12
  compare '50 scenarios' scenarios-{50,5} '5 scenarios' 12
}

part_country() {
  rounds country old-country
  compare "The country with the preset, $(grep -c ' solved ' "$work/country.stdout") regions solved, \`--memory 7300MB\`" \
    country old-country "$earlier, \`--memory 12GB\`" 1
  line 'Its peak memory' "$(megabytes country) MB" '' '' '' "$(target "$(megabytes country)" 7000 ' MB')"
  estimate 'The country' country "$(megabytes country)" # its peak lies in the ingest
}

part_spopt() { median spopt 'spopt with CBC' 200 500 5; }
part_highs() { median highs 'HiGHS, dominated candidates dropped' 300 800 5; }

# define NAME sets the array `call` to the command of that name, and makes its inputs. A name that starts with old- runs
# the earlier commit, and one that starts with ingest- runs only the ingest.
define() {
  local name=${1#old-} n=${1##*-} solve=$work/bin/solve
  [[ $1 != old-* ]] || solve=$(built_earlier)
  [[ $1 != ingest-* ]] || solve=$work/bin/ingest name=${1#ingest-}
  local whole=("$solve" -o "$work/$1.out" "$delaware" --preset transfer-station)
  local small=("${whole[@]:0:3}" "$island" --preset transfer-station)
  local preset=("${whole[@]}" --split 6) census="{file: '$precincts', amount: POPULATION}"
  case $name in
    osmium) call=(osmium fileinfo -e "$delaware") ;;
    default) call=("${whole[@]:0:4}" --split 6 --set presume_homes=true) ;;
    preset) call=("${preset[@]}") ;;
    study) call=("${whole[@]}" --set "haul.from=$census" --set "people.from=$census" --set haul.by=time --facilities 5) ;;
    planar | randomized | scipy)
      [[ -f $data/roads.gr ]] || "$work/bin/mkdata" dimacs 250000 "$data/roads"
      call=("${whole[@]:0:3}" "$data/roads.gr" --sites "$data/roads.csv" --algorithm "$name")
      [[ $name != scipy ]] || call=("$python" scripts/bench/randomized.py "$data/roads.gr" "$data/roads.csv")
      ;;
    setbacks) call=("${preset[@]}" --vary "sites.home.setback=$(seq -s, 105 50 555)") ;;
    hauls) call=("${preset[@]}" --vary "haul.max_ratio=$(seq -s, 1.06 0.06 1.61)") ;;
    robustness) call=("${preset[@]}" --robustness) ;;
    nobody) call=("${preset[@]}" --set people=off) ;;
    rings) call=("${preset[@]}" --set "people.from=$census") ;;
    clearest) call=("${preset[@]}" --set objective=clearest) ;;
    fewest_people) call=("${preset[@]}" --set "people.from=$census" --set objective=fewest_people) ;;
    regions-*) call=("${whole[@]}" --set "regions.1.split={file: '$(made regions "$n" "$delaware" csv)', name: name}") ;;
    demand-*) call=("${small[@]}" --set "haul.from={file: '$(made points "$n" "$island" csv)'}") ;;
    planned-*) call=("${small[@]}" --set "haul.from={file: '$(made points "$n" "$island" csv)'}" --facilities 5) ;;
    parcels-*) call=("${small[@]}" --assess "$(made parcels "$n" "$island" csv)") ;;
    facilities-*) call=("${small[@]}" --facilities "$n") ;;
    scenarios-*) call=("${small[@]}" --vary "sites.home.setback=$(seq -s, 105 $((250 / n)) 354)") ;;
    country)
      call=("${whole[@]:0:3}" "$(made copies "$copies" "$delaware" osm.pbf --buildings)" --preset transfer-station --split 6 --memory 7300MB)
      [[ $1 != old-* ]] || call+=(--memory 12GB)
      ;;
  esac
}

# made KIND N EXTRACT EXTENSION [FLAG] prints the path of an input, and makes it unless it is there.
made() {
  local file=$data/$1-$2.$4
  [[ -f $file ]] || { note "making $file" && "$work/bin/mkdata" "${@:5}" "$1" "$2" "$3" "$file" >&2; }
  echo "$file"
}

built_earlier() {
  if [[ ! -x $data/solve-$earlier ]]; then
    note "building $earlier"
    mkdir "$work/earlier" && git archive $earlier | tar -x -C "$work/earlier"
    go -C "$work/earlier" build -o "$data/solve-$earlier" ./cmd/solve
  fi
  echo "$data/solve-$earlier"
}

# rounds NAME... runs the commands by turns. Each run adds its wall time, CPU time and megabytes to NAME.runs.
rounds() {
  local round name call start
  rm -rf "$work"/*.runs "$work"/*.out
  for ((round = 1; round <= runs; round++)); do
    note "round $round of $runs: $*"
    for name in "$@"; do
      define "$name"
      # A virtual machine may give idle memory back to its host, and then be slow to get it again. Without an
      # untimed first run, a short command's time would depend on how much memory the one before it used.
      [[ ! -v WARM || $name == scipy ]] || "${call[@]}" >/dev/null 2>&1 || true # the timed run reports any failure
      rm -rf "$work/$name.out"
      sync -f "$work" # so that no command waits for the writes of the one before
      start=$EPOCHREALTIME
      /usr/bin/time -f '%U %S %M' -o "$work/time" "${call[@]}" >"$work/$name.stdout" 2>"$work/stderr" ||
        fail "${call[*]} failed: $(tail -n 5 "$work/stderr")"
      awk -v a="$start" -v b="$EPOCHREALTIME" '{ printf "%f %f %.0f\n", b - a, $1 + $2, $3 * 1024 / 1e6 }' "$work/time" >>"$work/$name.runs"
    done
  done
}

middle() { sort -g | awk '{ t[NR] = $1 } END { if (!NR) exit 1; print (t[int((NR + 1) / 2)] + t[int(NR / 2) + 1]) / 2 }'; }
wall() { cut -d' ' -f1 "$work/$1.runs" | middle; }
cpu() { cut -d' ' -f2 "$work/$1.runs" | middle; }
megabytes() { cut -d' ' -f3 "$work/$1.runs" | sort -g | tail -n 1; }
calc() { awk "BEGIN { printf \"$1\", ($2) }"; }
holds() { awk "BEGIN { exit !($1) }"; }
cost() { printf '%.2f s, %d MB' "$(wall "$1")" "$(megabytes "$1")"; }
target() { if holds "$1 <= $2"; then echo "$2$3: met"; else echo "$2$3: **missed**"; fi; }
agree() { holds "($2 - $4) ^ 2 <= (1e-9 * $2) ^ 2" || fail "$1 finds $2, but $3 finds $4; one of them is wrong"; }
line() { printf '| %s | %s | %s | %s | %s | %s |\n' "$@"; }

# compare WORK NAME OTHER LABEL [TIME [MEMORY]] prints a line of the table. TIME and MEMORY are the highest ratios that
# meet the target.
compare() {
  local time memory goal
  time="$(wall "$2") / $(wall "$3")" memory="$(megabytes "$2") / $(megabytes "$3")"
  goal=${5:+$(target "$time" "$5" ×)}${6:+; memory $(calc %.2f "$memory")× of $(target "$memory" "$6" ×)}
  line "$1" "$(cost "$2")" "$4: $(cost "$3")" "$(calc %.2f "$time")×" "$(calc %.2f "$(cpu "$2") / $(cpu "$3")")×" "$goal"
}

# estimate WORK NAME [PEAK] compares the estimated memory of an ingest with its peak in megabytes. Without PEAK it measures
# that in one run. A tiny budget makes the ingest state its estimate.
estimate() {
  local call stated size unit ratio goal=met peak=${3:-}
  set -- "$1" "ingest-$2"
  [[ -n $peak ]] || { runs=1 rounds "$2" && peak=$(megabytes "$2"); }
  define "$2" && rm -rf "$work/$2.out"
  exec 3< <(exec "${call[@]}" --memory 10MB 2>&1)
  stated=$(grep -m1 -oP '^ingest .* may need \K[0-9.]+ [MG]B' <&3) || fail "${call[*]} states no estimate"
  kill -KILL $! && wait $! 2>/dev/null || true
  read -r size unit <<<"$stated"
  [[ $unit == MB ]] || size=$(calc %.0f "1000 * $size")
  ratio=$(calc %.2f "$size / $peak")
  holds "0.5 <= $ratio && $ratio <= 1.5" || goal='**missed**'
  line "$1: estimated memory of the ingest" "$size MB" "The peak: $peak MB" "$ratio×" '' "0.5× to 1.5×: $goal"
}

# median PEER LABEL POINTS CANDIDATES FACILITIES compares the search of solver/locate with a peer's, on one table of roads.
median() {
  local round answer total
  go test ./solver/locate -run '^$' -bench '^BenchmarkPeers$' -count "$runs" -table "$work/costs" -demand "$3" -candidates "$4" -new "$5" >"$work/go" ||
    fail "$(<"$work/go")"
  for ((round = 1; round <= runs; round++)); do
    answer=$("$python" scripts/bench/median.py "$1" "$work/costs" "$5")
    total=$(metric total)
    holds "($total - ${answer%% *}) ^ 2 <= 1" || fail "solver/locate finds $total, but $1 finds ${answer%% *}; one of them is wrong"
    echo "${answer#* }" >>"$work/$1.runs"
  done
  line "$5 facilities, $3 points and $4 candidates" "$(calc %.4f "$(metric ns/op) / 1e9") s" "$2: $(calc %.1f "$(wall "$1")") s" \
    "1/$(calc %.0f "$(wall "$1") * 1e9 / $(metric ns/op)")" "1/$(calc %.0f "$(cpu "$1") * 1e9 / $(metric cpu-ns/op)")" ''
}
metric() { awk -v unit="$1" '{ for (i = 2; i <= NF; i++) if ($i == unit) print $(i - 1) }' "$work/go" | middle; }

(($#)) || set -- delaware solvers scenarios people tenfold
[[ $runs$copies =~ ^[0-9]+$ ]] && ((runs > 0 && copies > 0)) || fail "RUNS and COPIES must be whole numbers above 0"
for part in "$@"; do
  declare -F "part_$part" >/dev/null || fail "no part is named $part; choose from $(compgen -A function part_ | cut -c6- | xargs)"
  [[ ! $part =~ ^(delaware|people|tenfold)$ || -f $precincts ]] || fail "$part needs the outside data; set OUTSKIRTS_TESTDATA, or name other parts"
done
[[ -x /usr/bin/time ]] || fail "/usr/bin/time is missing; install GNU time"
(($(nproc) <= 2)) || taskset -cp 0,1 $$ >/dev/null
mkdir -p "$data"
work=$(mktemp -d "$data/run.XXXXXX")
trap 'rm -rf "$work"' EXIT
go build -o "$work/bin/" ./cmd/ingest ./cmd/solve ./scripts/bench/mkdata
delaware="$(go list -m -f '{{.Dir}}' github.com/paulmach/osm)/testdata/delaware-latest.osm.pbf"

printf '| Work | Outskirts | Against | Ratio | By CPU time | Target |\n|---|--:|--:|--:|--:|---|\n' >"$work/table"
for part in "$@"; do
  "part_$part" >"$work/part"
  (($# == 1)) || cat "$work/part" >&2 # so that a later failure loses nothing
  cat "$work/part" >>"$work/table"
done
cat "$work/table"
