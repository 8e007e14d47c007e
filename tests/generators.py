"""Random formulas, proofs found by naive saturation, and damage to both."""

import heapq
import io
import random
from itertools import product
from typing import NamedTuple

from hypothesis import strategies as st

from qcert import Formula
from tests import oracle

SCHEMES = ("trv", "std", "rst", "rrs", "res", "tri", "sst", "qdr", "upure")
FAULTS = ("two pivots", "any merge", "any reduction", "drop pivot kind", "any leaf")
FORMATS = ("qrp", "bqrp", "qute")

randoms = st.integers(0, 2**32).map(random.Random)


class Written(NamedTuple):
    """A trace before it is put into a format. Steps are (id, is a term, literals, antecedents)."""

    formula: Formula
    truth: bool
    steps: list

    def encode(self, form="qrp"):
        blocks = self.formula.prefix.blocks
        counts = (max(self.formula.prefix.variables, default=0), len(oracle.matrix(self.formula)))
        result = b"r SAT\n" if self.truth else b"r UNSAT\n"
        if form == "bqrp":
            data = b"p bqrp %d %d\0" % counts
            data += b"".join(b"\0" + q.encode() + varints([*block, 0]) for q, block in blocks)
            for step_id, _, literals, antecedents in self.steps:
                codes = [2 * abs(literal) + (literal < 0) for literal in literals]
                data += varints([step_id, *codes, 0, *antecedents, 0])
            return data + b"\0" + result
        rows = [[q, *block, 0] for q, block in blocks]
        for step_id, is_term, literals, antecedents in self.steps:
            rows.append(
                [step_id, *[int(is_term)] * (form == "qute"), *literals, 0, *antecedents, 0]
            )
        body = "".join(" ".join(map(str, row)) + "\n" for row in rows).encode()
        return body if form == "qute" else b"p qrp %d %d\n" % counts + body + result

    def stream(self, form="qrp"):
        return io.BytesIO(self.encode(form))


def varints(numbers):
    data = bytearray()
    for number in numbers:
        groups = [number >> shift & 127 for shift in range(0, max(number.bit_length(), 1), 7)]
        data += bytes(group | 128 for group in groups[:-1]) + bytes(groups[-1:])
    return bytes(data)


def random_formula(rng, most_variables=7):
    variables = rng.sample(range(1, most_variables + 1), rng.randint(3, most_variables))
    blocks = [(rng.choice("aee"), [variable]) for variable in variables]
    existentials = [v for quantifier, [v] in blocks if quantifier == "e"] or variables
    clauses = []
    for _ in range(rng.randint(2, 2 * len(variables) + 1)):
        # A late existential in most clauses keeps them from reducing to nothing.
        members = {rng.choice(existentials[-3:]), *rng.sample(variables, rng.randint(1, 2))}
        clauses.append([rng.choice((v, -v)) for v in sorted(members)])
    return Formula(blocks, clauses)


@st.composite
def odd_formulas(draw):
    """With free and unused variables, tautologies, repeats, and empty clauses and blocks."""
    count = draw(st.integers(1, 6))
    order = draw(st.permutations(range(1, count + 1)))
    blocks = [(draw(st.sampled_from("ae")), [v]) for v in order[draw(st.integers(0, 1)) :]]
    literals = st.sampled_from([sign * v for v in order for sign in (1, -1)])
    return Formula(blocks, draw(st.lists(st.lists(literals, max_size=4), max_size=9)))


formulas = st.one_of(randoms.map(random_formula), randoms.map(random_formula), odd_formulas())


def saturate(formula, truth, rng, scheme="trv", merges=False, fault=None):
    """A proof of the claimed truth value, or None. A `fault` ignores one side condition."""
    pairs = oracle.relation(formula, scheme)
    pivots = {v for q, v in oracle.quantified(formula) if q == ("a" if truth else "e")}
    inputs = oracle.matrix(formula)
    steps = [(i, False, sorted(clause), []) for i, clause in enumerate(inputs, 1)]
    waiting, active = [], []

    def record(literals, antecedents):
        steps.append(
            (len(steps) + 1, truth, rng.sample(sorted(literals), len(literals)), antecedents)
        )
        return len(steps)

    def is_reducible(literal, constraint):
        if abs(literal) in pivots:
            return fault == "drop pivot kind" and rng.random() < 0.2
        return fault == "any reduction" or all(
            (abs(literal), abs(y)) not in pairs for y in constraint
        )

    def offer(constraint, antecedents, step_id=None):
        reduced = frozenset(x for x in sorted(constraint) if not is_reducible(x, constraint))
        if any(known <= reduced for known, _ in active):
            return
        if step_id is None and (not antecedents or reduced == constraint or rng.random() < 0.5):
            step_id = record(constraint, antecedents)
        if reduced != constraint:
            step_id = record(reduced, antecedents if step_id is None else [step_id])
        heapq.heappush(waiting, (len(reduced) * rng.random(), step_id, reduced))

    def may_resolve(pivot, others):
        if pivot not in pivots:
            return False
        return all(
            fault == "two pivots"
            if v in pivots
            else fault == "any merge" or (merges and (v, pivot) not in pairs)
            for v in others
        )

    for term in product(*((v, -v) for v in formula.prefix.variables)) if truth else ():
        if all(clause & set(term) for clause in inputs) or (
            fault == "any leaf" and rng.random() < 0.3
        ):
            offer(frozenset(term), [])
    for step_id, clause in () if truth else enumerate(inputs, 1):
        offer(frozenset(clause), [], step_id)
        if fault == "any leaf":
            offer(frozenset(sorted(clause)[1:]), [])

    while waiting:
        _, step_id, given = heapq.heappop(waiting)
        if not given:
            return Written(formula, truth, steps[: max(step_id, len(inputs))])
        if any(known <= given for known, _ in active):
            continue
        active.append((given, step_id))
        for other, other_id in active[:-1]:
            clashes = {abs(literal) for literal in given if -literal in other}
            for pivot in sorted(clashes):
                if may_resolve(pivot, clashes - {pivot}):
                    offer((given | other) - {pivot, -pivot}, [step_id, other_id])
    return None


def chained(written, rng):
    """The same proof with some steps inlined into their successors, as Qute writes them."""
    steps, by_id = [], {}
    for step_id, is_term, literals, antecedents in written.steps:
        inline = antecedents and by_id[antecedents[0]] and rng.random() < 0.6
        by_id[step_id] = by_id[antecedents[0]] + antecedents[1:] if inline else antecedents
        steps.append((step_id, is_term, literals, by_id[step_id]))
    return written._replace(steps=steps)


def renumbered(written, rng):
    """The same proof with sparse ids, sometimes out of order."""
    ids = rng.sample(range(1, rng.choice((2, 10**12)) * len(written.steps) + 1), len(written.steps))
    new = dict(
        zip((step[0] for step in written.steps), rng.choice((sorted, list))(ids), strict=True)
    )
    steps = [(new[i], t, ls, [new.get(a, a) for a in links]) for i, t, ls, links in written.steps]
    return written._replace(steps=steps)


@st.composite
def valid_proofs(draw, schemes=("trv", "std", "rst", "rrs", "upure")):
    """A proof, with the scheme and the use of merges that suffice for it. The system is sound."""
    formula, rng, scheme = draw(formulas), draw(randoms), draw(st.sampled_from(schemes))
    truth = oracle.is_true(formula)
    merges = draw(st.booleans()) and (not truth or scheme in ("trv", "upure"))
    written = saturate(formula, truth, rng, scheme, merges)
    return chained(written, rng) if draw(st.booleans()) else written, scheme, merges


@st.composite
def false_claims(draw):
    """A proof of the wrong truth value, which is right but for one ignored side condition."""
    rng, fault = draw(randoms), draw(st.sampled_from(FAULTS))
    while True:
        formula = random_formula(rng, 5)
        claim, scheme, merges = not oracle.is_true(formula), rng.choice(SCHEMES), rng.random() < 0.5
        if written := saturate(formula, claim, rng, scheme, merges, fault):
            return written


def mutated(written, rng):
    """One small change to a step, to the claim or to the formula."""
    formula, steps = written.formula, list(written.steps)
    index = rng.choice((rng.randrange(len(steps)), max(len(steps) - rng.randint(1, 3), 0)))
    step_id, is_term, literals, antecedents = steps[index]
    literals, antecedents = list(literals), list(antecedents)
    any_literal = rng.choice((1, -1)) * rng.randint(1, len(formula.prefix.variables) + 1)
    match rng.randrange(11):
        case 0 if literals:
            literals.pop(rng.randrange(len(literals)))
        case 1 if literals:
            literals[rng.randrange(len(literals))] *= -1
        case 2 if antecedents:
            antecedents[rng.randrange(len(antecedents))] = rng.randint(1, len(steps) + 1)
        case 3 if antecedents:
            antecedents.pop(rng.randrange(len(antecedents)))
        case 4:
            antecedents.insert(rng.randint(0, len(antecedents)), rng.choice(steps)[0])
        case 5:
            is_term = not is_term
        case 6:
            return written._replace(truth=not written.truth)
        case 7 if formula.clauses:
            clauses = [list(clause) for clause in formula.clauses]
            rng.choice(clauses)[: rng.randint(0, 1)] = [any_literal] * rng.randint(0, 1)
            return written._replace(formula=Formula(formula.prefix, clauses))
        case 8 if formula.prefix.variables:
            prefix = [(q, [v]) for q, v in oracle.quantified(formula)]
            _, variable = prefix.pop(rng.randrange(len(prefix)))
            prefix.insert(rng.randint(0, len(prefix)), (rng.choice("ae"), variable))
            return written._replace(formula=Formula(prefix, formula.clauses))
        case _:
            literals.append(any_literal)
    steps[index] = (step_id, is_term, literals, antecedents)
    return written._replace(steps=steps)


@st.composite
def mutated_proofs(draw):
    written, rng = draw(valid_proofs())[0], draw(randoms)
    for _ in range(rng.randint(1, 3)):
        written = mutated(written, rng)
    return written


def garbled(data, rng):
    """The bytes with a few of them changed, removed, added or cut off."""
    data = bytearray(data)
    pieces = [b"", b"0", b" ", b"\n", b"-", b"c", b"\0", b"\x80", b"\r", b"9" * 10, b"9" * 19, b"e"]
    for _ in range(rng.randint(1, 3)):
        at = rng.randint(0, len(data))
        piece = rng.choice([*pieces, bytes([rng.randrange(256)]), b"%d" % rng.randint(1, 9)])
        data[at : at + rng.choice((0, 0, 1, 1, 1, 2, len(data)))] = piece
    return bytes(data)
