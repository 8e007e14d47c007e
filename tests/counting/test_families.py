"""The families that separate the widths, far past brute force."""

import io

import pytest

from qcert.counting import Method, count_models
from tests.counting import families, naive

BOTH = pytest.mark.parametrize("method", list(Method))


def counted(known, method=None, **limits):
    count = count_models(io.BytesIO(known.dimacs().encode()), method=method, **limits)
    assert count.models == known.models
    return count


@pytest.mark.parametrize("size", [1, 2, 3])
@pytest.mark.parametrize("name", ["path", "one_clause", "full", "psi", "phi", "signed_psi", "grid"])
def test_closed_forms_equal_brute_force(name, size):
    known = families.grid(size, 3) if name == "grid" else getattr(families, name)(size)
    assert known.models == naive.brute_force(range(1, known.variables + 1), known.clauses)


@BOTH
@pytest.mark.parametrize(
    ("family", "size", "incidence_treewidth"),
    [
        (families.path, 2000, 1),
        (families.one_clause, 2000, 1),
        (families.full, 120, 120),
        (families.phi, 40, 40),
    ],
)
def test_modular_treewidth_one(method, family, size, incidence_treewidth):
    count = counted(family(size), method)
    assert count.widths == {method: 1 if method is Method.MODULAR else 2}
    assert count.incidence_treewidth == incidence_treewidth


@pytest.mark.parametrize("family", [families.psi, families.signed_psi])
def test_only_clique_width_is_small_and_it_is_chosen(family):
    count = counted(family(100))
    assert (count.widths, count.incidence_treewidth) == ({Method.CLIQUE_WIDTH: 2}, 100)


def test_sparse_tables_are_counted_whatever_the_estimate():
    assert counted(families.psi(50), "modular").widths == {Method.MODULAR: 50}


def test_a_narrow_formula_is_not_refused_for_its_size():
    count = counted(families.signed_psi(100), "clique-width", max_work=10**6)
    assert count.widths == {Method.CLIQUE_WIDTH: 2}


@BOTH
def test_grid(method):
    counted(families.grid(6, 40), method)


def test_a_long_grid_is_swept_along_its_length():
    assert counted(families.grid(8, 60), "modular").widths[Method.MODULAR] <= 9


def test_clique_width_is_found_without_twins_or_a_helpful_numbering():
    # Paths through the x and through the y of Example 6 leave nothing to prune.
    m, name = 40, lambda v: v * 29 % 81
    xs = range(1, m + 1)
    clauses = [[name(v) for v in (*xs, m + i)] for i in xs]
    clauses += [[name(v), name(v + 1)] for v in range(1, 2 * m) if v != m]
    count = counted(families.Known(2 * m, clauses, families.path(m).models ** 2))
    assert count.widths[Method.CLIQUE_WIDTH] <= 4 < m <= count.incidence_treewidth


def test_each_component_gets_its_own_method():
    dense, long = families.signed_psi(30), families.path(50)
    shifted = [[v + dense.variables for v in clause] for clause in long.clauses]
    both = families.Known(dense.variables + 50, dense.clauses + shifted, dense.models * long.models)
    assert counted(both).widths == {Method.MODULAR: 1, Method.CLIQUE_WIDTH: 2}
