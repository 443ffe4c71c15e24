"""`cell_sizes` with several loads for each cell."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from . import _foreign, _labels, _numbers


def columns(sizes: Any, names: Sequence[Hashable]) -> dict[str, Any] | None:
    """Each resource's name with its load in each cell, or None if each cell has just a size.

    Args:
        sizes: A row for each cell, a DataFrame, or a mapping from resources to columns or from cells to rows.
        names: Those of the cells.
    """
    if _foreign.is_table(sizes):
        return _named([(name, column) for name, column in sizes.items()], names)
    if isinstance(sizes, Mapping):
        if not any(map(_is_listed, sizes.values())):
            return None
        if not sizes.keys() <= set(names):
            return _named(sizes.items(), names)
        sizes = _labels.in_order("cell_sizes", sizes, names, None)
    if _numbers.is_array(sizes):
        return _named(enumerate(sizes.T, start=1), names) if sizes.ndim == 2 else None
    if not isinstance(sizes, (list, tuple)) or not _is_listed(
        next((row for row in sizes if row is not None), 0)
    ):
        return None
    return _named(_of_rows(sizes), names)


def _is_listed(value: object) -> bool:
    return (
        isinstance(value, Iterable) and not isinstance(value, (str, bytes)) and getattr(value, "ndim", 1) > 0
    )


def _of_rows(rows: Sequence[Any]) -> Iterable[tuple[Any, list[Any]]]:
    """A row is a list of loads, or a mapping from resources to loads. A cell without one has no load."""
    given = [row for row in rows if row is not None]
    if all(isinstance(row, Mapping) for row in given):
        resources = dict.fromkeys(name for row in given for name in row)
        return [(name, [(row or {}).get(name, 0) for row in rows]) for name in resources]
    count = len(list(given[0])) if _is_listed(given[0]) else 0
    listed = [[0] * count if row is None else list(row) if _is_listed(row) else [row] for row in rows]
    for cell, row in enumerate(listed):
        if len(row) != count or isinstance(rows[cell], Mapping):
            raise ValueError(f"`cell_sizes[{cell}]` must be a list of {count} loads, as the first is")
    return [(number + 1, [row[number] for row in listed]) for number in range(count)]


def _named(resources: Iterable[tuple[Any, Any]], names: Sequence[Hashable]) -> dict[str, Any]:
    found = {}
    for resource, column in resources:
        if str(resource) in found:
            raise ValueError(f"`cell_sizes` has the resource {resource!r} twice")
        label = f"cell_sizes[{resource!r}]"
        is_labelled = _labels.is_labelled(column)
        found[str(resource)] = _labels.in_order(label, column, names, 0) if is_labelled else column
    return found
