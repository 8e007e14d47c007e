"""`extract`: chooses the method that a proof needs."""

from qcert.calculus.systems import Kind
from qcert.certificates import decision_lists
from qcert.certificates.strategy import Strategy
from qcert.checking.proof import Proof
from qcert.errors import Inconclusive
from qcert.formats.circuit import Circuit


def extract(proof: Proof) -> Strategy:
    """The winning strategy of a checked proof, or raise `Inconclusive` if no method applies."""
    return Strategy(_unordered(proof), proof.flat.prefix)


def _unordered(proof: Proof) -> Circuit:
    if (circuit := _from_reductions(proof)) is not None:
        return circuit
    if proof.kind is Kind.CLAUSE:
        from qcert.certificates.restriction import from_restrictions

        return from_restrictions(proof)
    error = Inconclusive(
        f"{proof.trace.name}: the formula is true, but no method is known that takes a model from "
        f"this proof: it needs {proof.system.name(proof.kind)}, and its strict reductions cannot "
        "be put off"
    )
    error.add_note("a proof found without a dependency scheme would do (DepQBF: --dep-man=simple)")
    raise error


def _from_reductions(proof: Proof) -> Circuit | None:
    try:
        from qcert.certificates.compiled.decision_lists import from_reductions
    except ImportError:
        return decision_lists.from_reductions(proof)
    return from_reductions(proof)
