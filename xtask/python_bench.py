"""Measures the installed Python package for `cargo xtask bench`, on one thread.

Usage: python_bench.py calls|search|overhead NETWORKS SEEDS. It prints a line of JSON for each row.
"""

import json
import math
import random
import statistics
import sys
import time
import timeit
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import cotengra
import cutline
import kahypar
import numpy
from cotengra.pathfinders import path_kahypar

# The trials whose calls are measured, for each network and seed.
TRIALS = 10
SEARCH_SECONDS = 20

Row = dict[str, Any]
Network = tuple[list[tuple[str, ...]], tuple[str, ...], dict[str, int]]


@dataclass
class Call:
    """One call that cotengra made. Each ratio is of Cutline's cut to KaHyPar's."""

    cells: int
    own_seconds: float
    peer_seconds: float
    ratio: float
    # With all parts filled on both sides, if KaHyPar filled them.
    filled_ratio: float | None


def published(folder: Path) -> Iterator[tuple[str, Network]]:
    for path in sorted(folder.glob("*.json")):
        data = json.loads(path.read_text(encoding="utf-8"))
        inputs = [tuple(term) for term in data["inputs"]]
        yield path.stem, (inputs, tuple(data["output"]), data["size_dict"])


def generated() -> Iterator[tuple[str, Network]]:
    """Networks that played no part in choosing the method's settings."""
    cube = cotengra.utils.lattice_equation([6, 6, 5], d_min=2, d_max=3, seed=1)
    hyper = cotengra.utils.rand_equation(120, 3, n_out=3, n_hyper_in=8, seed=1)
    for name, network in [("generated lattice", cube), ("generated hyperedges", hyper)]:
        yield name, ([tuple(term) for term in network[0]], tuple(network[1]), network[3])


def cut_of(network: Network, parts: list[int], options: Row) -> int:
    inputs, output, sizes = network
    graph = cotengra.get_hypergraph(inputs, output, sizes)
    weights = graph.compute_weights(weight_edges=options["weight_edges"])["edge_weight_map"]
    cut = 0
    for index, tensors in graph.edges.items():
        further = len({parts[tensor] for tensor in tensors}) - 1
        cut += weights[index] * (further if options["objective"] == "km1" else min(further, 1))
    return cut


def compare(network: Network, options: Row, theirs: list[int], peer_seconds: float) -> Call:
    own = {name: value for name, value in options.items() if name not in ("mode", "seed")}
    started = time.perf_counter()
    ours = cutline.cotengra.partition(*network, **own)
    own_seconds = time.perf_counter() - started

    def ratio(parts: list[int]) -> float:
        # A cut of 0 counts as half the lightest weight of any that is not.
        cuts = [cut_of(network, found, options) for found in (parts, theirs)]
        floor = 0.5 if options["weight_edges"] == "const" else 500
        return max(cuts[0], floor) / max(cuts[1], floor)

    filled = None
    if len(set(theirs)) == options["parts"]:
        filled = ratio(cutline.cotengra.partition(*network, **own, fill_parts=True))
    return Call(len(ours), own_seconds, peer_seconds, ratio(ours), filled)


def calls_of(network: Network, seed: int) -> list[Call]:
    """Has cotengra search with KaHyPar, and gives Cutline each call right after it."""
    calls: list[Call] = []
    peer_seconds: list[float] = []
    bare, wrapper = kahypar.partition, path_kahypar.kahypar_to_tree.partition_fn

    def timed(graph: object, context: object) -> None:
        started = time.perf_counter()
        bare(graph, context)
        peer_seconds.append(time.perf_counter() - started)

    def both(*piece: Any, **options: Any) -> list[int]:  # noqa: ANN401
        theirs: list[int] = wrapper(*piece, **options)
        if peer_seconds:
            calls.append(compare(piece, options, theirs, peer_seconds.pop()))
        return theirs

    kahypar.partition, path_kahypar.kahypar_to_tree.partition_fn = timed, both
    try:
        search(network, "kahypar", seed, max_repeats=TRIALS, optlib="random")
    finally:
        kahypar.partition, path_kahypar.kahypar_to_tree.partition_fn = bare, wrapper
    return calls


def search(network: Network, method: str, seed: int, **options: object) -> tuple[float, int]:
    """The logarithm of the least cost, and the trials that were made."""
    random.seed(seed)
    if options["optlib"] == "random":
        options["seed"] = seed
    else:
        options["sampler_opts"] = {"seed": seed}
    optimizer = cotengra.HyperOptimizer(
        methods=[method], parallel=False, on_trial_error="raise", **options
    )
    return math.log10(optimizer.search(*network).contraction_cost()), len(optimizer.scores)


def measure_calls(folder: Path, seeds: int) -> Iterator[Row]:
    for name, network in [*published(folder), *generated()]:
        calls = [call for seed in range(seeds) for call in calls_of(network, seed)]
        own = statistics.mean(call.own_seconds for call in calls)
        peer = statistics.mean(call.peer_seconds for call in calls)
        filled = [call.filled_ratio for call in calls if call.filled_ratio is not None]
        yield {
            "network": name,
            "calls": len(calls),
            "mean_cells": round(statistics.mean(call.cells for call in calls)),
            "Cutline_seconds": own,
            "KaHyPar_seconds": peer,
            "speed-up": peer / own,
            "cut_ratio": f"{statistics.geometric_mean(call.ratio for call in calls):.3f}",
            "filled_calls": len(filled),
            "filled_cut_ratio": f"{statistics.geometric_mean(filled):.3f}",
        }


def measure_search(folder: Path, seeds: int) -> Iterator[Row]:
    cutline.cotengra.register()
    options = {"max_time": SEARCH_SECONDS, "max_repeats": 10**6, "optlib": "optuna"}
    for name, network in [*published(folder), *generated()]:
        ours, theirs = [], []
        for seed in range(seeds):
            ours.append(search(network, "cutline", seed, **options))
            theirs.append(search(network, "kahypar", seed, **options))
        excess = statistics.mean(own[0] - peer[0] for own, peer in zip(ours, theirs, strict=True))
        yield {
            "network": name,
            "Cutline_log10_cost": [run[0] for run in ours],
            "KaHyPar_log10_cost": [run[0] for run in theirs],
            "cost_ratio": f"{10**excess:.4f}",
            "Cutline_trials": [run[1] for run in ours],
            "KaHyPar_trials": [run[1] for run in theirs],
        }


def measure_overhead(_folder: Path, _seeds: int) -> Iterator[Row]:
    six = [[0, 1, 2], [2, 3], [3, 4, 5]]
    rows = numpy.random.default_rng(0).integers(250_000, size=(250_000, 4))
    starts, pins, lists = numpy.arange(0, rows.size + 1, 4), rows.ravel(), rows.tolist()
    cases: list[tuple[str, Callable[[], object], int]] = [
        ("solving six cells", lambda: cutline.solve(six), 2000),
        ("solving six cells in three parts", lambda: cutline.solve(six, parts=3), 2000),
        ("a million random pins from one array", lambda: cutline.Netlist(rows), 21),
        ("the same from starts and pins", lambda: cutline.Netlist.from_arrays(starts, pins), 21),
        ("the same from lists", lambda: cutline.Netlist(lists), 5),
    ]
    for name, call, repeats in cases:
        times = timeit.repeat(call, number=1, repeat=repeats)
        yield {"call": name, "repeats": repeats, "median_seconds": statistics.median(times)}


def main() -> None:
    measure = {"calls": measure_calls, "search": measure_search, "overhead": measure_overhead}
    for row in measure[sys.argv[1]](Path(sys.argv[2]), int(sys.argv[3])):
        print(json.dumps(list(row.items())), flush=True)


if __name__ == "__main__":
    main()
