"""The arguments that `solve` and `verify` share, as the native module takes them."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypeAlias

from . import _files, _native, _numbers
from ._netlist import Netlist, in_order, read

Objective: TypeAlias = Literal["cut", "km1"]
Fixed: TypeAlias = Iterable[int | None] | Mapping[Any, int | None] | _files.FilePath

FOR_FILES = ("format", "companion", "zero_based")
FOR_OBJECTS = ("cells", "net_weights", "cell_sizes")
FOR_BOTH = ("scale_weights", "matrix_model")
RULES = ("parts", "objective", "allow_empty", "ub_factor", "epsilon", "capacity", "area", "fixed")
FREE = -1


def given(arguments: dict[str, Any]) -> dict[str, Any]:
    """Those that do not have their default."""
    return {name: value for name, value in arguments.items() if value is not None}


def take_netlist(keywords: dict[str, Any]) -> Netlist:
    """Removes the netlist from the keywords, with all that describes it."""
    source = keywords.pop("netlist", None)
    if keywords.get("zero_based") is False:
        del keywords["zero_based"]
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
    if "capacity" in keywords:
        _numbers.require_a_list("capacity", keywords["capacity"])
        keywords["capacity"] = list(keywords["capacity"])
    if "fixed" in keywords:
        fixed = keywords["fixed"]
        if isinstance(fixed, (str, os.PathLike)):
            keywords["fixed_file"] = _files.readable("fixed", fixed)
            fixed = _native.read_fixed(netlist._native, keywords, fixed)
        keywords["fixed"] = parts_of("fixed", fixed, netlist)
    return {name: keywords[name] for name in RULES if name in keywords}


def parts_of(name: str, parts: Any, netlist: Netlist) -> bytes:
    """A part for each cell, from a list or a mapping. A cell without one has -1."""
    if isinstance(parts, Mapping):
        parts = in_order(name, parts, netlist.cell_names, FREE)
    if not _numbers.is_array(parts):
        _numbers.require_a_list(name, parts)
        parts = [FREE if part is None else part for part in parts]
    return _numbers.indices(name, parts)


def _refuse(keywords: dict[str, Any], names: Iterable[str], subject: str) -> None:
    for name in names:
        if name in keywords:
            raise ValueError(f"`{name}` does not apply to {subject}")
