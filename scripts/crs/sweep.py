"""Compare geo/crs with PROJ on every EPSG and ESRI system, in three dialects of WKT.

Run it from the repository's root. It needs Debian's python3-gdal and python3-pyproj, prints each
miss and then the totals, and fails if there was a miss.
"""

import json
import subprocess
import sys
from collections import Counter
from functools import cache
from typing import NamedTuple

import numpy as np
from osgeo import gdal, osr
from pyproj import Geod

DIALECTS = ("WKT1_GDAL", "WKT1_ESRI", "WKT2_2019")
LIMITS_M = {"projection": 0.01, "to WGS84": 2.0}
GRID = 9
GEOD = Geod(ellps="WGS84")


class Answer(NamedTuple):
    error: str
    unsupported: bool
    points: np.ndarray


def ask(converter: "subprocess.Popen[str]", text: str, points: np.ndarray) -> Answer:
    assert converter.stdin and converter.stdout
    print(json.dumps({"Text": text, "Points": points.tolist()}), file=converter.stdin, flush=True)
    answer = json.loads(converter.stdout.readline())
    return Answer(answer["Error"], answer["Unsupported"], np.array(answer["Points"] or []))


def load(code: str) -> osr.SpatialReference:
    system = osr.SpatialReference()
    system.SetFromUserInput(code)
    system.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return system


def transform(transformation: osr.CoordinateTransformation, points: np.ndarray) -> np.ndarray:
    # An infinite time means no epoch. The default, the year 0, adds 2,000 years of continental drift.
    return np.array(transformation.TransformPoints([(x, y, 0, np.inf) for x, y in points.tolist()]))[:, :2]


@cache
def to_wgs84(base_wkt: str) -> osr.CoordinateTransformation | None:
    return osr.CreateCoordinateTransformation(load(base_wkt), load("EPSG:4326"))


def reference(code: str, area: osr.AreaOfUse) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """Return a grid over the area in the system's coordinates, and where PROJ puts its points."""
    system = load(code)
    if system.IsCompound():
        system.StripVertical()
    system.DemoteTo2D()
    base = system.CloneGeogCS()
    for each in system, base:
        each.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    west, east = area.west_lon_degree, area.east_lon_degree
    lon, lat = np.meshgrid(
        np.linspace(west, east + 360 * (east < west), GRID),
        np.linspace(area.south_lat_degree, area.north_lat_degree, GRID),
    )
    grid = np.column_stack((np.where(lon > 180, lon - 360, lon).ravel(), lat.ravel()))
    in_base = grid * np.radians(1) / base.GetAngularUnits()
    points = transform(osr.CoordinateTransformation(base, system), in_base)
    on_map = np.isfinite(points).all(axis=1)
    wants = {"projection": grid[on_map]}
    if shift := to_wgs84(base.ExportToWkt(["FORMAT=WKT2_2019"])):
        wants["to WGS84"] = transform(shift, in_base[on_map])
    else:
        print(code, "has no transformation to WGS84 in PROJ", flush=True)
    return points[on_map], wants


def distance(got: np.ndarray, want: np.ndarray) -> float:
    if got.shape != want.shape or len(want) == 0:
        return np.inf
    return float(np.nan_to_num(GEOD.inv(*got.T, *want.T)[2], nan=np.inf).max())


def main() -> int:
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    counts: Counter[str] = Counter()
    worst = dict.fromkeys(LIMITS_M, (0.0, ""))
    command = ["go", "run", "./scripts/crs/convert"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as converter:
        for info in osr.GetCRSInfoListFromDatabase("EPSG") + osr.GetCRSInfoListFromDatabase("ESRI"):
            code = f"{info.auth_name}:{info.code}"
            system, expected = load(code), None
            counts["systems"] += 1
            for dialect in DIALECTS:
                text = system.ExportToWkt([f"FORMAT={dialect}"])
                if not text:  # PROJ cannot write every system in WKT 1
                    continue
                answer = ask(converter, text, np.empty(0))
                if answer.unsupported:
                    counts[f"{dialect} unsupported"] += 1
                    continue
                if answer.error:
                    counts["misses"] += 1
                    print(code, dialect, answer.error, flush=True)
                    continue
                counts[f"{dialect} accepted"] += 1
                points, wants = expected = expected or reference(code, system.GetAreaOfUse())
                got = ask(converter, text, points).points
                counts["points"] += len(points)
                for check, want in wants.items():
                    error = distance(got, want)
                    worst[check] = max(worst[check], (error, f"{code} {dialect}"))
                    if error > LIMITS_M[check]:
                        counts["misses"] += 1
                        print(code, dialect, info.name, f"{check}: {error:.4f} m", flush=True)
    for name, count in sorted(counts.items()):
        print(f"{name}: {count}")
    for check, (error, where) in worst.items():
        print(f"worst {check}: {error:.4f} m, {where}")
    return 1 if counts["misses"] else 0


if __name__ == "__main__":
    sys.exit(main())
