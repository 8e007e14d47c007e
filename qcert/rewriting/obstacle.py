"""Why some proofs cannot be rewritten at any size."""

from qcert.errors import Inconclusive


class NothingToSplitOn(Inconclusive):
    """Both literals of a variable meet, and no pivot to its left keeps them apart."""

    def __init__(self, variable: int) -> None:
        super().__init__(variable)
        self.variable = variable

    def __str__(self) -> str:
        return (
            f"{self.variable} and {-self.variable} meet once their reductions are delayed, "
            f"and no pivot to the left of {self.variable} keeps them apart"
        )
