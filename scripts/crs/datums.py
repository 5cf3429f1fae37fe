"""Print geo/crs/datums.txt: the datums that PROJ's database puts within 2 m of WGS84.

A datum is listed if it has the Greenwich meridian and the ellipsoid of WGS84 or GRS80, and PROJ has a
transformation to WGS84, with a stated accuracy of 4 m or better, that moves no sample point in its area
by more than 2 m. PROJ's optional grids and the drift of the continents are ignored.

Needs Debian's python3-pyproj.
"""

import re
import sqlite3
from collections import defaultdict

import numpy as np
from pyproj import CRS, Geod, Transformer, datadir
from pyproj.exceptions import ProjError

MAX_SHIFT_M = 2.0
MAX_ACCURACY_M = 4.0  # what EPSG states for NAD83

Code = tuple[str, str]


def key(name: str) -> str:
    """Fold a name as datumKey does in geo/crs."""
    return re.sub("[^a-z0-9]", "", name.lower().removeprefix("d_")).removesuffix("ensemble")


def grid(system: CRS, n: int) -> tuple[np.ndarray, np.ndarray]:
    """Return n by n longitudes and latitudes over a system's area of use, edges included."""
    west, south, east, north = system.area_of_use.bounds
    lon, lat = np.meshgrid(np.linspace(west, east + 360 * (east < west), n), np.linspace(south, north, n))
    return np.where(lon > 180, lon - 360, lon).ravel(), lat.ravel()


def near_wgs84(system: CRS) -> bool:
    """Tell whether PROJ knows the way to WGS84 well, and it moves no point by more than 2 m."""
    shape = system.ellipsoid
    if system.prime_meridian.longitude != 0 or shape.semi_major_metre != 6378137:
        return False
    if abs(shape.inverse_flattening - 298.257223563) > 1e-3:
        return False
    try:
        Transformer.from_crs(system, 4326, allow_ballpark=False, accuracy=MAX_ACCURACY_M)
    except ProjError:
        return False
    lon, lat = grid(system, 60)
    moved = Transformer.from_crs(system, 4326, always_xy=True).transform(lon, lat)
    return bool(Geod(ellps="WGS84").inv(lon, lat, *moved)[2].max() <= MAX_SHIFT_M)


def main() -> None:
    db = sqlite3.connect(f"file:{datadir.get_data_dir()}/proj.db?mode=ro", uri=True)
    names: dict[Code, list[str]] = defaultdict(list)
    for authority, code, name in db.execute(
        """select auth_name, code, name from geodetic_datum where auth_name in ('EPSG', 'ESRI') and not deprecated
        union all select auth_name, code, alt_name from alias_name where table_name = 'geodetic_datum'"""
    ):
        names[authority, str(code)].append(name)
    near: dict[Code, bool] = {}
    for authority, code, datum_authority, datum_code in db.execute(
        """select auth_name, code, datum_auth_name, datum_code from geodetic_crs
        where type = 'geographic 2D' and auth_name in ('EPSG', 'ESRI') and not deprecated order by 1, 2"""
    ).fetchall():
        datum = datum_authority, str(datum_code)
        if datum not in near:
            near[datum] = near_wgs84(CRS.from_authority(authority, code))
    # A name that a distant datum also has proves nothing.
    shared = {key(name) for datum, ok in near.items() if not ok for name in names[datum]}
    version = dict(db.execute("select key, value from metadata"))
    print("# Datums within 2 m of WGS84, one a line. Written by scripts/crs/datums.py; do not edit.")
    print(f"# Names are from the database of PROJ {version['PROJ.VERSION']}: the EPSG Dataset", end=" ")
    print(f"{version['EPSG.VERSION']} (IOGP) and {version['ESRI.VERSION']} (Esri).")
    lines = (
        "|".join({key(name): name for name in names[datum] if key(name) not in shared and key(name)}.values())
        for datum, ok in near.items()
        if ok
    )
    print("\n".join(sorted(filter(None, lines))))


if __name__ == "__main__":
    main()
