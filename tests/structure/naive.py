"""Orders, widths and decompositions by their definitions, and inputs that exercise them."""

import io
import lzma
import resource
import signal
import subprocess
from itertools import combinations, groupby, permutations

from hypothesis import strategies as st

from qcert import Formula, write_formula
from qcert.structure import dependencies
from tests import oracle
from tests.generators import SCHEMES, formulas, randoms
from tests.support import CORPUS, read_table

schemes = st.sampled_from(SCHEMES)


def sparse_formula(rng, variables, quantifiers="aee"):
    """Short clauses, so that the schemes and the orderings differ."""
    order = rng.sample(range(1, variables + 1), variables)
    blocks = [(rng.choice(quantifiers), [v]) for v in order]
    sizes = [rng.choice((2, 2, 2, 3, 4)) for _ in range(rng.randint(variables // 2, 2 * variables))]
    clauses = [[rng.choice((v, -v)) for v in rng.sample(order, size)] for size in sizes]
    return Formula(blocks, clauses)


def planted_formula(rng, variables):
    """True: each existential copies or negates a universal on its left, or is constant."""
    blocks = [(rng.choice("ae"), [v]) for v in range(1, variables + 1)]
    values, universals = {}, ["constant"]
    for quantifier, [v] in blocks:
        universals += [v] * (quantifier == "a")
        values[v] = (v, 1) if quantifier == "a" else (rng.choice(universals), rng.choice((1, -1)))
    clauses = []
    for _ in range(12 * variables):
        clause = [rng.choice((v, -v)) for v in rng.sample(sorted(values), rng.randint(2, 3))]
        meant = {(values[abs(x)][0], values[abs(x)][1] * x // abs(x)) for x in clause}
        if ("constant", 1) in meant or any((source, -sign) in meant for source, sign in meant):
            clauses.append(clause)
    return Formula(blocks, clauses[: 3 * variables])


def formulas_up_to(most):
    sparse = randoms.map(lambda rng: sparse_formula(rng, rng.randint(4, most)))
    planted = randoms.map(lambda rng: planted_formula(rng, rng.randint(4, most)))
    return st.one_of(formulas, sparse, planted)


def pairs(formula, scheme):
    """As qcert finds them."""
    return {(x, y) for x, ys in dependencies(formula, scheme=scheme) for y in ys}


def respects(order, pairs):
    place = {variable: index for index, variable in enumerate(order)}
    return all(place[x] < place[y] for x, y in pairs)


def permitted_orders(variables, pairs):
    return (order for order in permutations(variables) if respects(order, pairs))


def in_order(formula, order):
    return Formula([(formula.prefix.quantifier(v), [v]) for v in order], formula.clauses)


def depth(formula, order):
    return max(len(list(groupby(order, formula.prefix.universals.__contains__))) - 1, 0)


def edges(formula):
    return {frozenset(p) for c in oracle.matrix(formula) for p in combinations(map(abs, c), 2)}


def width(graph, ordering):
    """Of an elimination ordering of the graph with these edges."""
    widest = 0
    for vertex in ordering:
        around = {other for edge in graph if vertex in edge for other in edge} - {vertex}
        widest = max(widest, len(around))
        graph = {e for e in graph if vertex not in e} | set(map(frozenset, combinations(around, 2)))
    return widest


def least_width(vertices, graph, pairs):
    return min(width(graph, reversed(order)) for order in permitted_orders(vertices, pairs))


def closure(pairs):
    while more := {(a, d) for a, b in pairs for c, d in pairs if b == c} - pairs:
        pairs = pairs | more
    return pairs


def is_decomposition(bags, parents, vertices, graph, pairs):
    """Properties T1 to T4."""

    def ancestors(node):
        while (node := parents[node]) is not None:
            yield node

    tops = {
        v: [n for n, bag in enumerate(bags) if v in bag and (n == 0 or v not in bags[parents[n]])]
        for v in vertices
    }
    return (
        set().union(*bags) == set(vertices)
        and all(any(edge <= bag for bag in bags) for edge in graph)
        and all(len(nodes) == 1 for nodes in tops.values())
        and not any(tops[y][0] in ancestors(tops[x][0]) for x, y in closure(pairs))
    )


def qdimacs(formula):
    file = io.BytesIO()
    write_formula(formula, file)
    return file.getvalue()


def depqbf(formula, seconds=10):
    """DepQBF's answer, or None if it has none in that much CPU time."""

    def limit():
        resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))

    done = subprocess.run(["depqbf"], input=qdimacs(formula), capture_output=True, preexec_fn=limit)
    return None if done.returncode == -signal.SIGKILL else {10: True, 20: False}[done.returncode]


def corpus_formulas(most_bytes=None):
    """Each formula's path, with its truth value."""
    rows = read_table(CORPUS / "manifest.tsv")
    truths = {CORPUS / row["formula"]: row["truth"] == "true" for row in rows}
    return [
        (path, truths.get(path))
        for path in sorted((CORPUS / "formulas").iterdir())
        if most_bytes is None or len(lzma.decompress(path.read_bytes())) <= most_bytes
    ]
