import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qcert import Formula, UsageError, check
from qcert.certificates import extract, validate
from tests import families
from tests.certificates.games import assert_winning, proof_of, save_formula, written
from tests.certificates.proofs import layered_proofs, tangled_refutation
from tests.generators import randoms, valid_proofs
from tests.support import PROOFS, corpus_rows

RESPECTED = ("res", "rst")
ORDERABLE = ("trv", "rst", "rrs")


def assert_respected(trace):
    proof = proof_of(trace)
    for scheme in RESPECTED:
        strategy = extract(proof, respect=scheme)
        assert_winning(written(strategy), trace.formula, False, scheme)
        assert validate(strategy, trace.formula, scheme=scheme)


@given(
    trace=st.one_of(
        layered_proofs(False, ORDERABLE),
        valid_proofs(ORDERABLE).map(lambda case: case[0]).filter(lambda trace: not trace.truth),
    )
)
def test_flipping_an_independent_existential_changes_nothing(trace):
    assert_respected(trace)


@settings(max_examples=settings().max_examples // 8)
@given(rng=randoms)
def test_from_strict_reductions_that_cannot_wait(rng):
    assert_respected(tangled_refutation(rng, ["rrs"]))


@pytest.mark.parametrize(
    "row", corpus_rows(lambda row: row["producer"] == "qute-rrs" and "_3." in row["trace"].name)
)
@pytest.mark.parametrize("scheme", RESPECTED)
def test_qute_s_strict_refutations(row, scheme):
    proof = check(row["trace"], row["formula"]).proof
    assert validate(extract(proof, respect=scheme), proof.formula, scheme=scheme)


def test_the_work_follows_the_graph_and_not_the_tree():
    """With each sum beside its bit, `parity` has an ordered refutation of 2^n positions."""
    n = 40
    steps = []

    def step(literals, *antecedents):
        steps.append(" ".join(map(str, [len(steps) + 1, *literals, 0, *antecedents, 0])))
        return len(steps)

    sums, u = [1, *range(n + 2, 2 * n + 1)], n + 1
    order = [1, *(v for bit, total in enumerate(sums[1:], 2) for v in (bit, total))]
    formula = Formula([("e", order), ("a", [u])], families.parity(n).clauses)
    ids = {frozenset(clause): step(clause) for clause in formula.clauses}
    refuted = {
        sign: step([sign * sums[-1]], ids[frozenset([sign * u, sign * sums[-1]])])
        for sign in (1, -1)
    }
    for bit in range(n, 1, -1):
        before, total, earlier = sums[bit - 2], sums[bit - 1], {}
        for a in (1, -1):
            halves = []
            for b in (1, -1):
                clause = ids[frozenset([a * before, b * bit, -a * b * total])]
                halves.append(step([a * before, b * bit], clause, refuted[a * b]))
            earlier[a] = step([a * before], *halves)
        refuted = earlier
    step([], *refuted.values())
    header = f"p qrp {2 * n} {len(ids)}\ne {' '.join(map(str, order))} 0\na {u} 0"
    proof = check(io.BytesIO("\n".join([header, *steps, "r UNSAT"]).encode()), formula).proof
    for scheme in RESPECTED:
        strategy = extract(proof, respect=scheme)
        assert strategy.gate_count < 20 * n
        assert validate(strategy, formula, scheme=scheme)


@pytest.mark.parametrize("scheme", RESPECTED)
def test_the_command_and_its_limit(cli, tmp_path, scheme):
    (tmp_path / "proof").write_text("".join(families.equality_refutation(6)))
    formula, out = save_formula(families.equality(6), tmp_path / "formula"), tmp_path / "c.aag"
    arguments = ("extract", tmp_path / "proof", "-o", out, "--respect", scheme)
    stopped = cli(*arguments, "--max-steps", 50)
    assert (stopped.code, out.exists()) == (3, False)
    assert "--max-steps" in stopped.err
    assert cli(*arguments).code == 0
    assert cli("validate", out, "-f", formula, "--scheme", scheme).code == 0


def test_where_no_method_respects_the_scheme(cli):
    outcome = cli("extract", PROOFS / "terms.qrp", "--respect", "res")
    assert outcome.code == 3
    assert "for refutations" in outcome.err
    with pytest.raises(UsageError, match="res or rst"):
        extract(check(PROOFS / "plain.qrp").proof, respect="rrs")
