"""The check on a file that is to be read, with the exceptions that Python has for that."""

import errno
import os
import stat
from typing import TypeAlias

FilePath: TypeAlias = str | os.PathLike[str]


def readable(name: str, path: FilePath) -> FilePath:
    """The file is not opened, as it may be a pipe."""
    if not isinstance(path, (str, os.PathLike)):
        raise TypeError(f"`{name}` must be a path, not {type(path).__name__}")
    if stat.S_ISDIR(os.stat(path).st_mode):
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), os.fspath(path))
    if not os.access(path, os.R_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), os.fspath(path))
    return path
