#!/usr/bin/env bash
# The steps of action.yml: prepare, build and solve. Inputs come in environment variables, so that the shell never reads
# them as code.
set -euo pipefail
root="$(cd "$(dirname "$0")/.." && pwd)"

output() { printf '%s=%s\n' "$1" "$2" >>"$GITHUB_OUTPUT"; }
digest() { sha256sum | cut -c1-12; }

# tell shows a message of our own in the log and in the summary.
tell() {
	echo "::$1::$2"
	printf '**%s**\n\n' "$2" >>"$GITHUB_STEP_SUMMARY"
}

prepare() {
	local commit id workflow="${GITHUB_WORKFLOW_REF%%@*}"
	# A runner fetches an action without its Git history, so the version uses a hash of the files in place of the
	# commit. Without that hash, a new commit would reuse the results of the old one.
	commit="$(cd "$root" && find . \( -name .git -o -name outskirts-out \) -prune -o -type f -print0 |
		LC_ALL=C sort -z | xargs -0 sha256sum | digest)"
	output version "$(sed -n 's/^var release = "\(.*\)"$/\1/p' "$root/pipeline/version.go")+$commit"
	output go "$(sed -n 's/^go \([0-9]*\.[0-9]*\).*/\1.x/p' "$root/go.mod")"
	output program "$RUNNER_TEMP/outskirts-$commit/solve"
	output program-key "outskirts-program-$RUNNER_OS-$RUNNER_ARCH-$commit"

	# Caches are found by the start of their keys. All ids have one length, so none is the start of another.
	id="$(printf '%s\0' "${workflow##*/}" "$GITHUB_JOB" "$OUTSKIRTS_JOB" "$OUTSKIRTS_NAME" | digest)"
	output folder "outskirts-out/$id"
	output folder-prefix "outskirts-folder-$id-"
	output folder-key "outskirts-folder-$id-$GITHUB_RUN_ID-$GITHUB_RUN_ATTEMPT"
}

build() {
	CGO_ENABLED=0 GOWORK=off go build -C "$root" -buildvcs=false \
		-ldflags "-s -X outskirts/pipeline.release=$OUTSKIRTS_VERSION" -o "$OUTSKIRTS_PROGRAM" ./cmd/solve
}

# last_run identifies the run that the folder holds, if any.
last_run() { [ ! -f "$OUTSKIRTS_FOLDER/run.json" ] || digest <"$OUTSKIRTS_FOLDER/run.json"; }

solve() {
	local out="$OUTSKIRTS_FOLDER" flags=() status=0 before resume changed results
	case "$OUTSKIRTS_FORCE" in
	true) flags=(--force) ;;
	false | "") ;;
	*) tell error "The input force must be true or false." && exit 2 ;;
	esac

	before="$(last_run)"
	# Workflow commands are turned off while solve runs, so that the runner cannot mistake a name from the map for one.
	resume="$(head -c 32 /dev/urandom | digest)"
	echo "::stop-commands::$resume"
	"$OUTSKIRTS_PROGRAM" --out "$out" "${flags[@]}" -- "$OUTSKIRTS_JOB" 2>&1 || status=$?
	echo "::$resume::"
	if [ "$(last_run)" = "$before" ]; then
		tell error "Outskirts wrote no results, and ended with status $status. The log has the cause."
		exit $((status ? status : 1))
	fi

	changed="$(jq '.material' "$out/run.json")"
	output changed "$changed"
	if [ -z "$before" ]; then
		tell warning "No earlier run was found, so nothing was compared. This is the first run, or its cache is gone."
	fi
	# GitHub drops the whole of a summary that is over 1 MiB.
	LC_ALL=C awk '(size += length($0) + 1) > 1000000 { print "\nThe rest is in summary.md."; exit } { print }' \
		"$out/summary.md" >>"$GITHUB_STEP_SUMMARY"

	results="$(mktemp -d "$RUNNER_TEMP/outskirts-results-XXXXXX")"
	shopt -s nullglob
	cp "$out"/{report.html,summary.md,run.json,*.csv,*.geojson,*.gpkg} "$results"
	cp "$out/report.html" "$results/index.html"
	chmod -R a+rX "$results"
	output results "$results"
	exit "$status"
}

case "${1:-}" in
prepare) prepare ;;
build) build ;;
solve) solve ;;
*) echo "action.sh is run by action.yml; see docs/operations.md" >&2 && exit 2 ;;
esac
