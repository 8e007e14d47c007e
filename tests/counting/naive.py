"""Definitions written naively, and strategies for small formulas."""

from itertools import product

from hypothesis import strategies as st

from tests.counting.families import Known


def brute_force(variables, clauses):
    assignments = product(*((v, -v) for v in variables))
    return sum(all(not true.isdisjoint(c) for c in clauses) for true in map(set, assignments))


def index_of_cut(neighbours, inside):
    outside = set(range(len(neighbours))) - inside
    sides = (inside, outside), (outside, inside)
    return max(len({frozenset(neighbours[v]) & far for v in near}) for near, far in sides)


def _known(n, clauses):
    return Known(n, clauses, brute_force(range(1, n + 1), clauses))


@st.composite
def odd_formulas(draw):
    """With tautologies, repeats, empty clauses and unused variables."""
    n = draw(st.integers(0, 7))
    literals = st.sampled_from([sign * v for v in range(1, n + 1) for sign in (1, -1)] or [None])
    return _known(n, draw(st.lists(st.lists(literals, max_size=4 if n else 0), max_size=9)))


@st.composite
def module_formulas(draw, most_in_module):
    """A random bipartite graph whose vertices are blown up into modules, with random signs."""
    rng = draw(st.randoms(use_true_random=True))
    n = rng.randint(1, 10)
    unused, groups = rng.sample(range(1, n + 1), n), []
    while unused:
        size = rng.randint(1, most_in_module)
        groups.append(unused[:size])
        del unused[:size]
    clauses, positive = [], rng.choice([0.5, 0.5, 0.9])
    for _ in range(rng.randint(1, 2 * len(groups) + 1)):
        chosen = rng.sample(groups, min(len(groups), rng.choice([1, 2, 2, 3, 3, 3, 4, 6])))
        for _ in range(rng.randint(1, 2 * most_in_module - 1)):
            clauses.append([v if rng.random() < positive else -v for g in chosen for v in g])
    return _known(n, clauses)


formulas = st.one_of(odd_formulas(), *map(module_formulas, (1, 2, 4)))
