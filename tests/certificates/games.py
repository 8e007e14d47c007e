"""Certificates judged by brute force, from their bytes and with no code of qcert's."""

import io
from itertools import product

from qcert import check, write_formula
from tests import oracle


def written(strategy, as_binary=False):
    file = io.BytesIO()
    strategy.write(file, as_binary=as_binary)
    return file.getvalue()


def proof_of(trace, form="qrp", **options):
    return check(trace.stream(form), trace.formula, **options).require_valid()


def save_formula(formula, path):
    with path.open("wb") as file:
        write_formula(formula, file)
    return path


class Aag:
    """ASCII AIGER in which variable v is literal 2v."""

    def __init__(self, data):
        header, *lines = data.decode().splitlines()
        self.highest, inputs, _, outputs, gates = map(int, header.split()[1:])
        rows = [list(map(int, line.split())) for line in lines[: inputs + outputs + gates]]
        self.inputs = [literal // 2 for [literal] in rows[:inputs]]
        self.outputs = [literal // 2 for [literal] in rows[inputs : inputs + outputs]]
        self.gates = {gate // 2: operands for gate, *operands in rows[inputs + outputs :]}

    def encode(self):
        counts = self.highest, len(self.inputs), 0, len(self.outputs), len(self.gates)
        rows = [["aag", *counts], *([2 * v] for v in self.inputs + self.outputs)]
        rows += [[2 * gate, *operands] for gate, operands in self.gates.items()]
        return "".join(" ".join(map(str, row)) + "\n" for row in rows).encode()

    def negate(self, output):
        """Negate one output. The gates that read it keep their values."""
        self.highest += 1
        for operands in self.gates.values():
            operands[:] = [2 * self.highest + x % 2 if x // 2 == output else x for x in operands]
        self.gates[self.highest] = self.gates[output]
        self.gates[output] = [2 * self.highest + 1, 1]

    def answer(self, assignment):
        values = {0: False, **assignment}

        def value(literal):
            if literal // 2 not in values:
                values[literal // 2] = all(map(value, self.gates[literal // 2]))
            return values[literal // 2] != literal % 2

        return {v: value(2 * v) for v in self.outputs}


def assignments(variables):
    for values in product((False, True), repeat=len(variables)):
        yield dict(zip(variables, values, strict=True))


def satisfies(play, formula):
    return all(any(play[abs(x)] == (x > 0) for x in clause) for clause in formula.clauses)


def wins(circuit, formula, truth):
    """The opponent also chooses the variables that have no function."""
    chosen = [v for v in formula.prefix.variables if v not in circuit.outputs]
    return all(satisfies(a | circuit.answer(a), formula) == truth for a in assignments(chosen))


def influences(circuit):
    """The pairs (x, y) for which flipping x changes y in some play."""
    return {
        (x, y)
        for assignment in assignments(circuit.inputs)
        for answer in [circuit.answer(assignment)]
        for x in circuit.inputs
        if assignment[x]
        for y, value in circuit.answer(assignment | {x: False}).items()
        if value != answer[y]
    }


def assert_winning(data, formula, truth, scheme="trv"):
    circuit = Aag(data)
    winners = [v for q, v in oracle.quantified(formula) if (q == "e") == truth]
    assert circuit.outputs == winners
    assert wins(circuit, formula, truth)
    assert influences(circuit) <= oracle.relation(formula, scheme)
