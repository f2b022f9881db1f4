"""The names that people give to ships, and the kind of hull that each has."""

import re
from collections.abc import Collection
from itertools import pairwise

from wakedb.errors import InputError

# The first kind with a name in the text is taken, so a gas tanker is no tanker here.
_KINDS = {
    "gas carrier": "gas lng lpg lngc vlgc",
    "ro-ro": "roro ropax car vehicle vehicles pctc pcc ferry",
    "reefer": "reefer refrigerated",
    "coaster": "coaster coastal shortsea minibulker",
    "container": "container containers containership boxship feeder feedermax ulcv ulcs",
    "tanker": "tanker oil crude product products chemical vlcc ulcc suezmax aframax mr lr1 lr2 "
    "bulk bulker bulkcarrier ore vloc obo capesize newcastlemax kamsarmax ultramax supramax "
    "handymax handysize cement woodchip",
}
_CARGO_SHIPS = {"general", "cargo", "multipurpose", "mpp", "mpv", "freighter", "heavylift"}


def _words(name: str) -> set[str]:
    words = re.findall(r"[^\W_]+", name.casefold())
    joined = map("".join, pairwise(words))
    return {*words, *joined, *(word.removesuffix("s") for word in words)}


def kind_of(name: str) -> str | None:
    words = _words(name)
    found = (kind for kind, names in _KINDS.items() if words & set(names.split()))
    return next(found, "coaster" if words & _CARGO_SHIPS else None)


def matching_types(name: str, stored: Collection[str]) -> set[str]:
    """Those of the stored ship types that `name` means; none if only its kind is known."""
    kind, words = kind_of(name), _words(name)
    found = {
        each
        for each in stored
        if (words and words <= _words(each)) or (kind and kind == kind_of(each))
    }
    if not found and kind is None:
        known = sorted({*filter(None, stored), *_KINDS, "bulk carrier", "general cargo"})
        raise InputError(
            f"The ship type {name[:60]!r} is not known. Use one of {', '.join(known)}; "
            "or leave it out, to compare by ratios alone."
        )
    return found
