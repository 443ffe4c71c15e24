"""A contraction order in which each cut counts the outer indices too.

Dividing a network sees only the indices between its halves, so a piece from the middle of a chain looks as
cheap as one from an end. Here a cell of size 0 stands for the outside, and holds the outer indices. The side
without it is contracted first, into a tensor whose indices are just the cut, and that tensor joins the other
side.
"""

import math
import random
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from ._network import WEIGHT_PER_BIT, Term, Weighting, holders_of, netlist_of, split, weights_of

# A split of fewer tensors could not put two on each side.
LEAST_CUTOFF = 4
# A more lopsided split would make the recursion deep.
MOST_IMBALANCE = 0.8


class Nester:
    """Makes one order. Tensors are numbered as in cotengra's SSA paths: the inputs, and then each product."""

    def __init__(
        self,
        inputs: Sequence[Term],
        size_dict: Mapping[Any, float],
        *,
        imbalance: float,
        cutoff: int,
        weight_edges: Weighting,
        random_strength: float,
        generator: random.Random,
    ) -> None:
        self.terms = {tensor: tuple(term) for tensor, term in enumerate(inputs)}
        self.next_tensor = len(inputs)
        self.path: list[list[int]] = []
        self.size_dict = size_dict
        self.imbalance = imbalance
        self.cutoff = max(cutoff, LEAST_CUTOFF)
        self.generator = generator
        indices = list(holders_of(inputs))
        plain = zip(indices, weights_of(indices, size_dict, weight_edges), strict=True)
        unit = WEIGHT_PER_BIT if weight_edges == "const" else 1
        noise = math.log2(1 + random_strength) / 4
        self.weights = {
            index: round(weight * unit * (1 + noise * generator.random())) for index, weight in plain
        }

    def contract(self, tensors: list[int], outer: tuple[Hashable, ...]) -> int:
        """Adds the steps that make one tensor of these, with the `outer` indices. Returns its number."""
        while len(tensors) > self.cutoff:
            first, rest = self._split(tensors, outer)
            needed = set(outer).union(*(self.terms[tensor] for tensor in rest))
            cut = dict.fromkeys(index for tensor in first for index in self.terms[tensor] if index in needed)
            tensors = [*rest, self.contract(first, tuple(cut))]
        product = self._contract_greedily(tensors, outer)
        self.terms[product] = outer
        return product

    def _split(self, tensors: list[int], outer: tuple[Hashable, ...]) -> tuple[list[int], list[int]]:
        """At least two tensors to contract first, and at least one for afterwards."""
        count, terms = len(tensors), [self.terms[tensor] for tensor in tensors]
        share = (1 + min(self.generator.uniform(0, 2 * self.imbalance), MOST_IMBALANCE)) / 2
        # A large tensor takes up more of a side, as it is dear to carry along.
        sizes = [1 + sum(self.weights[index] for index in term) for term in terms]
        sides = self._sides(terms, outer, sizes, max(int(share * sum(sizes)), sum(sizes) // 2 + max(sizes)))
        if not 2 <= sum(sides) < count:
            most = max(min(int(share * count), count - 2), math.ceil(count / 2))
            sides = self._sides(terms, outer, [1] * count, most)
        first = [tensor for tensor, side in zip(tensors, sides, strict=True) if side == 1]
        return first, [tensor for tensor, side in zip(tensors, sides, strict=True) if side == 0]

    def _sides(
        self, terms: list[tuple[Hashable, ...]], outer: tuple[Hashable, ...], sizes: list[int], most: int
    ) -> list[int]:
        """The side of each term, with the outside on side 0."""
        holders = holders_of([*terms, outer])
        weights = [self.weights[index] for index in holders]
        netlist = netlist_of(len(terms) + 1, holders, weights, [*sizes, 0])
        return split(netlist, self.generator, capacity=[most, most], fixed=[-1] * len(terms) + [0])[:-1]

    def _contract_greedily(self, tensors: list[int], outer: tuple[Hashable, ...]) -> int:
        from cotengra import greedy_optimize

        waiting = list(tensors)
        for places in greedy_optimize([self.terms[tensor] for tensor in tensors], outer, self.size_dict):
            factors = [waiting.pop(place) for place in sorted(places, reverse=True)]
            # A step on a single tensor sums an index of its own, which a tree does unasked.
            if len(factors) > 1:
                self.path.append(factors)
                factors = [self.next_tensor]
                self.next_tensor += 1
            waiting += factors
        return waiting[0]
