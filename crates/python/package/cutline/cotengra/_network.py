"""A tensor network as a netlist: the tensors are cells, and the indices are nets."""

import math
import random
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, Literal, TypeAlias

from .._netlist import Netlist

Term: TypeAlias = Iterable[Hashable]
Weighting: TypeAlias = Literal["const", "log"]
Seed: TypeAlias = int | random.Random | None

# An index's weight for each doubling of its size.
WEIGHT_PER_BIT = 1000


def holders_of(terms: Sequence[Term]) -> dict[Hashable, list[int]]:
    """The tensors that have each index."""
    holders: dict[Hashable, list[int]] = {}
    for tensor, indices in enumerate(terms):
        for index in indices:
            holders.setdefault(index, []).append(tensor)
    return holders


def weights_of(
    indices: Iterable[Hashable], size_dict: Mapping[Any, float], weighting: Weighting
) -> dict[Hashable, int]:
    if weighting == "const":
        return dict.fromkeys(indices, 1)
    if weighting != "log":
        raise ValueError(f'`weight_edges` must be "const" or "log", not {weighting!r}')
    return {index: int(WEIGHT_PER_BIT * math.log2(size_dict[index] or 1)) + 1 for index in indices}


def netlist_of(
    cells: int,
    holders: Mapping[Hashable, list[int]],
    weights: Mapping[Hashable, int],
    sizes: list[int] | None = None,
) -> Netlist:
    starts, pins, net_weights = [0], [], []
    for index, tensors in holders.items():
        if len(tensors) > 1:
            pins += tensors
            starts.append(len(pins))
            net_weights.append(weights[index])
    return Netlist.from_arrays(starts, pins, cells=cells, net_weights=net_weights, cell_sizes=sizes)


def draw(seed: Seed) -> int:
    """A seed for the solver."""
    if seed is None or hasattr(seed, "randint"):
        generator: Any = seed or random
        return int(generator.randint(0, 2**31 - 1))
    return int(seed) % 2**64
