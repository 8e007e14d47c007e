"""The schemes, each defined by which paths count and how they must end."""

from enum import Enum, StrEnum, auto
from typing import NamedTuple, NoReturn

from qcert.errors import unknown_choice


class Scheme(StrEnum):
    TRV = "trv"
    STD = "std"
    RST = "rst"
    RRS = "rrs"
    RES = "res"
    TRI = "tri"
    SST = "sst"
    QDR = "qdr"
    UPURE = "upure"

    @classmethod
    def _missing_(cls, value: object) -> NoReturn:
        raise unknown_choice("scheme", value, cls)

    def contains(self, other: "Scheme") -> bool:
        """Whether this relation includes the other on every formula (figures 3.1 and 3.2).

        `upure` is `trv` on pairs (existential, universal), so only `trv` contains it.
        """
        return self is other or any(smaller.contains(other) for smaller in _NEXT_SMALLER[self])


_NEXT_SMALLER: dict[Scheme, tuple[Scheme, ...]] = {
    Scheme.TRV: (Scheme.STD, Scheme.UPURE),
    Scheme.STD: (Scheme.RST, Scheme.SST, Scheme.TRI),
    Scheme.SST: (Scheme.RRS, Scheme.QDR),
    Scheme.TRI: (Scheme.QDR,),
    Scheme.QDR: (Scheme.RES,),
    Scheme.RRS: (Scheme.RES,),
    Scheme.RST: (),
    Scheme.RES: (),
    Scheme.UPURE: (),
}


class Ends(Enum):
    """Which literals of x and y must be connected for y to depend on x."""

    ANY = auto()
    """One literal of x, with one of y."""
    BOTH_OF_X = auto()
    """Each literal of x, with one of y."""
    BOTH_OF_Y = auto()
    """Each literal of y, with one of x."""
    CROSSED = auto()
    """x with a literal of y, and -x with the other."""


class Definition(NamedTuple):
    """When y depends on x. Paths lead through the existentials to the right of x."""

    ends: Ends
    resolution_paths: bool = False
    """Definition 8. Otherwise X-paths (Definition 3), which ignore signs."""
    leaves_block: bool = False
    """Paths may not lead through x's own block."""
    irreflexive: bool = False
    """Paths may not lead through y."""
    pure: bool = False
    """A path from a literal may use no clause that holds its negation."""


def definition(scheme: Scheme, *, x_is_universal: bool) -> Definition | None:
    """How the scheme finds the dependents of x, or None where it keeps all of `trv`.

    Only an existential y can lie on a path, so `irreflexive` matters only for a universal x.
    """
    match scheme:
        case Scheme.TRV:
            return None
        case Scheme.STD:
            return Definition(Ends.ANY)
        case Scheme.RST:
            return Definition(Ends.ANY, leaves_block=True)
        case Scheme.RRS:
            return Definition(Ends.CROSSED, resolution_paths=True)
        case Scheme.RES:
            return Definition(Ends.CROSSED, resolution_paths=True, irreflexive=x_is_universal)
        case Scheme.UPURE:
            pure = Definition(Ends.CROSSED, resolution_paths=True, pure=True)
            return pure if x_is_universal else None
        case Scheme.TRI:
            # The existential of the pair is the one that is needed with both signs.
            ends = Ends.BOTH_OF_Y if x_is_universal else Ends.BOTH_OF_X
            return Definition(ends, irreflexive=x_is_universal)
        # X-paths replace the graph of Definition 18, which misses dependencies on existentials.
        case Scheme.SST:
            return Definition(Ends.BOTH_OF_X)
        case Scheme.QDR:
            return Definition(Ends.CROSSED, irreflexive=x_is_universal)
