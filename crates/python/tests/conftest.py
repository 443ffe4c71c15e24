import itertools
import random
from pathlib import Path

import pytest

PROJECT = Path(__file__).parents[3]
SIX = [[0, 1, 2], [2, 3], [3, 4, 5]]


def tangle(cells, seed=0):
    """Nets without structure, whose proof grows steeply with the cells."""
    generator = random.Random(seed)
    return [generator.sample(range(cells), 3) for _ in range(2 * cells)]


def recount(nets, weights, sides, objective):
    spans = [len({sides[cell] for cell in net}) for net in nets]
    times = [max(span - 1, 0) if objective == "km1" else span > 1 for span in spans]
    return sum(weight * count for weight, count in zip(weights, times, strict=True))


def brute_force(nets, weights, sizes, capacities, fixed, objective):
    cuts = []
    for sides in itertools.product(range(len(capacities)), repeat=len(sizes)):
        loads = [0] * len(capacities)
        for side, size in zip(sides, sizes, strict=True):
            loads[side] += size
        fits = all(load <= most for load, most in zip(loads, capacities, strict=True))
        if fits and all(sides[cell] == part for cell, part in fixed.items()):
            cuts.append(recount(nets, weights, sides, objective))
    return min(cuts, default=None)


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
