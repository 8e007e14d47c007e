from itertools import pairwise, product

import pytest
from hypothesis import given

from qcert import Formula, Relation, Scheme, UsageError, read_formula
from tests import oracle
from tests.generators import formulas
from tests.support import PROOFS


def pairs(formula, scheme):
    relation = Relation(formula, scheme)
    return {(x, y) for x in formula.prefix.variables for y in relation.dependents(x)}


@pytest.mark.parametrize("scheme", Scheme)
@given(formula=formulas)
def test_scheme_equals_its_definition(scheme, formula):
    expected, relation = oracle.relation(formula, scheme), Relation(formula, scheme)
    assert pairs(formula, scheme) == expected
    everything = product(formula.prefix.variables, repeat=2)
    assert {pair for pair in everything if relation.depends(*pair)} == expected


@given(formulas)
def test_every_stated_inclusion_holds(formula):
    relations = {scheme: pairs(formula, scheme) for scheme in Scheme}
    for larger, smaller in product(Scheme, repeat=2):
        assert not larger.contains(smaller) or relations[larger] >= relations[smaller]


def test_the_inclusions_of_section_3_3_are_stated():
    for larger, smaller in [("trv", "std"), ("std", "rst"), ("std", "rrs"), ("rrs", "res")]:
        assert Scheme(larger).contains(Scheme(smaller))
        assert not Scheme(smaller).contains(Scheme(larger))
    for other in (Scheme.RRS, Scheme.RES):
        assert not Scheme.RST.contains(other)
        assert not other.contains(Scheme.RST)


@pytest.mark.parametrize(
    ("blocks", "clauses", "pair", "present", "absent"),
    [
        ([("a", [1]), ("e", [2])], [[1], [2]], (1, 2), "trv", "std"),
        ([("e", [1, 2]), ("a", [3])], [[1, 2], [2, 3]], (1, 3), "std", "rst"),
        ([("a", [1]), ("e", [2])], [[1, 2]], (1, 2), "rst", "rrs"),
        ([("a", [1]), ("e", [2, 3])], [[1, 2], [-1, 2], [-2, 3], [-3, -2]], (1, 2), "rrs", "res"),
        # The thesis prints this pair as (x, y).
        ([("e", [1, 2]), ("a", [3])], [[1, 2], [-2, 3], [-1, -2], [2, -3]], (1, 3), "res", "rst"),
    ],
)
def test_the_separations_of_proposition_1(blocks, clauses, pair, present, absent):
    formula = Formula(blocks, clauses)
    assert pair in pairs(formula, present) - pairs(formula, absent)


@pytest.mark.parametrize("scheme", Scheme)
@given(formula=formulas)
def test_witnesses_are_paths(scheme, formula):
    relation, prefix = Relation(formula, scheme), formula.prefix
    for x, y in pairs(formula, scheme):
        paths = relation.witness(x, y)
        assert bool(paths) == (relation.definition(x) is not None)
        via = {v for v in prefix.existentials if prefix.is_left_of(x, v)}
        for start, end, clauses in paths:
            assert (abs(start), abs(end)) == (x, y)
            assert start in clauses[0]
            assert end in clauses[-1]
            assert set(clauses) <= formula.matrix_set
            for first, second in pairwise(clauses):
                signs = (-1,) if scheme in ("rrs", "res", "upure") else (1, -1)
                assert any(abs(a) in via and s * a in second for a in first for s in signs)


def test_only_the_variables_asked_about_are_searched(monkeypatch):
    relation = Relation(read_formula(PROOFS / "example1.qdimacs"), "rrs")
    searched, find = [], relation._find_dependents
    monkeypatch.setattr(relation, "_find_dependents", lambda x: searched.append(x) or find(x))
    assert relation.depends(1, 4)
    assert relation.depends(1, 2)
    assert not relation.depends(4, 3)
    assert searched == [1]


def test_an_unknown_scheme_is_named():
    with pytest.raises(UsageError, match="unknown scheme 'rrr'"):
        Relation(Formula([], []), "rrr")
