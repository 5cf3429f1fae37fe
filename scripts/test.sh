#!/usr/bin/env bash
# Runs every test. It needs only Go: a test that wants an outside program, or the data that
# OUTSKIRTS_TESTDATA names, skips without it. Arguments go to go test; -v shows the reasons for skips.
set -euo pipefail
cd "$(dirname "$0")/.."
export CGO_ENABLED=0

status=0
go test -timeout 30m "$@" ./... || status=$?

# go test shows no skips without -v, so a run that lacked the data would look complete.
if [ -z "${OUTSKIRTS_TESTDATA:-}" ]; then
	echo
	echo "SKIPPED: the tests that need outside data, because OUTSKIRTS_TESTDATA is not set. See CONTRIBUTING.md."
fi
if [ -z "${OUTSKIRTS_REQUIRE_TOOLS:-}" ]; then
	echo "Tests that need a program that is not installed were skipped, if there were any; -v names them."
fi
exit "$status"
