"""Scalable formulas whose counts are known. All but the last two are from the thesis."""

import random
from itertools import combinations
from typing import NamedTuple


class Known(NamedTuple):
    variables: int
    clauses: list
    models: int | None

    def dimacs(self):
        lines = (" ".join(map(str, (*clause, 0))) for clause in self.clauses)
        return "\n".join([f"p cnf {self.variables} {len(self.clauses)}", *lines, ""])


def _fibonacci(n):
    current, following = 0, 1
    for _ in range(n):
        current, following = following, current + following
    return current


def _signed(variables, rng):
    return tuple(v if rng.getrandbits(1) else -v for v in variables)


def path(n):
    """Example 8: exponentially many projections, on a path."""
    return Known(n, [(i, i + 1) for i in range(1, n)], _fibonacci(n + 2))


def one_clause(n):
    """Proposition 16: incidence treewidth 1, primal treewidth n - 1."""
    return Known(n, [tuple(range(1, n + 1))], 2**n - 1)


def full(n):
    """Proposition 17: n random clauses on all n variables. Modular treewidth 1."""
    rng = random.Random(n)
    clauses = [_signed(range(1, n + 1), rng) for _ in range(n)]
    return Known(n, clauses, 2**n - len(set(clauses)))


def psi(m):
    """Example 6: bounded clique-width, modular treewidth m. The x are true and the y are free."""
    xs = range(1, m + 1)
    return Known(2 * m, [(*xs, m + i) for i in xs] + [(x,) for x in xs], 2**m)


def phi(m):
    """Example 7: modular treewidth 1, unbounded signed clique-width."""
    xs = range(1, m + 1)
    clauses = [tuple(-x if x in pair else x for x in xs) for pair in combinations(xs, 2)]
    return Known(m, clauses, 2**m - len(clauses))


def signed_psi(m):
    """Proposition 20: Example 6 with random signs, so that only symmetric clique-width is bounded.

    Each x is in a clause with a new z, not in a unit clause, which propagation would remove. There
    are twice as many long clauses, which keeps the modular method's tables from being sparse.
    """
    rng, xs = random.Random(m), range(1, m + 1)
    rows = [_signed(xs, rng) for _ in range(2 * m)]
    clauses = [(*row, m + i) for i, row in enumerate(rows, 1)] + [(x, 3 * m + x) for x in xs]
    # An assignment that fails k rows forces their y, and each true x frees its z.
    lost = sum(
        2 ** sum(literal < 0 for literal in row) * (4**m - (4**m >> rows.count(row)))
        for row in set(rows)
    )
    return Known(4 * m, clauses, 3**m * 4**m - lost)


def grid(rows, columns):
    """The vertex covers of a grid."""
    cells = range(1, rows * columns + 1)
    down = [(v, v + 1) for v in cells if v % rows]
    across = [(v, v + rows) for v in cells[:-rows]]
    # A transfer matrix over the independent sets of one column.
    ways = dict.fromkeys((s for s in range(2**rows) if not s & s >> 1), 1)
    for _ in range(columns - 1):
        ways = {s: sum(n for t, n in ways.items() if not s & t) for s in ways}
    return Known(len(cells), down + across, sum(ways.values()))


def random_3cnf(n, ratio=2):
    rng = random.Random(n)
    clauses = [_signed(rng.sample(range(1, n + 1), 3), rng) for _ in range(int(ratio * n))]
    return Known(n, clauses, None)
