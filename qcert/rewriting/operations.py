"""The thesis's notation for taking derivations apart and together (section 5.2.2)."""

from collections.abc import Sequence

from qcert.calculus.derivation import Derivation, Reduction, Resolution


def lazy_resolution(left: Derivation, right: Derivation, pivot: int) -> Derivation:
    """left ⊙ᴸ right."""
    if pivot not in left.conclusion:
        return left
    if -pivot not in right.conclusion:
        return right
    return Resolution(left, right, pivot)


def lazy_reduction(premise: Derivation, literal: int) -> Derivation:
    """premise ‖ᴸ literal."""
    return Reduction(premise, literal) if literal in premise.conclusion else premise


def premises_on(derivation: Derivation, pivot: int) -> tuple[Derivation, Derivation] | None:
    """T₁ and T₂ if the derivation is T₁ ⊙ T₂ on this literal, whichever side holds it."""
    if not isinstance(derivation, Resolution) or abs(derivation.pivot) != abs(pivot):
        return None
    return derivation.subderivation([pivot]), derivation.subderivation([-pivot])


def below(derivation: Derivation, position: Sequence[int]) -> list[Derivation]:
    """The subderivations at the proper prefixes of the position, from the root up."""
    nodes = [derivation]
    for label in position:
        nodes.append(nodes[-1].subderivation([label]))
    return nodes[:-1]


def substitute(derivation: Derivation, position: Sequence[int], new: Derivation) -> Derivation:
    """derivation[position ← new] (Definition 30)."""
    for node, label in zip(reversed(below(derivation, position)), reversed(position), strict=True):
        if isinstance(node, Resolution):
            new = lazy_resolution(new, node.subderivation([-label]), label)
        else:
            new = lazy_reduction(new, label)
    return new
