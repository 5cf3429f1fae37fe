"""Print geo/crs/geographic.txt: the codes of PROJ's database whose coordinates are angles.

The database is the one that GDAL installs, or the file that the first argument names.
"""

import sqlite3
import sys
import textwrap

QUERY = """
    SELECT auth_name, code FROM geodetic_crs WHERE type LIKE 'geographic%'
    UNION
    SELECT c.auth_name, c.code FROM compound_crs c JOIN geodetic_crs g
        ON (g.auth_name, g.code) = (c.horiz_crs_auth_name, c.horiz_crs_code)
    ORDER BY 1, 2
"""


def main() -> None:
    path = sys.argv[1] if len(sys.argv) > 1 else "/usr/share/proj/proj.db"
    codes: dict[str, list[str]] = {}
    for authority, code in sqlite3.connect(f"file:{path}?mode=ro", uri=True).execute(QUERY):
        codes.setdefault(authority, []).append(str(code).upper())
    for authority, own in codes.items():
        for line in textwrap.wrap(" ".join(own), 140):
            print(authority, line)


if __name__ == "__main__":
    main()
