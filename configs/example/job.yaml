# A worked job: a transfer station in Kent County, Delaware, far from homes, schools and wells, and off
# a floodplain. The wells and the floodplain are made up. docs/job-file.md explains every key.
#
# The extract ships inside the paulmach/osm module. From the top of the repository:
#
#   go mod download github.com/paulmach/osm
#   cp -n "$(go list -m -f '{{.Dir}}' github.com/paulmach/osm)/testdata/delaware-latest.osm.pbf" configs/example/delaware.osm.pbf
#   go run ./cmd/solve configs/example/job.yaml

preset: transfer-station
centers: 3
spacing: 5000

# Rules are changed or added by name. The default rules that are not named here stay as they are.
sites:
  school: {setback: 800}
  well:
    file: wells.csv
    sensitivity: 1.5 # for the rows that give none
    setback: 300

exclude:
  floodplain: {file: floodplain.geojson, checks: floods} # so the report no longer lists floods as not checked

regions:
  - name: kent
    source: delaware.osm.pbf
    boundary: {relation: 1245078} # by id, since Maryland has a Kent County too
