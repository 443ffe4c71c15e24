"""`cutline.solve`."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Literal

from . import _arguments, _files, _native
from ._arguments import Fixed, Objective
from ._files import FilePath
from ._limits import Limits
from ._netlist import Amounts, Cells, MatrixModel, Netlist, Sizes
from ._result import Progress, Result


def solve(
    netlist: Any,
    *,
    parts: int | None = None,
    objective: Objective | None = None,
    ub_factor: float | Sequence[float] | None = None,
    epsilon: float | Sequence[float] | None = None,
    capacity: Iterable[float] | None = None,
    shares: Iterable[float] | None = None,
    area: float | None = None,
    limits: Limits | None = None,
    allow_empty: bool | None = None,
    fixed: Fixed | None = None,
    mode: Literal["auto", "exact", "heuristic", "quick"] | None = None,
    time_limit: float | None = None,
    gap: float | None = None,
    threads: int | None = None,
    seed: int | None = None,
    initial: Result | Iterable[int] | Mapping[Any, int] | FilePath | None = None,
    progress: Callable[[Progress], object] | None = None,
    certificate: FilePath | None = None,
    proof_limit: int | None = None,
    checkpoint: FilePath | None = None,
    checkpoint_interval: float | None = None,
    output: FilePath | None = None,
    by_name: bool | None = None,
    svg: FilePath | None = None,
    html: FilePath | None = None,
    tree_svg: FilePath | None = None,
    convergence_svg: FilePath | None = None,
    cells: Cells | None = None,
    net_weights: Amounts | None = None,
    cell_sizes: Sizes | None = None,
    scale_weights: float | None = None,
    matrix_model: MatrixModel | None = None,
    format: str | None = None,
    companion: FilePath | None = None,
    zero_based: bool | None = None,
    ignore_net: str | Iterable[str] | None = None,
    search: Literal["depth-first", "best-first", "cyclic-best-first"] | None = None,
    branch_on: Literal["nets", "cells"] | None = None,
    bound: Literal["cut", "flow", "packing", "spreading", "auto"] | None = None,
    start: Literal["mix", "none", "random", "annealing", "fm", "multilevel"] | None = None,
    queue_memory: int | None = None,
) -> Result:
    """Splits a netlist into balanced parts with the least cut, and proves as much as it can.

    The keywords are the flags of `cutline solve`, and None stands for the default. Those from `cells` to
    `ignore_net` are for `Netlist` and `read`, and those after them tune the search for two parts.

    Args:
        netlist: A `Netlist`, anything that one is made of, or a file's path.
        parts: How many parts to make, by default 2. If it is given, no part is empty.
        objective: "cut", the default, counts a net's weight once if it spans several parts. "km1" counts it
            for each part after the first.
        ub_factor: Each part holds within 100 / parts ± this percent. Give at most one balance rule. Without
            one the parts differ by at most 1, unless a file has its own rule.
        epsilon: Each part holds at most 1 + epsilon times an even share, as in KaHyPar. With several
            resources it is 0.03 by default. It and `ub_factor` may be a list, with a number for each.
        capacity: The most that each part may hold. Fractions that add up to 1 are taken as `shares`.
        shares: Each part's share of the whole, such as [0.3, 0.7] or [1, 2]. A part holds at most its share
            rounded up, or with `epsilon` 1 + epsilon times that.
        area: The areas of two sides differ by under this percent of their sum.
        limits: A limits file, or the same as a mapping: which cell types use which resource, and the parts
            with the least and the most that they hold of each.
        allow_empty: Lets a part be empty if the balance rule does.
        fixed: A mapping or Series from cells to their parts, a list with None or -1 for each free cell, or a
            fix file.
        mode: "auto", the default, proves what it can in 60 s. "exact" runs until the proof is complete.
            "heuristic" finds a good cut and a cheap bound. "quick" finds a fair cut soonest, and no bound.
        time_limit: The seconds after which the run ends, with its best partition and its proven bound.
        gap: Ends the run once the cut is proven to be at most this many percent above the optimum.
        threads: How many to use, by default one for each core.
        seed: The seed of the heuristics, by default 0.
        initial: A partition to start from, as a result, a list, a mapping or a file. It is repaired if need
            be.
        progress: Called on this thread with a `Progress` after each step. If it returns true, the run ends.
        certificate: A file for the proof of the lower bound, which `verify` checks.
        proof_limit: The MiB of proof at which the run ends with its certified bound, by default 10,240.
        checkpoint: A file to save the run to, and to resume from if it exists.
        checkpoint_interval: The seconds between checkpoints, by default 30.
        output: A file for the partition. For a Yosys design, NAME.json gets the design with its parts.
        by_name: Has `output` hold each cell's name and part on a line.
        svg: A file for the picture of the partition.
        html: A file for an interactive page with all the pictures.
        tree_svg: A file for the picture of the decision tree.
        convergence_svg: A file for the chart of the cut and the bound against time.

    Raises:
        ValueError, TypeError: An argument is bad. A problem that has no solution is no error.
        OSError: A file cannot be read or written.
        KeyboardInterrupt: Ctrl-C was pressed. Like any exception that comes after the work has begun, it has
            the best `Result` so far as its attribute `result`.

    Warns:
        ReadingWarning: The netlist may have been meant in another way.
    """
    keywords = _arguments.given(locals())
    made = _arguments.take_netlist(keywords)
    rules = _arguments.take_rules(made, keywords)
    if initial is not None:
        _take_initial(made, keywords)
    if progress is not None:
        keywords["progress"] = _reporter(progress)

    text, raised = _native.solve(made._native, keywords)
    result = Result(text, made, rules)
    if raised is not None:
        vars(raised).setdefault("result", result)
        raise raised
    return result


def _take_initial(netlist: Netlist, keywords: dict[str, Any]) -> None:
    initial = keywords.pop("initial")
    if isinstance(initial, (str, os.PathLike)):
        keywords["initial_file"] = _files.readable("initial", initial)
    elif isinstance(initial, Result) and initial.sides is None:
        raise ValueError("`initial` is a result without a partition")
    else:
        parts = initial.sides if isinstance(initial, Result) else initial
        keywords["initial"] = _arguments.parts_of("initial", parts, netlist)


def _reporter(progress: Callable[[Progress], object]) -> Callable[..., object]:
    if not callable(progress):
        raise TypeError(f"`progress` must be a function, not {type(progress).__name__}")

    def report(seconds: float, cut: int | None, bound: int, nodes: int, left: float | None) -> object:
        return progress(Progress(seconds=seconds, cut=cut, lower_bound=bound, nodes=nodes, seconds_left=left))

    return report
