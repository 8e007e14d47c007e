"""Formula families from the proof-complexity literature, at any size."""

from qcert import Formula


def _equality_parts(n):
    xs, us, ts = (list(range(start, start + n)) for start in (1, n + 1, 2 * n + 1))
    pairs = [
        clause for x, u, t in zip(xs, us, ts, strict=True) for clause in ([x, u, -t], [-x, -u, -t])
    ]
    return xs, us, ts, pairs


def equality(n):
    """False. Q-resolution needs 2^n steps; Q(D^rrs)-resolution 4n."""
    xs, us, ts, pairs = _equality_parts(n)
    return Formula([("e", xs), ("a", us), ("e", ts)], [*pairs, ts])


def chained_equality(n):
    """`equality` with its long clause split, which keeps its width under rrs small."""
    xs, us, ts, pairs = _equality_parts(n)
    links = list(range(3 * n + 1, 4 * n))
    pieces = [[t] for t in ts]
    for before, after, link in zip(pieces, pieces[1:], links, strict=False):
        before.append(link)
        after.insert(0, -link)
    return Formula([("e", xs), ("a", us), ("e", ts + links)], pairs + pieces)


def parity(n):
    """False: the universal can differ from the parity of the existentials before it."""
    universal, sums = n + 1, list(range(n + 2, 2 * n + 1))
    clauses, so_far = [], 1
    for bit, total in enumerate(sums, 2):
        clauses += [[so_far, bit, -total], [so_far, -bit, total]]
        clauses += [[-so_far, bit, total], [-so_far, -bit, -total]]
        so_far = total
    clauses += [[universal, so_far], [-universal, -so_far]]
    return Formula([("e", range(1, n + 1)), ("a", [universal]), ("e", sums)], clauses)


def kbkf(n):
    """False. The formulas of Kleine Büning, Karpinski and Flögel."""
    guards = list(range(3 * n + 1, 4 * n + 1))
    blocks, clauses = [], [[-1, -2]]
    for level, guard in enumerate(guards, 1):
        u = 3 * level
        onward = [-v for v in (guards if level == n else (u + 1, u + 2))]
        blocks += [("e", [u - 2, u - 1]), ("a", [u])]
        clauses += [[u - 2, u, *onward], [u - 1, -u, *onward], [u, guard], [-u, guard]]
    return Formula([*blocks, ("e", guards)], clauses)


def mirror(n):
    """True: each existential equals one universal."""
    universals = range(1, n + 1)
    clauses = [clause for u in universals for clause in ([u, -u - n], [-u, u + n])]
    return Formula([("a", universals), ("e", [u + n for u in universals])], clauses)


def equality_refutation(n):
    """The lines of a Q(D^rrs) refutation of `equality`, as text QRP."""
    xs, us, ts, pairs = _equality_parts(n)

    def line(*parts):
        return " ".join(map(str, parts)) + " 0\n"

    yield f"p qrp {3 * n} {2 * n + 1}\n"
    yield from (line("e", *xs), line("a", *us), line("e", *ts))
    yield from (line(i, *clause, 0) for i, clause in enumerate([*pairs, ts], 1))
    rest = 2 * n + 1
    for x, t in zip(xs, ts, strict=True):
        yield line(rest + 1, x, -t, 0, 2 * x - 1)
        yield line(rest + 2, -x, -t, 0, 2 * x)
        yield line(rest + 3, -t, 0, rest + 1, rest + 2)
        yield line(rest + 4, *ts[x:], 0, rest, rest + 3)
        rest += 4
    yield "r UNSAT\n"
