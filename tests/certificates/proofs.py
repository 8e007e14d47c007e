"""Random proofs in which the winner has real choices to make."""

from hypothesis import strategies as st

from qcert import Formula
from tests import oracle
from tests.generators import chained, randoms, saturate, valid_proofs


def layered_formula(rng):
    """Up to five blocks, and clauses that tie the last existentials to one or two others."""
    sizes = [rng.randint(1, 2) for _ in range(rng.choice((2, 2, 3, 4)))] + [rng.randint(2, 4)]
    variables = iter(rng.sample(range(1, sum(sizes) + 1), sum(sizes)))
    blocks = [
        ("ae"[(len(sizes) - depth) % 2], [next(variables) for _ in range(size)])
        for depth, size in enumerate(sizes)
    ]
    inner, outer = blocks[-1][1], [v for _, block in blocks[:-1] for v in block]
    clauses = [
        [rng.choice((v, -v)) for v in rng.sample(inner, rng.choice((1, 1, 2))) + others]
        for _ in range(rng.randint(4, 3 * len(inner) + 4))
        for others in [rng.sample(outer, rng.choice((1, 2, 2)))]
    ]
    return Formula(blocks, clauses)


def _needs_both_values(written):
    """Whether the core's leaves hold a variable of the winner with both signs."""
    needed, literals = {written.steps[-1][0]}, set()
    for step_id, _, stated, antecedents in reversed(written.steps):
        if step_id in needed:
            needed.update(antecedents)
            literals.update(stated)
    prefix = written.formula.prefix
    winners = prefix.existentials if written.truth else prefix.universals
    return any(v in literals and -v in literals for v in winners)


@st.composite
def layered_proofs(draw, truth, schemes):
    rng, scheme = draw(randoms), draw(st.sampled_from(schemes))
    merges = draw(st.booleans()) and (not truth or scheme == "trv")
    while True:
        formula = layered_formula(rng)
        if len(formula.prefix.variables) > (7 if truth else 10) or oracle.is_true(formula) != truth:
            continue
        if _needs_both_values(written := saturate(formula, truth, rng, scheme, merges)):
            return chained(written, rng) if rng.random() < 0.5 else written


any_proofs = valid_proofs().map(lambda case: case[0])
refutations = st.one_of(
    layered_proofs(False, ("trv", "rst", "rrs", "upure")),
    layered_proofs(False, ("rrs", "upure")),
    any_proofs.filter(lambda written: not written.truth),
)
plain_proofs = st.one_of(
    layered_proofs(False, ("trv",)),
    layered_proofs(True, ("trv",)),
    valid_proofs(("trv",)).map(lambda case: case[0]),
)
strict_term_proofs = layered_proofs(True, ("std", "rst", "res"))
