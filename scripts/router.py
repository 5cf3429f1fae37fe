"""Compare haul and the distance to a main road with pgRouting's routes, by distance and by time.

    pg_virtualenv -t python3 scripts/router.py bin/solve EXTRACT.osm.pbf [--ferries] [--seed N]

It needs Debian's osmium-tool and postgresql-15-pgrouting. osmium reads the roads, PostGIS measures them, and
the rules are those of "Travel" in docs/model.md for a job without `truck`. Demand and places are random nodes
of ordinary roads. It prints each miss and the worst relative difference of each figure, and fails if there was a miss.
"""

import argparse
import csv
import json
import random
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from statistics import fmean
from typing import NamedTuple
from xml.etree import ElementTree

DEMAND, PLACES = 30, 12
# The minutes of shortest routes may differ a little: routes can tie, and Outskirts gives a segment that is drawn twice
# one speed for both directions.
TOLERANCE, TIED_TOLERANCE = 1e-6, 0.005
SPEEDS = {
    "motorway": 80, "trunk": 70, "primary": 60, "secondary": 50, "tertiary": 40,
    "motorway_link": 45, "trunk_link": 40, "primary_link": 35, "secondary_link": 30, "tertiary_link": 25,
    "unclassified": 30, "residential": 25, "living_street": 10, "service": 15, "road": 15,
}  # fmt: skip
SLOW = 15
MAIN = ("motorway", "trunk", "primary", "secondary")
ORDINARY = ("primary", "secondary", "tertiary", "unclassified", "residential")
# A road with one of these keys may not allow an entrance, so a place on it would be measured from elsewhere.
UNUSUAL = {"bridge", "tunnel", "area", "motorroad", "access", "vehicle", "motor_vehicle", "motorcar", "goods", "hgv"}
Tags = dict[str, str]


class Arc(NamedTuple):
    way: int
    source: int
    target: int
    line: str
    speed: float  # km/h
    duration: float  # minutes for the whole way, or 0
    kind: str  # the highway value, or "ferry"
    ordinary: bool


def run(*command: str | Path, stdin: str = "") -> str:
    return subprocess.run(command, input=stdin, stdout=subprocess.PIPE, text=True, check=True).stdout


def sql(query: str) -> list[list[str]]:
    return list(csv.reader(run("psql", "-qtX", "--csv", "-v", "ON_ERROR_STOP=1", stdin=query).splitlines()))


def speed(tags: Tags) -> float:
    usual = SLOW if tags.get("area") == "yes" else SPEEDS[tags["highway"]]
    for key in "maxspeed:hgv", "maxspeed":
        found = re.findall(r"(?:^|;) *([1-9][\d.]*) *(mph)?", tags.get(key, ""))
        if found:
            return min(usual, *(float(number) * (1.609344 if mph else 1) for number, mph in found))
    return usual


def takes_cars(tags: Tags) -> bool:
    for key in "hgv", "motorcar", "motor_vehicle", "vehicle":
        if key in tags and (key, tags[key]) != ("hgv", "no"):
            return tags[key] not in ("no", "private")
    return tags.get("access") not in ("no", "private") and not {"foot", "bicycle"} & tags.keys()


def duration(tags: Tags) -> float:
    """Read 45, 00:45, 0:45:00 or PT45M as minutes."""
    text = tags.get("duration", "")
    match = re.fullmatch(r"(?:(\d+):)?(\d+)(?::(\d+))?", text)
    match = match or re.fullmatch(r"PT(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)S)?", text)
    return sum(int(part) * unit for part, unit in zip(match.groups("0"), (60, 1, 1 / 60))) if match else 0


def arcs(extract: Path, ferries: bool, folder: Path) -> Iterator[Arc]:
    """Yield an arc for each two consecutive nodes of a way, in each direction that a truck may drive."""
    wanted = ["w/highway=" + ",".join(SPEEDS)] + ["w/route=ferry"] * ferries
    run("osmium", "tags-filter", extract, *wanted, "-o", folder / "roads.osm")
    root = ElementTree.parse(folder / "roads.osm").getroot()
    at = {int(n.attrib["id"]): f"{n.attrib['lon']} {n.attrib['lat']}" for n in root.iter("node")}
    for way in root.iter("way"):
        tags = {t.attrib["k"]: t.attrib["v"] for t in way.iter("tag")}
        nodes = [int(n.attrib["ref"]) for n in way.iter("nd")]
        kind = tags["highway"] if tags.get("highway") in SPEEDS else "ferry"
        if kind == "ferry" and not takes_cars(tags):
            continue
        implied = kind == "motorway" or tags.get("junction") in ("roundabout", "circular")
        oneway = tags.get("oneway:hgv", tags.get("oneway", "yes" if implied else "no"))
        pairs = [] if oneway in ("-1", "reverse") else list(pairwise(nodes))
        pairs += [] if oneway in ("yes", "true", "1") else list(pairwise(reversed(nodes)))
        pace = (SLOW, duration(tags) * all(n in at for n in nodes)) if kind == "ferry" else (speed(tags), 0)
        ordinary = kind in ORDINARY and UNUSUAL.isdisjoint(tags)
        for u, v in pairs:
            if u in at and v in at:
                yield Arc(int(way.attrib["id"]), u, v, f"LINESTRING({at[u]}, {at[v]})", *pace, kind, ordinary)


def load(network: Iterator[Arc]) -> dict[int, list[str]]:
    """Fill the table arc. Return the lon and lat of the nodes of ordinary roads in the largest strong component."""
    rows = "".join("\t".join(map(str, arc)) + "\n" for arc in network)
    nodes = sql(f"""
        CREATE EXTENSION pgrouting CASCADE;
        CREATE TABLE raw (way int8, source int8, target int8, line geometry, speed float8, duration float8,
            kind text, ordinary bool);
        COPY raw FROM STDIN;\n{rows}\\.
        CREATE TABLE arc AS SELECT row_number() OVER () id, *, CASE WHEN duration = 0 THEN m / speed * 0.06
            ELSE duration * m / sum(m) OVER (PARTITION BY way) * (1 + two_way::int) END AS min
            FROM (SELECT *, ST_Length(line::geography) m,
                (way, target, source) IN (SELECT way, source, target FROM raw WHERE duration > 0) two_way FROM raw) r;
        CREATE TABLE part AS SELECT * FROM pgr_strongComponents('SELECT id, source, target, m AS cost FROM arc');
        ANALYZE;
        SELECT DISTINCT node, ST_X(ST_StartPoint(line)), ST_Y(ST_StartPoint(line)) FROM arc JOIN part ON node = source
            WHERE ordinary AND component = (SELECT mode() WITHIN GROUP (ORDER BY component) FROM part) ORDER BY 1;""")
    return {int(node): position for node, *position in nodes}


def reference(demand: dict[int, int], places: list[int], by: str) -> dict[int, dict[str, float]]:
    """Return pgRouting's figures for each place."""
    points, ends = f"ARRAY{list(demand)}::int8[]", f"ARRAY{places}::int8[]"
    cost = "m" if by == "distance" else "min"
    # Of a segment that is drawn twice, the quicker copy counts.
    edges = f"'SELECT DISTINCT ON (source, target) id, source, target, {cost} AS cost FROM arc ORDER BY 2, 3, min'"
    hauls = sql(f"""
        SELECT place, point, sum(m) / 2, sum(min) / 2 FROM (
            SELECT end_vid place, start_vid point, edge FROM pgr_dijkstra({edges}, {points}, {ends})
            UNION ALL SELECT start_vid, end_vid, edge FROM pgr_dijkstra({edges}, {ends}, {points})
        ) steps JOIN arc ON id = edge GROUP BY 1, 2""")
    # Node 0 stands for all main roads.
    edges = f"""$$SELECT id, source, target, m AS cost, -1 reverse_cost FROM arc WHERE kind <> 'ferry' UNION ALL
        SELECT 0, 0, unnest(ARRAY[source, target]), 0, 0 FROM arc WHERE split_part(kind, '_', 1) IN {MAIN}$$"""
    mains = sql(f"""
        SELECT start_vid + end_vid, avg(agg_cost) FROM (SELECT * FROM pgr_dijkstraCost({edges}, {ends}, 0)
        UNION ALL SELECT * FROM pgr_dijkstraCost({edges}, 0, {ends})) drives GROUP BY 1 HAVING count(*) = 2""")
    figures: dict[int, dict[str, float]] = {place: {} for place in places}
    for place, metres in mains:
        figures[int(place)]["main_road_m"] = float(metres)
    for node in places:
        for column, unit in (2, "m"), (3, "min"):
            haul = {int(row[1]): float(row[column]) for row in hauls if int(row[0]) == node}
            figures[node][f"haul_mean_{unit}"] = fmean([haul[point] for point in demand], list(demand.values()))
            figures[node][f"haul_longest_{unit}"] = max(haul.values())
    return figures


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("solve", type=Path)
    parser.add_argument("extract", type=Path)
    parser.add_argument("--ferries", action="store_true")
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    rng, misses = random.Random(args.seed), 0
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        at = load(arcs(args.extract, args.ferries, folder))
        nodes = rng.sample(list(at), DEMAND + PLACES)
        demand, places = {node: rng.randint(1, 100) for node in nodes[:DEMAND]}, nodes[DEMAND:]
        rows = [f"{','.join(at[node])},{amount}\n" for node, amount in demand.items()]
        (folder / "demand.csv").write_text("lon,lat,amount\n" + "".join(rows))
        origin = {"file": "demand.csv", "amount": "amount"}
        for by in "distance", "time":
            job = {
                "regions": [{"source": str(args.extract.resolve())}],
                "output": str(folder / by),
                "max_main_road": "1000 km",
                "tradeoff": 0,
                "haul": {"from": origin, "scope": "source", "by": by, "ferries": args.ferries},
                "assess": [{"lon": float(at[n][0]), "lat": float(at[n][1]), "name": str(n)} for n in places],
            }
            (folder / "job.yaml").write_text(json.dumps(job))
            run(args.solve.resolve(), folder / "job.yaml")
            features = json.loads((folder / by / "assessed.geojson").read_text())["features"]
            ours = {int(f["properties"]["name"]): f["properties"] for f in features}
            worst: dict[str, float] = {}
            for node, figures in reference(demand, places, by).items():
                for key, want in figures.items():
                    got = ours[node][key]
                    error = float("inf") if got is None else abs(got - want) / max(want, 1)
                    worst[key] = max(worst.get(key, 0), error)
                    if error > (TIED_TOLERANCE if by == "distance" and key.endswith("_min") else TOLERANCE):
                        misses += 1
                        print(f"by {by}, node {node}: {key} is {got}, and {want:.3f} in pgRouting")
            print(f"worst by {by}:", ", ".join(f"{key} {error:.1e}" for key, error in sorted(worst.items())))
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
