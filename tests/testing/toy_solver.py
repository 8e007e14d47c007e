"""A small QDPLL solver that writes QRP, and has whichever fault its first argument names.

Usage: toy_solver.py FAULT FORMULA. It is right with the faults `none`, `rrs` and `silent`.
"""

import os
import sys

FAULT = sys.argv[1]


def parse(path):
    prefix, clauses, clause = [], [], []
    with open(path) as file:
        for words in map(str.split, file):
            if words[:1] in (["a"], ["e"]):
                prefix += [(words[0], int(word)) for word in words[1:-1]]
            elif words[:1] not in (["c"], ["p"]):
                for literal in map(int, words):
                    if literal:
                        clause.append(literal)
                    else:
                        clauses.append(clause)
                        clause = []
    if FAULT == "universals-as-existentials":
        prefix = [("e", variable) for _, variable in prefix]
    if FAULT == "lost-sign":
        clauses = [[*clause[:3], *map(abs, clause[3:])] for clause in clauses]
    free = {abs(x) for clause in clauses for x in clause} - {variable for _, variable in prefix}
    consistent = [frozenset(c) for c in clauses if not any(-x in c for x in c)]
    return [("e", variable) for variable in sorted(free)] + prefix, consistent


PREFIX, MATRIX = parse(sys.argv[2])
POSITION = {sign * v: at for at, (_, v) in enumerate(PREFIX) for sign in (1, -1)}
UNIVERSAL = {sign * v for q, v in PREFIX if q == "a" for sign in (1, -1)}
steps = []


def record(literals, *antecedents):
    steps.append((frozenset(literals), antecedents))
    return len(steps)


def literals_of(step):
    return steps[step - 1][0]


def reduce(step, is_term):
    literals = literals_of(step)
    last = max((POSITION[x] for x in literals if (x in UNIVERSAL) == is_term), default=-1)
    kept = {x for x in literals if POSITION[x] <= last}
    return step if kept == literals else record(kept, step)


def resolve(left, right, pivot, is_term):
    if FAULT == "crash" and not is_term and len(literals_of(left) | literals_of(right)) > 5:
        os.kill(os.getpid(), 11)
    resolvent = (literals_of(left) | literals_of(right)) - {pivot, -pivot}
    return reduce(record(resolvent, left, right), is_term)


def reached(start, avoided):
    """The ends of the resolution paths from a literal."""
    ends, waiting = set(), [start]
    for literal in waiting:
        for x in {x for clause in MATRIX if literal in clause for x in clause} - {literal} - ends:
            ends.add(x)
            if x not in UNIVERSAL and POSITION[x] > POSITION[start] and abs(x) != avoided:
                waiting.append(-x)
    return ends


def depends(u, y):
    avoided = abs(y) if FAULT == "res-reduction" else None
    ends = {start: reached(start, avoided) for start in (u, -u)}
    return any(end in ends[u] and -end in ends[-u] for end in (y, -y))


def preprocess(clauses):
    if FAULT in ("rrs", "res-reduction"):
        for at, step in enumerate(clauses):
            clause = literals_of(step)
            for u in sorted(clause & UNIVERSAL):
                if not any(POSITION[y] > POSITION[u] and depends(u, y) for y in clause - UNIVERSAL):
                    clauses[at] = record(literals_of(clauses[at]) - {u}, clauses[at])
    if FAULT == "illegal-merge":
        # Short resolvents help, but this forgets that universals can clash too.
        for left, right in [(a, b) for a in clauses for b in clauses if a < b]:
            pivots = [x for x in literals_of(left) - UNIVERSAL if -x in literals_of(right)]
            if len(pivots) == 1 and len((literals_of(left) | literals_of(right)) - UNIVERSAL) == 2:
                clauses.append(resolve(left, right, pivots[0], False))
    return [reduce(step, False) for step in clauses]


def initial_term(trail):
    term = set(trail)
    covered = MATRIX[:-1] if FAULT == "wrong-initial-term" and len(MATRIX) > 2 else MATRIX
    for literal in sorted(trail, key=lambda x: x not in UNIVERSAL):
        if all(len(clause & term) > 1 for clause in covered if literal in clause):
            term.remove(literal)
    return reduce(record(term), True)


def search(clauses, trail):
    """Whether the formula is true under the trail, and the term or the clause that shows it.

    `clauses` are pairs of a step and its open literals. `trail` gives each literal's reason.
    """
    if not clauses:
        return True, initial_term(trail)
    step, rest = min(clauses, key=lambda clause: (len(clause[1]), clause[1] <= UNIVERSAL))
    if not rest:
        return False, step

    def branch(literal, reason=None):
        left = [(s, open_ - {-literal}) for s, open_ in clauses if literal not in open_]
        return search(left, {**trail, literal: reason})

    if len(rest) == 1 and not rest <= UNIVERSAL:
        [unit] = rest
        truth, shown = branch(unit, step)
        needs_reason = not truth and -unit in literals_of(shown)
        return truth, resolve(shown, step, unit, False) if needs_reason else shown

    variable = min((abs(x) for _, open_ in clauses for x in open_), key=POSITION.get)
    lost = []
    for literal in (variable, -variable):
        truth, shown = branch(literal)
        if truth != (variable in UNIVERSAL):
            # Propagated existentials may stand in the way of reducing the universal.
            for unit, reason in reversed(trail.items()):
                if not truth and reason and -unit in literals_of(shown):
                    shown = resolve(shown, reason, unit, False)
            return truth, shown
        if not literals_of(shown) & {variable, -variable}:
            return truth, shown
        lost.append(shown)
    return truth, resolve(*lost, variable, truth)


def main():
    inputs = preprocess([record(clause) for clause in MATRIX])
    truth, _ = search([(step, literals_of(step)) for step in inputs], {})
    if FAULT not in ("silent", "universals-as-existentials", "lost-sign"):
        lines = [f"p qrp {max(POSITION, default=0)} {len(MATRIX)}"]
        lines += [f"{quantifier} {variable} 0" for quantifier, variable in PREFIX]
        for step, (literals, antecedents) in enumerate(steps, 1):
            if FAULT == "lost-sign-in-proof" and len(antecedents) == 2:
                literals = {abs(x) if x in UNIVERSAL else x for x in literals}
            lines.append(" ".join(map(str, [step, *literals, 0, *antecedents, 0])))
        print("\n".join(lines), "r SAT" if truth else "r UNSAT", sep="\n")
    if FAULT == "wrong-values" and truth and PREFIX and PREFIX[0][0] == "e":
        print("V", PREFIX[0][1], 0)
    if FAULT == "wrong-exit-code" and len(steps) > 2 * len(MATRIX) + 5:
        truth = not truth
    return 10 if truth else 20


sys.exit(main())
