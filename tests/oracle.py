"""Definitions written naively, sharing no code with qcert. Only for tiny formulas."""

from itertools import product


def quantified(formula):
    return [(str(quantifier), v) for quantifier, block in formula.prefix.blocks for v in block]


def matrix(formula):
    return [set(c) for c in formula.clauses if not any(-literal in c for literal in c)]


def is_true(formula):
    """The truth value, by playing the game out."""

    def play(prefix, clauses):
        if not clauses or not all(clauses):
            return not clauses
        (quantifier, variable), *rest = prefix
        outcomes = (
            play(rest, [clause - {-literal} for clause in clauses if literal not in clause])
            for literal in (variable, -variable)
        )
        return any(outcomes) if quantifier == "e" else all(outcomes)

    return play(quantified(formula), [set(clause) for clause in formula.clauses])


def resolution_path(clauses, start, end, via):
    """Definition 8."""
    ends = {b for clause in clauses if start in clause for b in clause if abs(b) != abs(start)}
    while True:
        onward = {
            b
            for a in ends
            for clause in clauses
            if abs(a) in via and -a in clause
            for b in clause
            if abs(b) != abs(a)
        }
        if onward <= ends:
            return end in ends
        ends |= onward


def x_path(clauses, start, end, via):
    """Definition 3, between a clause that holds `start` and one that holds `end`."""
    reached = [clause for clause in clauses if start in clause]
    for clause in reached:
        for other in clauses:
            shared = {abs(a) for a in clause} & {abs(b) for b in other} & via
            if shared and other not in reached:
                reached.append(other)
    return any(end in clause for clause in reached)


def relation(formula, scheme):
    """All pairs (x, y) of the scheme."""
    prefix = quantified(formula)
    return {
        (x, y)
        for i, (first, x) in enumerate(prefix)
        for second, y in prefix[i + 1 :]
        if first != second and _depends(matrix(formula), prefix[i:], y, str(scheme))
    }


def _depends(clauses, prefix_from_x, y, scheme):
    (quantifier, x), *right = prefix_from_x
    via = {v for q, v in right if q == "e"}
    xs, ys = (x, -x), (y, -y)

    def crossed(connected):
        return any(connected(x, end) and connected(-x, -end) for end in ys)

    match scheme:
        case "trv":
            return True
        case "std":
            return any(x_path(clauses, a, b, via) for a, b in product(xs, ys))
        case "rst":
            next_block = [q for q, _ in right].index("a" if quantifier == "e" else "e")
            via &= {v for _, v in right[next_block:]}
            return any(x_path(clauses, a, b, via) for a, b in product(xs, ys))
        case "rrs":
            return crossed(lambda a, b: resolution_path(clauses, a, b, via))
        case "res":
            return crossed(lambda a, b: resolution_path(clauses, a, b, via - {y}))
        case "upure":
            return quantifier == "e" or crossed(
                lambda a, b: resolution_path([c for c in clauses if -a not in c], a, b, via)
            )
        case "tri":
            universal, existential = (x, y) if quantifier == "a" else (y, x)
            via = via - {y} | {universal}
            return any(
                x_path(clauses, a, existential, via) and x_path(clauses, a, -existential, via)
                for a in (universal, -universal)
            )
        case "sst":
            return all(any(x_path(clauses, a, b, via) for b in ys) for a in xs)
        case "qdr":
            return crossed(lambda a, b: x_path(clauses, a, b, via - {y}))
    raise ValueError(scheme)
