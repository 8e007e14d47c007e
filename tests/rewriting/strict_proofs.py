"""Random refutations that are rich in strict reductions and merges.

Random formulas seldom have any. So the resolutions are drawn first, their leaves become the
formula, and universals are added to the leaves wherever every step stays legal.
"""

from hypothesis import strategies as st

from qcert import Formula, Relation, check
from tests.generators import Written, chained, randoms, valid_proofs

_ATTEMPTS = 8


def strict_refutation(rng, scheme="rrs", merges=False, height=4):
    nodes = _resolutions(rng, height)
    existentials = sorted({abs(literal) for clause in nodes for literal in clause})
    universals = [len(existentials) + 1 + k for k in range(rng.randint(2, 3))]
    prefix = [("e", [v]) for v in rng.sample(existentials, len(existentials))]
    for u in universals:
        prefix.insert(rng.randint(len(prefix) // 3, len(prefix) // 2), ("a", [u]))
    patient = {clause for clause in nodes if clause and rng.random() < (0.6 if merges else 0.1)}

    def blocking(u, clauses):
        """The clauses from which the prefix alone would not let u go."""
        right = {v for _, [v] in prefix[prefix.index(("a", [u])) :]}
        return [clause for clause in clauses if right.intersection(map(abs, clause))]

    def leaf_above(clause, u):
        while nodes[clause]:
            clause = rng.choice(blocking(u, nodes[clause]) or nodes[clause])
        return clause

    def replayed(leaves):
        formula = Formula(prefix, map(sorted, leaves.values()))
        return _replay(Relation(formula, scheme), nodes, patient, merges)

    leaves = {clause: clause for clause, premises in nodes.items() if not premises}
    resolutions = [premises for premises in nodes.values() if premises]
    written = replayed(leaves)
    for u in universals * _ATTEMPTS:
        changed = dict(leaves)
        meetings = [sides for sides in resolutions if len(blocking(u, sides)) == 2]
        if rng.random() < 0.4:
            meetings = [(a, b) for a, b in meetings if not blocking(u, [a & {-x for x in b}])]
        for side, literal in zip(rng.choice(meetings or resolutions), (u, -u), strict=True):
            leaf = leaf_above(side, u)
            changed[leaf] = changed[leaf] - {-literal} | {literal}
        if legal := replayed(changed):
            leaves, written = changed, legal
    return written


def _resolutions(rng, height):
    """For each clause its premises, which come before it. Some pivots and subproofs recur."""
    nodes, variables = {}, []

    def first_side(clause):
        def is_new(literal):
            return literal not in clause and -literal not in clause

        lemmas = [c for c in nodes if len(c - clause) == 1 and all(map(is_new, c - clause))]
        if lemmas and rng.random() < 0.3:
            return rng.choice(lemmas)
        pivots = list(filter(is_new, variables))
        if not pivots or rng.random() < 0.9:
            variables.append(len(variables) + 1)
            pivots = variables[-1:]
        shared = (literal for literal in sorted(clause) if rng.random() < 0.5)
        return frozenset([rng.choice(pivots) * rng.choice((1, -1)), *shared])

    def derive(clause, levels):
        premises = ()
        if clause not in nodes and levels and (levels >= height - 1 or rng.random() < 0.7):
            left = first_side(clause)
            [pivot] = left - clause
            rest = (x for x in sorted(clause) if x not in left or rng.random() < 0.2)
            premises = derive(left, levels - 1), derive(frozenset([-pivot, *rest]), levels - 1)
        nodes.setdefault(clause, premises)
        return clause

    derive(frozenset(), height)
    return nodes


def _replay(relation, nodes, patient, merges):
    """The trace, or None if a step is illegal. The `patient` clauses reduce nothing."""
    formula = relation.formula
    steps = [(i, False, list(clause), []) for i, clause in enumerate(formula.clauses, 1)]
    leaf_ids, ids = iter(range(1, len(steps) + 1)), {}

    def record(literals, antecedents):
        steps.append((len(steps) + 1, False, sorted(literals), antecedents))
        return len(steps)

    for clause, premises in nodes.items():
        if premises:
            left, right = (set(steps[ids[premise] - 1][2]) for premise in premises)
            [pivot] = premises[0] - clause
            merged = {abs(literal) for literal in left - {pivot} if -literal in right}
            if any(not merges or relation.depends(u, abs(pivot)) for u in merged):
                return None
            ids[clause] = record((left | right) - {pivot, -pivot}, [ids[p] for p in premises])
        else:
            ids[clause] = next(leaf_ids)
        literals = steps[ids[clause] - 1][2]
        kept = [
            x
            for x in literals
            if x in clause or any(relation.depends(abs(x), abs(y)) for y in clause)
        ]
        if clause not in patient and kept != literals:
            ids[clause] = record(kept, [ids[clause]])
    return Written(formula, False, steps)


def checked(written, **options):
    return check(written.stream(), written.formula, **options).require_valid()


def strict_derivation(rng):
    written = strict_refutation(rng)
    return written.formula, checked(written, scheme="rrs").derivation()


strict_derivations = randoms.map(strict_derivation)


def rich_proof(rng, schemes=("trv", "std", "rrs", "rrs", "rrs")):
    scheme = rng.choice(schemes)
    with_merges = scheme == "trv" or rng.random() < 0.6
    written = strict_refutation(rng, scheme, with_merges, rng.randint(4, 6))
    return checked(chained(written, rng) if rng.random() < 0.3 else written)


any_proofs = st.one_of(
    randoms.map(rich_proof),
    randoms.map(rich_proof),
    randoms.map(lambda rng: rich_proof(rng, ["upure"])),
    valid_proofs().map(lambda drawn: checked(drawn[0])),
)
