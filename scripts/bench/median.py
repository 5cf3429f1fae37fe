"""Solves a p-median problem with a peer. Prints the least total, then the seconds of wall time and of CPU.

    median.py spopt|highs TABLE FACILITIES

Each line of the table is a point's amount, and then its cost at each candidate. The times cover
building the model and solving it. They leave out imports, reading, and dropping dominated candidates.
"""

import os
import sys
import time

import highspy
import numpy as np
import pulp
from numpy.typing import NDArray
from scipy import sparse
from spopt.locate import PMedian

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

GAP = 1e-9  # what solver/locate proves


def by_spopt(amount: Floats, cost: Floats, facilities: int) -> Flags:
    model = PMedian.from_cost_matrix(cost, amount, facilities)
    model.solve(pulp.COIN_CMD(msg=False, gapRel=GAP), results=False)
    return np.array([opened.value() > 0.5 for opened in model.fac_vars])


def by_highs(amount: Floats, cost: Floats, facilities: int) -> Flags:
    """The usual model: each point is shared out among open candidates. Only the openings are whole numbers."""
    points, candidates = cost.shape
    served = sparse.kron(sparse.eye(points), np.ones((1, candidates)))
    opened = sparse.kron(np.ones((points, 1)), sparse.eye(candidates))
    rows = sparse.bmat([[np.ones((1, candidates)), None], [None, served], [-opened, sparse.eye(cost.size)]], format="csr")
    sums = np.append(facilities, np.ones(points))
    lower, upper = np.append(sums, np.full(cost.size, -np.inf)), np.append(sums, np.zeros(cost.size))
    columns = np.arange(rows.shape[1])

    model = highspy.Highs()
    model.setOptionValue("output_flag", False)
    model.setOptionValue("mip_rel_gap", GAP)
    model.addVars(len(columns), np.zeros(len(columns)), np.ones(len(columns)))
    model.changeColsCost(len(columns), columns, np.append(np.zeros(candidates), amount[:, None] * cost))
    model.changeColsIntegrality(candidates, columns[:candidates], np.ones(candidates, np.uint8))
    model.addRows(len(lower), lower, upper, rows.nnz, rows.indptr, rows.indices, rows.data)
    model.run()
    return np.array(model.getSolution().col_value[:candidates]) > 0.5


def undominated(cost: Floats) -> Floats:
    """Drops each candidate that another matches or beats at every point."""
    kept: list[int] = []
    for j in np.argsort(cost.sum(axis=0)):
        if not (cost[:, kept] <= cost[:, [j]]).all(axis=0).any():
            kept.append(j)
    return cost[:, kept]


def clocks() -> Floats:
    return np.array([time.perf_counter(), sum(os.times()[:4])])  # CBC runs as a child process


def main(peer: str, table_file: str, facilities: int) -> None:
    table = np.loadtxt(table_file, ndmin=2)
    amount, cost = table[:, 0], table[:, 1:]
    solve, cost = (by_spopt, cost) if peer == "spopt" else (by_highs, undominated(cost))
    start = clocks()
    chosen = solve(amount, cost, facilities)
    print(amount @ cost[:, chosen].min(axis=1), *(clocks() - start))


if __name__ == "__main__":
    if len(sys.argv) != 4 or sys.argv[1] not in ("spopt", "highs"):
        sys.exit(__doc__)
    main(sys.argv[1], sys.argv[2], int(sys.argv[3]))
