"""The arguments that `solve` and `verify` share, as the native module takes them."""

import math
import numbers
import os
import sys
from collections.abc import Iterable, Mapping
from typing import Any, Literal, NoReturn, TypeAlias

from . import _files, _foreign, _labels, _limits, _native, _numbers
from ._netlist import Netlist, read

Objective: TypeAlias = Literal["cut", "km1"]
Fixed: TypeAlias = Iterable[int | None] | Mapping[Any, int | None] | _files.FilePath

FOR_FILES = ("format", "companion", "zero_based", "ignore_net")
FOR_OBJECTS = ("cells", "net_weights", "cell_sizes")
FOR_BOTH = ("scale_weights", "matrix_model")
FOR_NETLISTS = frozenset(FOR_FILES + FOR_OBJECTS + FOR_BOTH)
RULES = (
    "parts",
    "objective",
    "allow_empty",
    "ub_factor",
    "epsilon",
    "capacity",
    "shares",
    "area",
    "limits",
    "fixed",
)
FREE = -1


def given(arguments: dict[str, Any]) -> dict[str, Any]:
    """Those that do not have their default."""
    return {name: value for name, value in arguments.items() if value is not None}


def take_netlist(keywords: dict[str, Any]) -> Netlist:
    """Removes the netlist from the keywords, with all that describes it."""
    source = keywords.pop("netlist", None)
    if keywords.get("zero_based") is False:
        del keywords["zero_based"]
    if type(source) is list and FOR_NETLISTS.isdisjoint(keywords):
        return Netlist(source)
    own = {name: keywords.pop(name) for name in FOR_FILES + FOR_OBJECTS + FOR_BOTH if name in keywords}
    if isinstance(source, Netlist):
        _refuse(own, own, "a `Netlist`, which is already made")
        return source
    if isinstance(source, (str, os.PathLike)):
        _refuse(own, FOR_OBJECTS, "a file")
        return read(source, **own)
    _refuse(own, FOR_FILES, "anything but a file")
    return Netlist(source, **own)


def take_rules(netlist: Netlist, keywords: dict[str, Any]) -> dict[str, Any]:
    """Makes the rules among the keywords plain values, and returns them."""
    if "limits" in keywords:
        _limits.take(keywords)
    for name in ("epsilon", "ub_factor"):
        if name in keywords and type(keywords[name]) is not float:
            keywords[name] = _for_each_resource(keywords[name])
    if "capacity" in keywords:
        _take_capacity(keywords)
    if "shares" in keywords:
        keywords["shares"] = _numbers.ratios("shares", keywords["shares"])
    if "fixed" in keywords:
        fixed = keywords["fixed"]
        if isinstance(fixed, (str, os.PathLike)):
            keywords["fixed_file"] = _files.readable("fixed", fixed)
            fixed = _native.read_fixed(netlist._native, keywords, fixed)
        keywords["fixed"] = parts_of("fixed", fixed, netlist)
    return {name: keywords[name] for name in RULES if name in keywords}


def _for_each_resource(values: Any) -> Any:
    """A list if there are several. Whatever is no number is left for the native module to refuse."""
    is_listed = isinstance(values, (list, tuple)) or (_numbers.is_array(values) and values.ndim == 1)
    return list(values) if is_listed else values


def parts_of(name: str, parts: Any, netlist: Netlist) -> bytes:
    """A part for each cell, from a list, a mapping or a Series. A cell without one has -1."""
    if _labels.is_labelled(parts):
        is_series = _foreign.is_series(parts)
        if is_series and name == "fixed" and parts.dtype.kind == "b":
            _refuse_mask()
        parts = _labels.in_order(
            name, parts.astype(float).fillna(FREE) if is_series else parts, netlist.cell_names, FREE
        )
        if is_series:
            parts = sys.modules["numpy"].array(parts, float)
    if not _numbers.is_array(parts):
        _numbers.require_a_list(name, parts)
        numpy_bool = getattr(sys.modules.get("numpy"), "bool_", bool)
        parts = [FREE if part is None else int(part) if type(part) is numpy_bool else part for part in parts]
    elif parts.dtype.kind == "b":
        parts = _refuse_mask() if name == "fixed" else parts.astype("i8")
    elif parts.dtype.kind == "f":
        parts = _numbers.whole(name, parts)
    return _numbers.indices(name, parts)


def _refuse_mask() -> NoReturn:
    raise TypeError(
        "`fixed` must give parts, and -1 for a free cell, but True and False may mean which cells are fixed; "
        "if they are the sides, pass `fixed.astype(int)`"
    )


def _take_capacity(keywords: dict[str, Any]) -> None:
    """Fractions that add up to 1 are the parts' shares."""
    _numbers.require_a_list("capacity", keywords["capacity"])
    listed = keywords["capacity"] = list(keywords["capacity"])
    if all(type(most) is int for most in listed) or not all(
        isinstance(most, numbers.Real) for most in listed
    ):
        return
    if all(isinstance(most, numbers.Integral) or float(most).is_integer() for most in listed):
        keywords["capacity"] = [int(most) for most in listed]
    elif math.isclose(sum(listed), 1, rel_tol=1e-6) and "shares" not in keywords:
        keywords["shares"] = keywords.pop("capacity")
    else:
        raise TypeError(
            f"`capacity` must be whole numbers, or fractions that add up to 1, not {listed[:8]}; "
            "`shares` takes any ratio, and `epsilon` gives those leeway"
        )


def _refuse(keywords: dict[str, Any], names: Iterable[str], subject: str) -> None:
    for name in names:
        if name in keywords:
            raise ValueError(f"`{name}` does not apply to {subject}")
