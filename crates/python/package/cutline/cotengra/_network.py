"""A tensor network as a netlist: the tensors are cells, and the indices are nets."""

import json
import random
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from itertools import accumulate, chain
from math import log2
from typing import Any, Literal, TypeAlias

from .. import _native, _numbers

Term: TypeAlias = Iterable[Hashable]
Weighting: TypeAlias = Literal["const", "log"]
NodeWeighting: TypeAlias = Literal["const", "log", "linear"]
Seed: TypeAlias = int | random.Random | None

# An index's weight for each doubling of its size.
WEIGHT_PER_BIT = 1000
# Larger tensors are scaled down to this, which leaves room for a million of them.
MOST_SIZE_BITS = 39


def holders_of(terms: Sequence[Term]) -> dict[Hashable, list[int]]:
    """The tensors that have each index."""
    holders: dict[Hashable, list[int]] = {}
    for tensor, indices in enumerate(terms):
        for index in indices:
            if index in holders:
                holders[index].append(tensor)
            else:
                holders[index] = [tensor]
    return holders


def weights_of(
    indices: Collection[Hashable], size_dict: Mapping[Any, float], weighting: Weighting
) -> list[int]:
    if weighting == "const":
        return [1] * len(indices)
    if weighting != "log":
        raise ValueError(f'`weight_edges` must be "const" or "log", not {weighting!r}')
    return [int(WEIGHT_PER_BIT * log2(size_dict[index] or 1)) + 1 for index in indices]


def sizes_of(
    terms: Sequence[Term], size_dict: Mapping[Any, float], weighting: NodeWeighting
) -> list[int] | None:
    """Each tensor's entries, or their logarithm. Each is above 0, and their sum within the solver's limit."""
    if weighting in ("const", None, False):
        return None
    if weighting not in ("log", "linear"):
        raise ValueError(f'`weight_nodes` must be "const", "log" or "linear", not {weighting!r}')
    bits = [sum(log2(size_dict[index] or 1) for index in term) for term in terms]
    if weighting == "log":
        return [int(WEIGHT_PER_BIT * own) + 1 for own in bits]
    excess = max(max(bits, default=0) - MOST_SIZE_BITS, 0)
    return [max(round(2 ** (own - excess)), 1) for own in bits]


def netlist_of(
    cells: int, holders: Mapping[Hashable, list[int]], weights: list[int], sizes: list[int] | None = None
) -> _native.Netlist:
    starts = _numbers.indices("starts", list(accumulate(map(len, holders.values()), initial=0)))
    pins = _numbers.indices("pins", list(chain.from_iterable(holders.values())))
    packed_sizes = None if sizes is None else _numbers.indices("sizes", sizes)
    packed_weights = _numbers.indices("weights", weights)
    return _native.Netlist.build(cells, starts, pins, packed_weights, packed_sizes, None)


def split(netlist: _native.Netlist, seed: Seed, fixed: list[int] | None, **rules: Any) -> list[int]:
    """A part for each cell, in quick mode and on one thread, as cotengra runs its trials side by side.

    It calls the native module itself. On calls this small, the conversions of `solve` and `Netlist` take a
    good share of the time. A cell that is not `fixed` has -1 there.
    """
    packed_fixed = None if fixed is None else _numbers.indices("fixed", fixed)
    rules.update(mode="quick", threads=1, seed=draw(seed), fixed=packed_fixed)
    text, raised = _native.solve(netlist, rules)
    if raised is not None:
        raise raised
    result = json.loads(text)
    sides: list[int] | None = result["sides"]
    if sides is None:
        raise ValueError(f"no partition fits: {result['reason']}")
    return sides


def draw(seed: Seed) -> int:
    """A seed for the solver."""
    if seed is None or hasattr(seed, "randint"):
        generator: Any = seed or random
        return int(generator.randint(0, 2**31 - 1))
    return int(seed) % 2**64
