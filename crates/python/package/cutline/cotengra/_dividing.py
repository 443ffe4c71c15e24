"""The partitioner for cotengra's own way to build a tree, from the top down."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from .._arguments import Objective
from ._network import (
    NodeWeighting,
    Seed,
    Term,
    Weighting,
    holders_of,
    netlist_of,
    sizes_of,
    split,
    weights_of,
)


def partition(
    inputs: Sequence[Term],
    output: Term,
    size_dict: Mapping[Any, float],
    *,
    parts: int = 2,
    imbalance: float = 0.01,
    objective: Objective = "cut",
    weight_edges: Weighting = "log",
    weight_nodes: NodeWeighting = "const",
    fix_output_nodes: bool | str = False,
    fill_parts: bool = False,
    seed: Seed = None,
) -> list[int]:
    """A part for each tensor, as cotengra's `PartitionTreeBuilder` asks for it.

    Args:
        inputs: The indices of each tensor.
        output: The indices of the result.
        size_dict: The size of each index.
        parts: How many parts to make.
        imbalance: A part holds at most 1 + imbalance * parts times an even share, as with cotengra's KaHyPar.
        objective: What the cut counts.
        weight_edges: Whether an index weighs the logarithm of its size, or all weigh the same.
        weight_nodes: Whether the parts are balanced by their count of tensors, by the logarithms of the
            tensors' sizes, or by those sizes. A part then has room for the largest tensor in any case.
        fix_output_nodes: Keeps the tensors that have an index of the result in part 0, which grows to hold
            them.
        fill_parts: Gives every part a tensor. Otherwise, as with KaHyPar, a loose balance may leave parts
            empty. At least two parts have a tensor either way.
        seed: A seed, or a generator to draw one from.
    """
    count = len(inputs)
    holders, sizes = holders_of(inputs), sizes_of(inputs, size_dict, weight_nodes)
    kept = {tensor for index in output for tensor in holders.get(index, ())} if fix_output_nodes else set()
    free = [tensor for tensor in range(count) if tensor not in kept]
    if len(free) + bool(kept) <= parts:
        own_parts = {tensor: part for part, tensor in enumerate(free, start=bool(kept))}
        return [own_parts.get(tensor, 0) for tensor in range(count)]

    loads = sizes or [1] * count
    total, held = sum(loads), sum(loads[tensor] for tensor in kept)
    share = math.ceil(total / parts)
    # With room for one more tensor beyond its share, any sizes fit.
    # No part may hold all, or the best cut would be none.
    most = min(max(int((1 + imbalance * parts) * share), share + max(loads) - 1), total - 1)
    return split(
        netlist_of(count, holders, weights_of(holders, size_dict, weight_edges), sizes),
        seed,
        capacity=[max(most, held)] + [most] * (parts - 1),
        objective=objective,
        allow_empty=not fill_parts,
        fixed=[0 if tensor in kept else -1 for tensor in range(count)] if kept else None,
    )
