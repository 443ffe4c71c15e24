"""`limits`, from a file or a mapping, as the name and the text of a limits file."""

import json
import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from . import _files, _native

Limits: TypeAlias = Mapping[str, Any] | _files.FilePath


def take(keywords: dict[str, Any]) -> None:
    """A result keeps the text, and so does not need the file again."""
    limits = keywords["limits"]
    if isinstance(limits, (str, os.PathLike)):
        keywords["limits_file"] = _files.readable("limits", limits)
        keywords["limits"] = (os.fsdecode(limits), _native.read_limits(limits))
    elif isinstance(limits, Mapping):
        keywords["limits"] = ("`limits`", "\n".join(_lines(limits)))
    else:
        raise TypeError(f"`limits` must be a mapping or a file's path, not {type(limits).__name__}")


def _lines(limits: Mapping[str, Any]) -> Iterable[str]:
    """Each resource and each kind of part has a line of its own, in their order."""
    for key, value in limits.items():
        if key == "resources" and isinstance(value, Mapping):
            for name, patterns in value.items():
                listed = [patterns] if isinstance(patterns, str) else patterns
                yield f"resources.{_string(name)} = {_value(listed)}"
        elif key == "parts" and isinstance(value, (list, tuple)):
            yield "parts = [" + ",\n".join(map(_value, value)) + "]"
        else:
            yield f"{_string(key)} = {_value(value)}"


def _value(value: Any) -> str:
    if isinstance(value, str):
        return _string(value)
    if isinstance(value, Mapping):
        entries = (f"{_string(key)} = {_value(own)}" for key, own in value.items() if own is not None)
        return "{" + ", ".join(entries) + "}"
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        whole: Any = value
        is_whole = isinstance(value, numbers.Integral) or float(value).is_integer()
        return str(int(whole) if is_whole else float(value))
    if isinstance(value, Iterable):
        return "[" + ", ".join(map(_value, value)) + "]"
    raise TypeError(f"`limits` holds {value!r}, which is no number, text, list or mapping")


def _string(text: object) -> str:
    return json.dumps(str(text), ensure_ascii=False)
