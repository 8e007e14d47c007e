"""The examples of the thesis's chapters 3 and 6. tests/schemes has those of Proposition 1."""

from itertools import permutations

import pytest
from hypothesis import given

from qcert import Formula, Relation, Scheme, read_formula
from qcert.schemes import Path
from qcert.structure import reorder
from tests import oracle
from tests.generators import randoms
from tests.structure import naive
from tests.structure.naive import pairs
from tests.support import PROOFS


def numbered(quantifiers):
    return [(quantifier, [variable]) for variable, quantifier in enumerate(quantifiers, 1)]


def test_the_trivial_relation_of_definition_1():
    formula = Formula([("e", [1]), ("a", [2]), ("e", [3])], [[1, 2, 3]])
    assert pairs(formula, "trv") == {(1, 2), (2, 3)}


@pytest.mark.parametrize("scheme", ["std", "rst", "rrs", "res", "tri", "sst", "qdr"])
def test_a_conjunction_of_disjoint_formulas_has_no_pair_across(scheme):
    blocks = [("a", [1]), ("e", [2]), ("a", [3]), ("e", [4])]
    formula = Formula(blocks, [[1, 2], [-1, -2], [3, 4], [-3, -4]])
    assert pairs(formula, scheme) == {(1, 2), (3, 4)}


def test_the_resolution_path_after_definition_8():
    blocks, clauses = [("a", [1]), ("e", [2, 3, 4])], [[1, 2], [-2, 3], [-3, 4]]
    assert pairs(Formula(blocks, clauses), "rrs") == set()
    witness = Relation(Formula(blocks, [*clauses, [-1, -4]]), "res").witness(1, 4)
    assert witness[0] == Path(1, 4, tuple(map(frozenset, clauses)))


@given(naive.formulas_up_to(9))
def test_lemma_1_rst_is_std_for_a_universal(formula):
    difference = pairs(formula, "std") - pairs(formula, "rst")
    assert all(x in formula.prefix.existentials for x, _ in difference)


@pytest.mark.parametrize("scheme", Scheme)
def test_no_scheme_misses_the_dependency_that_definition_18_does(scheme):
    assert pairs(Formula([("e", [1]), ("a", [2])], [[1, 2], [-1, -2]]), scheme) == {(1, 2)}


@pytest.mark.parametrize(
    ("clauses", "present"),
    [
        ([[1, 2]], set()),
        ([[1, 2], [1, -2]], {"tri"}),
        ([[1, 2], [-1, 2]], {"sst"}),
        ([[1, 2], [-1, 2], [1, -2]], {"tri", "sst", "qdr"}),
    ],
)
def test_which_signs_the_schemes_of_section_3_4_need(clauses, present):
    formula = Formula([("a", [1]), ("e", [2])], clauses)
    assert {scheme for scheme in ("tri", "sst", "qdr") if pairs(formula, scheme)} == present


def test_a_quadrangle_need_not_be_a_resolution_path():
    formula = Formula([("a", [1]), ("e", [2, 3])], [[1, 3], [3, 2], [-1, -2]])
    assert (1, 2) in pairs(formula, "qdr") - pairs(formula, "rrs")


@given(randoms)
def test_the_inclusions_of_figure_3_2(rng):
    formula = naive.sparse_formula(rng, 12)
    relations = {scheme: pairs(formula, scheme) for scheme in Scheme}
    assert relations["res"] <= relations["qdr"] <= relations["sst"] <= relations["std"]
    assert relations["qdr"] <= relations["tri"] <= relations["std"]
    for larger, smaller in permutations(Scheme, 2):
        assert not larger.contains(smaller) or relations[larger] >= relations[smaller]


def test_example_1_defeats_the_triangle_scheme_too():
    formula = read_formula(PROOFS / "example1.qdimacs")
    assert {s for s in Scheme if (1, 4) not in pairs(formula, s)} >= {"res", "qdr", "tri"}
    assert (1, 4) in pairs(formula, "rrs") & pairs(formula, "sst")


def test_example_3():
    formula = Formula(numbered("aeaeae"), [[-v, v + 1] for v in range(1, 6)])
    trivial = {(1, 2), (1, 4), (1, 6), (3, 4), (3, 6), (5, 6), (2, 3), (2, 5), (4, 5)}
    assert (pairs(formula, "trv"), pairs(formula, "res")) == (trivial, set())
    assert reorder(formula, scheme="trv") == formula
    assert reorder(formula).prefix.blocks == (("a", (1, 3, 5)), ("e", (2, 4, 6)))


def test_example_4_has_a_path_through_a_tautological_resolvent():
    u, e, v, x, y, z = range(1, 7)
    clauses = [[u, y], [-y, -x, v], [-v, x, z], [-z, e], [-u, -e]]
    formula = Formula([("a", [u]), ("e", [e, v]), ("a", [x]), ("e", [y, z])], clauses)
    assert all((u, e) in pairs(formula, scheme) for scheme in Scheme)
    assert oracle.is_true(formula)
    assert not oracle.is_true(naive.in_order(formula, [e, u, v, x, y, z]))


def test_example_5_shows_that_rst_is_not_monotone():
    y1, y2, x1, y3, x2, y4 = range(1, 7)
    clauses = [[y1, y2], [y2, y3], [y3, x2], [x1, x2, y4]]
    formula = Formula(numbered("eeaeae"), clauses)
    assert pairs(formula, "rst").isdisjoint({(y1, x2), (y2, x1)})
    assert (y1, x2) in pairs(naive.in_order(formula, [y1, x1, y2, y3, x2, y4]), "rst")
