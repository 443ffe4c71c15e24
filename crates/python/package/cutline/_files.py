"""Checks on files before any work is done, with the exceptions that Python has for them."""

import errno
import os
import stat
from collections.abc import Iterable
from typing import TypeAlias

FilePath: TypeAlias = str | os.PathLike[str]


def readable(name: str, path: FilePath) -> FilePath:
    """The file is not opened, as it may be a pipe."""
    _require_a_path(name, path)
    if stat.S_ISDIR(os.stat(path).st_mode):
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), os.fspath(path))
    if not os.access(path, os.R_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), os.fspath(path))
    return path


def check_outputs(outputs: dict[str, FilePath], inputs: Iterable[FilePath]) -> None:
    """Refuses an output that would replace an input, or another output."""
    taken = [("an input", path) for path in inputs]
    for name, path in outputs.items():
        _require_a_path(name, path)
        for role, other in taken:
            if _is_same(path, other):
                raise ValueError(f"`{name}` would replace {os.fspath(other)}, which is {role}")
        taken.append((f"`{name}`", path))


def _require_a_path(name: str, path: object) -> None:
    if not isinstance(path, (str, os.PathLike)):
        raise TypeError(f"`{name}` must be a path, not {type(path).__name__}")


def _is_same(first: FilePath, second: FilePath) -> bool:
    if os.path.exists(first) and os.path.exists(second):
        return os.path.isfile(first) and os.path.samefile(first, second)
    return os.path.realpath(first) == os.path.realpath(second)
