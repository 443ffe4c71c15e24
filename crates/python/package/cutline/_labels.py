"""Values that are given by the cells' names, in the cells' order."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from . import _foreign


def is_labelled(values: object) -> bool:
    return type(values) is not list and (isinstance(values, Mapping) or _foreign.is_series(values))


def in_order(name: str, values: Any, names: Sequence[Hashable], default: int | None) -> Any:
    """The value of each cell, from a mapping or a Series. One that is left out has the default."""
    known = set(names)
    if not isinstance(values, Mapping):
        labels = _cell_labels(values.index.tolist(), known)
        if labels is None:
            return values.tolist()
        values = dict(zip(labels, values.tolist(), strict=True))
    for key in values:
        if key not in known:
            raise ValueError(f"`{name}` has {key!r}, which is no cell")
    if len(known) < len(names):
        raise ValueError(f"some cells share a name, so `{name}` must be a list")
    return [values.get(cell, default) for cell in names]


def _cell_labels(labels: list[Any], known: set[Hashable]) -> list[Any] | None:
    """A Series's labels, if each names another cell. A file's names are text even if they are digits."""
    if len(set(labels)) < len(labels):
        return None
    if known.issuperset(labels):
        return labels
    texts = [str(label) for label in labels]
    return texts if known.issuperset(texts) else None
