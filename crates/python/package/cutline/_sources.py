"""Lists, arrays and matrices as a table of nets."""

import operator
import sys
from array import array
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple

from . import _foreign, _numbers

# Without `cells`, up to this many cells may be on no net. More suggest numbers that are names.
MOST_UNLISTED_CELLS = 1_000_000
# Two longer rows are more likely the ends of many edges, as graph libraries keep them.
WIDEST_PAIR_OF_NETS = 8
MATRIX_MODELS = ("fine-grain", "row-net", "column-net", "graph")


class Table(NamedTuple):
    """Net n has the cells `pins[starts[n]:starts[n + 1]]`, both as bytes."""

    cells: int
    starts: bytes
    pins: bytes


def numbering(names: Iterable[Hashable]) -> dict[Hashable, int]:
    numbers: dict[Hashable, int] = {}
    for name in names:
        if name in numbers:
            raise ValueError(f"two cells are named {name!r}")
        numbers[name] = len(numbers)
    return numbers


def of_lists(nets: Any, cells: int | None, numbers: Mapping[Hashable, int] | None) -> Table:
    """The nets list cells by their numbers, or by their names if those have `numbers`."""
    if type(nets) is not list:
        _require_nets(nets)
    starts, pins = array("q", [0]), array("q")
    for at, net in enumerate(nets):
        if type(net) not in (list, tuple) and (
            isinstance(net, (str, bytes, bytearray)) or not isinstance(net, Iterable)
        ):
            raise TypeError(f"net {at} must be a list of cells, not {type(net).__name__}")
        try:
            pins.fromlist(list(net) if numbers is None else [numbers[name] for name in net])
        except TypeError as error:
            raise TypeError(
                f"net {at}: {error}; cells are numbers from 0, or the names in `cells`; "
                "`Netlist.from_edges` takes edges with any names and weights"
            ) from None
        except OverflowError:
            raise ValueError(f"net {at} has a cell whose number is too large") from None
        except KeyError as error:
            raise ValueError(f"net {at} has the cell {error}, which is not in `cells`") from None
        starts.append(len(pins))
    highest = max(pins, default=-1)
    if numbers is None and highest <= 1:
        _refuse_incidence_matrix(max(map(operator.sub, starts[1:], starts), default=0))
    return Table(cell_count(highest, len(pins)) if cells is None else cells, starts.tobytes(), pins.tobytes())


def _require_nets(nets: object) -> None:
    if _foreign.is_table(nets):
        raise TypeError("a netlist is no DataFrame; pass a table of edges to `Netlist.from_edges`")
    if isinstance(nets, (bytes, bytearray, Mapping)) or not isinstance(nets, Iterable):
        raise TypeError(
            "a netlist is a list of nets, an array, a sparse matrix, a graph or a path, "
            f"not {type(nets).__name__}; `Netlist.from_adjacency` and `Netlist.from_edges` take more"
        )


def of_rows(nets: Any, cells: int | None) -> Table:
    """An array with a row for each net."""
    numpy = sys.modules["numpy"]
    if nets.ndim != 2:
        raise ValueError(
            f"an array of nets has two dimensions, not {nets.ndim}; "
            "for nets of several sizes use `Netlist.from_arrays`"
        )
    count, size = nets.shape
    pins = nets.A1 if isinstance(nets, numpy.matrix) else nets.ravel()
    if pins.size and pins.dtype.kind in "biuf" and pins.max() <= 1:
        _refuse_incidence_matrix(size)
    if pins.size and pins.dtype.kind == "f":
        raise TypeError(
            f"an array of nets must hold whole numbers, not {pins.dtype}; "
            'pass a graph\'s matrix with `matrix_model="graph"`, and its edges to `Netlist.from_edges`'
        )
    if count == 2 and (size > WIDEST_PAIR_OF_NETS or (size > 2 and len(set(nets[0].flat)) < size)):
        raise ValueError(
            f"an array of 2 rows and {size} columns may be {size} edges or 2 nets; "
            "pass its transpose for the first, or `.tolist()` for the second"
        )
    return of_arrays(numpy.arange(count + 1) * size, pins, cells)


def of_arrays(starts: Any, pins: Any, cells: int | None) -> Table:
    packed = _numbers.indices("pins", pins)
    if cells is None:
        cells = cell_count(_numbers.highest(packed), len(packed) // 8)
    return Table(cells, _numbers.indices("starts", starts), packed)


def entries(matrix: Any) -> tuple[Any, Any, Any]:
    """The rows, columns and values, row by row: all that a sparse matrix stores, or all but an array's 0."""
    numpy = sys.modules["numpy"]
    if matrix.ndim != 2:
        raise ValueError(f"a matrix has two dimensions, not {matrix.ndim}")
    if matrix.dtype.kind not in "biufc":
        raise TypeError(f"a matrix must hold numbers, not {matrix.dtype}")
    if not _foreign.is_sparse(matrix):
        dense = numpy.asarray(numpy.ma.filled(matrix, 0))
        rows, columns = dense.nonzero()
        return rows, columns, dense[rows, columns]
    stored = matrix.tocsr(copy=True)
    stored.sum_duplicates()
    return numpy.repeat(numpy.arange(stored.shape[0]), numpy.diff(stored.indptr)), stored.indices, stored.data


def of_matrix(matrix: Any, model: str | None) -> Table:
    """Each entry counts once, whatever its value."""
    numpy = sys.modules["numpy"]
    if model == "column-net":
        matrix = matrix.T
    rows, columns, _ = entries(matrix)
    starts = numpy.concatenate([[0], numpy.cumsum(numpy.bincount(rows, minlength=matrix.shape[0]))])
    if model in ("row-net", "column-net"):
        return of_arrays(starts, columns, matrix.shape[1])
    column_ends = len(rows) + numpy.cumsum(numpy.bincount(columns, minlength=matrix.shape[1]))
    pins = numpy.concatenate([numpy.arange(len(rows)), numpy.argsort(columns, kind="stable")])
    return of_arrays(numpy.concatenate([starts, column_ends]), pins, len(rows))


def cell_count(highest: int, pins: int) -> int:
    if highest > MOST_UNLISTED_CELLS + pins:
        raise ValueError(
            f"the highest cell is {highest}, so most cells would be on no net; "
            "pass `cells` with their number if that is meant, or with their names"
        )
    return max(highest + 1, 0)


def _refuse_incidence_matrix(longest_net: int) -> None:
    """For nets that have no cell above 1."""
    if longest_net > 2:
        raise ValueError(
            "these rows look like a matrix of 0 and 1, but a net is a list of its cells; "
            'pass a NumPy array with `matrix_model="graph"` if it joins cell to cell, '
            'or "row-net" if each row is a net'
        )
