"""Matrices, lists of neighbours and lists of edges as graphs, with a net for each pair of cells."""

import numbers
import sys
from array import array
from collections.abc import Hashable, Iterable, Mapping
from itertools import chain, repeat
from typing import Any, NamedTuple

from . import _foreign, _networkx, _numbers, _sources


class Edges(NamedTuple):
    """Edge n leads from `sources[n]` to `targets[n]`, both as bytes."""

    cells: int
    sources: bytes
    targets: bytes


class Listed(NamedTuple):
    """Edges whose ends may be names, with the weights that came with them."""

    sources: Any
    targets: Any
    weights: Any = None


def of_matrix(matrix: Any) -> tuple[Edges, Any]:
    """The edges, and the size of each one's entry."""
    numpy = sys.modules["numpy"]
    rows, columns, values = _sources.entries(matrix)
    if matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"a graph's matrix is square, but this one has the shape {matrix.shape}")
    is_edge = rows != columns
    # The least value of a narrow integer has no opposite in its own type.
    sizes = numpy.abs(values[is_edge].astype("i8") if values.dtype.kind == "i" else values[is_edge])
    return of_numbers(Listed(rows[is_edge], columns[is_edge]), matrix.shape[0]), sizes


def require_whole(entries: Any, scale: float | None) -> None:
    """For a matrix's entries, which the caller would not know by the name of weights."""
    if (
        scale is None
        and entries.dtype.kind == "f"
        and (fractions := entries[entries != entries.round()]).size
    ):
        raise ValueError(
            f"an entry of the matrix is {fractions[0]}, which is no whole weight; "
            f"{_numbers.FRACTION_HELP}, or pass `matrix != 0` to count each edge once"
        )


def of_numbers(listed: Listed, cells: int | None) -> Edges:
    sources, targets = (
        _numbers.indices("sources", listed.sources),
        _numbers.indices("targets", listed.targets),
    )
    if cells is None:
        highest = max(_numbers.highest(sources), _numbers.highest(targets))
        cells = _sources.cell_count(highest, len(sources) // 4)
    return Edges(cells, sources, targets)


def of_names(listed: Listed, numbering: Mapping[Hashable, int]) -> Edges:
    try:
        sources, targets = ([numbering[name] for name in ends] for ends in listed[:2])
    except KeyError as error:
        raise ValueError(f"an edge has the cell {error}, which is not among the cells") from None
    return of_numbers(Listed(sources, targets), len(numbering))


def names_in(listed: Listed) -> list[Hashable] | None:
    """The ends as they first appear, or `None` if they are all numbers."""
    if all(_numbers.is_array(ends) and ends.dtype.kind in "iu" for ends in listed[:2]):
        return None
    ends = (own.tolist() if _numbers.is_array(own) else own for own in listed[:2])
    names = list(dict.fromkeys(chain.from_iterable(zip(*ends, strict=False))))
    return None if all(isinstance(name, numbers.Integral) for name in names) else names


def from_columns(sources: Any, targets: Any, weights: Any = None) -> Listed:
    listed = Listed(_column("sources", sources), _column("targets", targets), weights)
    if len(listed.sources) != len(listed.targets):
        raise ValueError(f"there are {len(listed.sources)} sources, but {len(listed.targets)} targets")
    return listed


def from_rows(rows: Any) -> Listed:
    """Each row has two ends, and perhaps a weight or NetworkX's attributes."""
    if _foreign.is_table(rows):
        return _from_table(rows)
    if _numbers.is_array(rows):
        if rows.ndim != 2 or rows.shape[1] not in (2, 3):
            raise ValueError(f"an array of edges has 2 or 3 columns, but this one has the shape {rows.shape}")
        return from_columns(*sys.modules["numpy"].asarray(rows).T)
    if _foreign.is_edge_view(rows):
        graph = _networkx.of_view(rows, (), None, None)
        return from_rows(graph.edges)._replace(weights=graph.net_weights)
    if isinstance(rows, Mapping):
        return from_rows(list(rows))._replace(weights=[_networkx.weight_in(data) for data in rows.values()])
    listed, has_weights = Listed([], [], []), False
    for at, row in enumerate(rows):
        edge = () if isinstance(row, (str, bytes)) or not isinstance(row, Iterable) else tuple(row)
        if len(edge) not in (2, 3):
            raise ValueError(f"edge {at} must be two cells and perhaps a weight, not {row!r}")
        listed.sources.append(edge[0])
        listed.targets.append(edge[1])
        listed.weights.append(_networkx.weight_in(edge[2]) if len(edge) == 3 else 1)
        has_weights |= len(edge) == 3
    return listed if has_weights else listed._replace(weights=None)


def from_neighbours(lists: Iterable[tuple[Any, Any]]) -> Listed:
    """Each cell comes with its neighbours, which a mapping gives with their weights."""
    listed, has_weights = Listed([], [], []), False
    for cell, others in lists:
        if isinstance(others, (str, bytes)) or not isinstance(others, Iterable):
            raise TypeError(f"the neighbours of {cell!r} must be a list, not {type(others).__name__}")
        listed.targets.extend(others)
        added = len(listed.targets) - len(listed.sources)
        listed.sources.extend(repeat(cell, added))
        has_weights |= isinstance(others, Mapping)
        listed.weights.extend(
            map(_networkx.weight_in, others.values()) if isinstance(others, Mapping) else repeat(1, added)
        )
    return listed if has_weights else listed._replace(weights=None)


def refuse_matrix(edges: Edges) -> None:
    """For lists of neighbours. With as many as there are cells, each would have a loop or a repeat."""
    if edges.cells > 2 and len(edges.targets) // 8 == edges.cells**2:
        first = _numbers.view(edges.targets)[: edges.cells]
        if sorted(first) != list(range(edges.cells)):
            raise ValueError(
                'these rows look like a matrix; pass it to `Netlist` with `matrix_model="graph"`'
            )


def from_ranges(xadj: Any, adjncy: Any) -> Edges:
    """Cell n has the neighbours `adjncy[xadj[n]:xadj[n + 1]]`."""
    starts, targets = array("q", _numbers.indices("xadj", xadj)), _numbers.indices("adjncy", adjncy)
    counts = [end - start for start, end in zip(starts, starts[1:], strict=False)]
    if not starts or starts[0] != 0 or starts[-1] != len(targets) // 8 or min(counts, default=0) < 0:
        raise ValueError("`xadj` must rise from 0 to the length of `adjncy`")
    sources = b"".join(cell.to_bytes(8, sys.byteorder) * count for cell, count in enumerate(counts))
    return Edges(len(counts), sources, targets)


def _column(name: str, ends: Any) -> Any:
    """Floats that are all whole, as from `numpy.loadtxt`, are numbers of cells."""
    if _foreign.is_series(ends):
        if ends.isna().any():
            raise ValueError(f"an entry of `{name}` is missing")
        ends = ends.to_numpy()
    if not _numbers.is_array(ends):
        _numbers.require_a_list(name, ends)
        return list(ends)
    return _numbers.whole(name, ends) if ends.dtype.kind == "f" else ends


def _from_table(table: Any) -> Listed:
    labels = {str(label).lower(): label for label in table.columns}
    if {"source", "target"} <= labels.keys():
        columns = [table[labels[name]] for name in ("source", "target", "weight") if name in labels]
    elif len(table.columns) in (2, 3):
        columns = [table.iloc[:, at] for at in range(len(table.columns))]
    else:
        raise ValueError('a table of edges has 2 or 3 columns, or ones named "source", "target" and "weight"')
    return from_columns(*columns)
