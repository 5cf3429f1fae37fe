#!/usr/bin/env bash
# Builds static archives of every command, and their checksums. It needs Go, tar, gzip and zip.
#
#   scripts/release.sh [VERSION [FOLDER]]
#
# VERSION defaults to the source's own, and FOLDER to dist. TARGETS narrows the systems, as in
# TARGETS=linux/amd64.
set -euo pipefail
root="$(cd "$(dirname "$0")/.." && pwd)"
mkdir -p "${2:-$root/dist}"
dist="$(cd "${2:-$root/dist}" && pwd)"
cd "$root"
export CGO_ENABLED=0

version="${1:-$(sed -n 's/^var release = "\(.*\)"$/\1/p' pipeline/version.go)}"
version="${version#v}"
if [[ ! "$version" =~ ^[0-9A-Za-z][0-9A-Za-z.+-]*$ ]]; then
	echo "release.sh: \"$version\" is no version; give one such as 1.2.0" >&2
	exit 2
fi
targets="${TARGETS:-linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64}"
if [[ "$targets" = *windows* ]] && ! command -v zip >/dev/null; then
	echo "release.sh: the Windows archive needs zip; install it, or leave Windows out of TARGETS" >&2
	exit 1
fi

work="$(mktemp -d)"
trap 'rm -rf "$work"' EXIT

# The binaries contain their dependencies' code, so the archives must include those dependencies' licences.
go mod download
notices() {
	local module dir file
	go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' ./cmd/... | sort -u |
		while read -r module dir; do
			for file in "$dir"/{LICEN[CS]E,UNLICENSE,COPYING,NOTICE}*; do
				if [ -f "$file" ]; then
					printf '\n==== %s: %s\n\n' "$module" "${file##*/}"
					cat "$file"
				fi
			done
		done
}

# The files are listed by name, so that a user's own jobs and extracts in these folders are not shipped.
shipped=(README.md CHANGELOG.md CONTRIBUTING.md docs/*.md docs/*.svg configs/default.yaml
	configs/presets/{transfer-station,landfill,india-landfill}.yaml
	configs/example/{job.yaml,wells.csv,floodplain.geojson,parcels.csv,addresses.csv,census.csv,towns.csv,stations.csv}
	configs/schedule/{github-actions.yml,outskirts.service,outskirts-alert.service,outskirts.timer})

archives=()
for target in $targets; do
	name="outskirts_${version}_${target/\//_}"
	mkdir "$work/$name"
	(
		export GOOS="${target%/*}" GOARCH="${target#*/}"
		go build -trimpath -ldflags "-s -w -X outskirts/pipeline.release=$version" -o "$work/$name/" ./cmd/...
		notices >"$work/$name/THIRD-PARTY.txt"
	)
	tar -cf - "${shipped[@]}" | tar -C "$work/$name" -xf -
	if [[ "$target" = windows/* ]]; then
		archive="$name.zip"
		(cd "$work" && zip -qrX "$archive" "$name")
	else
		archive="$name.tar.gz"
		tar -C "$work" -czf "$work/$archive" "$name"
	fi
	mv "$work/$archive" "$dist/"
	archives+=("$archive")
	echo "$dist/$archive"
done

cd "$dist"
sum=(sha256sum)
command -v sha256sum >/dev/null || sum=(shasum -a 256)
"${sum[@]}" "${archives[@]}" >SHA256SUMS
echo "$dist/SHA256SUMS"
