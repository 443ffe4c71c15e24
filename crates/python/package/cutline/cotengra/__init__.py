"""Cutline as a method of cotengra, which finds orders in which to contract tensor networks.

    import cotengra, cutline

    cutline.cotengra.register()
    tree = cotengra.HyperOptimizer(methods=["cutline"]).search(inputs, output, size_dict)

cotengra is imported only when it is used.
"""

import random
from typing import Any

from ._dividing import partition
from ._nesting import Nester
from ._network import Seed, draw

__all__ = ["partition", "register"]

# A trial is the cheapest of this many trees, as cotengra takes far longer to refine one than we take to build
# it. With more parts there are fewer, as it searches for the best way to join those.
TREES = 8

# What cotengra's search tunes. A nested tree uses only the first five.
SPACE: dict[str, dict[str, Any]] = {
    "shape": {"type": "STRING", "options": ["nested", "divided"]},
    "imbalance": {"type": "FLOAT_EXP", "min": 0.01, "max": 0.6},
    "cutoff": {"type": "INT", "min": 8, "max": 24},
    "weight_edges": {"type": "STRING", "options": ["const", "log"]},
    "random_strength": {"type": "FLOAT_EXP", "min": 0.01, "max": 2.0},
    "imbalance_decay": {"type": "FLOAT", "min": -2, "max": 2},
    "parts": {"type": "INT", "min": 2, "max": 8},
    "parts_decay": {"type": "FLOAT", "min": 0.0, "max": 1.0},
    "objective": {"type": "STRING", "options": ["cut", "km1"]},
    "fix_output_nodes": {"type": "STRING", "options": ["auto", ""]},
}


def register() -> None:
    """Adds the method "cutline" to cotengra. Calling it again does no harm."""
    from cotengra.hyperoptimizers.hyper import register_hyper_function

    register_hyper_function("cutline", _trial, SPACE, {"registration": _Registration()})


class _Registration:
    """Goes with each trial, and registers the method in a worker process as it is unpickled there.

    cotengra sends its workers only the method's name, and they may be new or older than the registration.
    """

    def __reduce__(self) -> tuple[Any, ...]:
        return _registered, ()

    def __repr__(self) -> str:
        return "cutline"


def _registered() -> _Registration:
    register()
    return _Registration()


def _trial(
    inputs: Any,
    output: Any,
    size_dict: Any,
    *,
    shape: str = "divided",
    seed: Seed = None,
    registration: object = None,
    **options: Any,
) -> Any:
    generator = random.Random(draw(seed))
    build, count = _nested, TREES
    if shape == "divided":
        # With "auto", cotengra splits in two whatever `parts` says.
        parts = 2 if options.get("fix_output_nodes") == "auto" else options.get("parts", 2)
        build, count = _divided, max(TREES // max(parts - 1, 1) ** 2, 1)
    trees = (build(inputs, output, size_dict, generator, options) for _ in range(count))
    return min(trees, key=lambda tree: tree.total_flops())


def _divided(
    inputs: Any, output: Any, size_dict: Any, generator: random.Random, options: dict[str, Any]
) -> Any:
    from cotengra.core import PartitionTreeBuilder

    return PartitionTreeBuilder(partition).trial_fn(inputs, output, size_dict, seed=generator, **options)


def _nested(
    inputs: Any, output: Any, size_dict: Any, generator: random.Random, options: dict[str, Any]
) -> Any:
    from cotengra import ContractionTree

    nester = Nester(
        inputs,
        size_dict,
        imbalance=options.get("imbalance", 0.05),
        cutoff=options.get("cutoff", 10),
        weight_edges=options.get("weight_edges", "log"),
        random_strength=options.get("random_strength", 0.01),
        generator=generator,
    )
    nester.contract(list(range(len(inputs))), tuple(output))
    return ContractionTree.from_path(inputs, output, size_dict, ssa_path=nester.path)
