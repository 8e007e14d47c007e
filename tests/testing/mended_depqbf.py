"""DepQBF, but for its one known fault. Usage: mended_depqbf.py FLAG... FORMULA.

If every clause is a tautology, DepQBF 5.01 cites a step that it has not written. This gives it such
a formula without the clauses, and every other file as it is.
"""

import os
import sys

*flags, path = sys.argv[1:]
with open(path) as file:
    lines = [words for words in map(str.split, file) if words[:1] not in ([], ["c"])]
head = [words for words in lines if words[0] in ("p", "a", "e")]
clauses = [set()]
for literal in (int(word) for words in lines[len(head) :] for word in words):
    if literal:
        clauses[-1].add(literal)
    else:
        clauses.append(set())

if clauses[:-1] and all(any(-x in clause for x in clause) for clause in clauses[:-1]):
    head[0][3] = "0"
    with open(path := f"{path}.mended", "w") as file:
        file.writelines(" ".join(words) + "\n" for words in head)
os.execvp("depqbf", ["depqbf", *flags, path])
