"""`cutline.verify`."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from . import _arguments, _files
from ._arguments import Fixed, Objective
from ._files import FilePath
from ._limits import Limits
from ._netlist import Amounts, Cells, MatrixModel, Sizes
from ._result import Result, Verdict, check


def verify(
    netlist: Any,
    partition: Result | Iterable[int] | Mapping[Any, int] | FilePath,
    *,
    certificate: FilePath | None = None,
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
    cells: Cells | None = None,
    net_weights: Amounts | None = None,
    cell_sizes: Sizes | None = None,
    scale_weights: float | None = None,
    matrix_model: MatrixModel | None = None,
    format: str | None = None,
    companion: FilePath | None = None,
    zero_based: bool | None = None,
    ignore_net: str | Iterable[str] | None = None,
) -> Verdict:
    """Recounts any tool's partition, and checks a certificate. It uses no solver code.

    The other keywords are those of `solve`. They alone set the rules, even for a `Result`; `Result.verify`
    uses the result's own.

    Args:
        netlist: A `Netlist`, anything that one is made of, or a file's path.
        partition: A result, a part or a boolean for each cell, a mapping from cells to parts, or a partition
            file. What a result or a file states about its cut and its bound is checked too.
        certificate: The file of a proof of the lower bound.

    Returns:
        The findings. A partition that breaks the rules and a proof that fails are faults there, not
        exceptions.
    """
    keywords = _arguments.given(locals())
    made = _arguments.take_netlist(keywords)
    _arguments.take_rules(made, keywords)
    if isinstance(partition, Result):
        keywords["result"] = partition.json()
    elif isinstance(partition, (str, os.PathLike)):
        keywords["partition_file"] = _files.readable("partition", partition)
    else:
        keywords["partition"] = _arguments.parts_of("partition", partition, made)
    return check(made, keywords)
