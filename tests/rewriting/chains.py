"""Long refutations whose plain and ordered forms are no longer than they are, as text QRP."""


def _trace(prefix, clauses, derived):
    lines = [f"p qrp {sum(len(block) for _, block in prefix)} {len(clauses)}"]
    lines += [" ".join(map(str, [quantifier, *block, 0])) for quantifier, block in prefix]
    steps = [(clause, []) for clause in clauses] + derived
    for step_id, (literals, antecedents) in enumerate(steps, 1):
        lines.append(" ".join(map(str, [step_id, *literals, 0, *antecedents, 0])))
    return "\n".join([*lines, "r UNSAT\n"])


def chain(length, top="plain"):
    """Implications from variable 3 on. The `top` step is plain, strict or a merge."""
    links = range(3, length + 3)
    first, second, made = {
        "plain": ([1, 3], [-1, 3], [3]),
        "strict": ([1, 2, 3], [-1, 3], [3]),
        "merge": ([1, 2, 3], [-1, -2, 3], [2, -2, 3]),
    }[top]
    clauses = [first, second, *([-v, v + 1] for v in links[:-1]), [-links[-1]]]
    derived = [(made, [1, 2])]
    for v in links:
        clause = [*made[:-1], v + 1] if v < links[-1] else []
        derived.append((clause, [len(clauses) + len(derived), v]))
    return _trace([("e", [1]), ("a", [2]), ("e", links)], clauses, derived)


def merges_in_a_row(count):
    """Each merge has a universal block to itself, and is reduced before the next is made."""
    prefix, clauses, derived = [], [], []
    for x in range(1, 4 * count, 4):
        y, u, t = x + 1, x + 2, x + 3
        prefix += [("e", [x, y]), ("a", [u]), ("e", [t])]
        before, after = [3 - x] * (x > 1), [y] * (t < 4 * count)
        clauses += [[x, u, t], [-x, -u, t], [*before, *after, -t]]
        first, done = len(clauses) - 2, 3 * count + len(derived)
        derived += [([u, -u, t], [first, first + 1]), (before + after, [done + 1, first + 2])]
        if before:
            derived.append((after, [done, done + 2]))
    return _trace(prefix, clauses, derived)
