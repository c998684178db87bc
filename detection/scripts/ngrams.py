"""How likely a symbol is after the few before it, in the languages of one head."""

import base64
import json
import zlib
from collections.abc import Mapping
from dataclasses import dataclass

UNITS_IN_NAT = 4
"""Costs are negative logarithms, kept as whole numbers of this many to the nat."""
_DIGITS = str.maketrans("123456789", "0" * 9)


def folded(symbols: str) -> str:
    """Case and the value of a digit tell nothing about spelling."""
    return symbols.lower().translate(_DIGITS)


@dataclass(frozen=True, slots=True)
class NGrams:
    """A back-off model over `folded` symbols."""

    costs: Mapping[str, int]
    """Of the last symbol of each key, after the others."""
    back_offs: Mapping[str, int]
    """For each context, what a symbol that it has no cost for pays to use a shorter one."""

    def cost(self, context: str, symbol: str) -> float:
        """In nats."""
        paid = 0
        for start in range(len(context) + 1):
            if (cost := self.costs.get(context[start:] + symbol)) is not None:
                return (paid + cost) / UNITS_IN_NAT
            paid += self.back_offs.get(context[start:], 0)
        return paid / UNITS_IN_NAT

    def packed(self) -> str:
        """As text, for a model's metadata."""
        listing = json.dumps([self.costs, self.back_offs], ensure_ascii=False, sort_keys=True)
        return base64.b64encode(zlib.compress(listing.encode(), 9)).decode()

    @classmethod
    def unpacked(cls, packed: str) -> "NGrams":
        return cls(*json.loads(zlib.decompress(base64.b64decode(packed))))
