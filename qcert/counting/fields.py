"""Packs the keys of a table into integers that are as short as the decomposition is narrow."""

from collections import defaultdict


class BitFields:
    """Gives a module a run of bits for as long as it matters, and then reuses them."""

    def __init__(self) -> None:
        self.offsets: dict[int, int] = {}
        self.masks: dict[int, int] = {}
        self.length = 0
        """No key is longer."""
        self._free: defaultdict[int, list[int]] = defaultdict(list)

    def claim(self, module: int, bits: int) -> int:
        """The module's mask, which is new unless it has one."""
        if module not in self.masks:
            if not (free := self._free[_rounded(bits)]):
                free.append(self.length)
                self.length += _rounded(bits)
            self.offsets[module] = offset = free.pop()
            self.masks[module] = ((1 << bits) - 1) << offset
        return self.masks[module]

    def release(self, module: int) -> int:
        """The mask that the module had."""
        mask = self.masks.pop(module)
        self._free[_rounded(mask.bit_count())].append(self.offsets.pop(module))
        return mask


def _rounded(bits: int) -> int:
    """Up to a power of two, so that a run is likely to fit another module."""
    return 1 << (bits - 1).bit_length()
