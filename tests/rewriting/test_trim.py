import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from qcert import Kind, check, read_proof
from qcert.rewriting.trim import write_core
from tests.generators import FORMATS, randoms, renumbered, valid_proofs
from tests.support import CASES, PROOFS, corpus_rows


def trimmed(proof, as_binary=False):
    write_core(proof, file := io.BytesIO(), as_binary=as_binary)
    return file.getvalue()


def assert_trims(proof):
    text, binary = (read_proof(io.BytesIO(trimmed(proof, b))) for b in (False, True))
    assert [step[:3] for step in text] == [step[:3] for step in binary]
    assert all(len(step.antecedents) <= 2 for step in text)
    for formula in (proof.formula, None):
        again = check(text, formula, **proof.system._asdict())
        assert again.truth == proof.kind.truth, again.message
    carried = len(proof.formula.matrix) if proof.kind is Kind.TERM else 0
    assert again.proof.core_size == len(text) - carried


@given(case=valid_proofs(), form=st.sampled_from(FORMATS), rng=randoms)
def test_the_core_verifies_again(case, form, rng):
    written = renumbered(case[0], rng)
    assert_trims(check(written.stream(form), written.formula).proof)


@pytest.mark.parametrize("row", corpus_rows(lambda row: row["trace"].stat().st_size < 4000))
def test_the_core_of_a_real_trace_verifies_again(row):
    assert_trims(check(row["trace"], row["formula"]).proof)


@pytest.mark.parametrize("name", ["reduced-matrix", "terms-partial", "sparse", "empty-clause"])
def test_special_cases(name):
    assert_trims(check(CASES / f"{name}.qrp").proof)


def test_the_command(cli, tmp_path):
    out = tmp_path / "core"
    assert cli("trim", PROOFS / "qute.qrp", "-o", out, "--binary").code == 0
    assert out.read_bytes().startswith(b"p bqrp")
    assert cli("trim", out).out.endswith("\nr UNSAT\n")
    assert cli("trim", out, "-o", out).code == 2
    refused = cli("trim", PROOFS / "broken.qrp", "-o", out)
    assert refused.code == 1
    assert "broken.qrp:10: step 5" in refused.err
    assert check(out)
