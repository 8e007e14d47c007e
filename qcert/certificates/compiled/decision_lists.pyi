from qcert.checking.proof import Proof
from qcert.formats.circuit import Circuit

def from_reductions(proof: Proof) -> Circuit | None: ...
