"""Input that is valid as it is read, but may well have been meant in another way."""

import operator
import sys
import warnings
from collections.abc import Sequence
from typing import Any

from . import _foreign, _native, _numbers, _sources


class ReadingWarning(UserWarning):
    """A netlist's source may have been meant in another way than it is read. The text names both readings."""


NODE_WEIGHTS = (
    'the nodes\' weights are not used; pass `cell_sizes="weight"` to balance them, '
    "or `cell_sizes={}` to count the nodes"
)
EDGE_WEIGHTS = (
    "each edge counts 1, as this view does not show its weight; "
    "pass the graph itself to use the weights, or `list(G.edges)` to confirm"
)
COUNTED_FROM_1 = (
    "cell 0 is on no net, but counts in the balance; if the cells are counted from 1, subtract 1 from each, "
    "and if they are not, pass their number as `cells`"
)
NEIGHBOURS = (
    "each list is read as a net, but they look like the neighbours of each cell in a graph; "
    "pass those to `Netlist.from_adjacency`, or confirm the nets with their number of `cells`"
)
SQUARE = (
    "each row is read as the cells of a net, but the array is {sign}, like a graph's matrix; "
    'pass it as a NumPy array with `matrix_model="graph"`, or confirm the nets with their number of `cells`'
)
COLUMNS = (
    "these {count} rows are read as nets, but may be the sources and the targets of edges; "
    "pass those to `Netlist.from_edges`, or confirm the nets with their number of `cells`"
)
WEIGHTED_EDGES = (
    "each row is read as a net of three cells, but may be an edge and its weight; "
    "pass such rows to `Netlist.from_edges`, or confirm the nets with their number of `cells`"
)


def warn(doubts: Sequence[str]) -> None:
    """Raises the warnings at the line that called this package."""
    if not doubts:
        return
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for doubt in doubts:
        warnings.warn(doubt, ReadingWarning, stacklevel=level)


def about_matrix(matrix: Any) -> list[str]:
    """For a sparse matrix with no model given."""
    sign = _sign_of_a_graph(matrix) if matrix.shape[0] == matrix.shape[1] else None
    if sign is None:
        return []
    return [
        f"the matrix is {sign}, and is read with a cell for each of its entries; "
        f'`matrix_model="graph"` reads it as a graph of {matrix.shape[0]} cells, '
        'and `matrix_model="fine-grain"` confirms this reading'
    ]


def about_nets(source: Any, table: _sources.Table, netlist: _native.Netlist) -> list[str]:
    """For nets of numbers whose count of cells was not given. The likeliest other reading is enough."""
    cells, nets, _ = netlist.counts()
    # The three edges of a triangle are also its lists of neighbours, and make the same netlist.
    if cells == nets and netlist.counts() != (3, 3, 6) and netlist.is_adjacency():
        return [NEIGHBOURS]
    width = None if source is None else _common_width(source, table)
    if width is not None and width > 2 and nets > 1:
        doubt = _about_rows(source, _numbers.view(table.pins), nets, width)
        if doubt is not None:
            return [doubt]
    return [COUNTED_FROM_1] if netlist.is_cell_0_on_no_net() else []


def about_scale(name: str, stated: Any, scaled: bytes) -> list[str]:
    """For weights or sizes that `scale_weights` has rounded."""
    rounded = _numbers.view(scaled)
    count = 0 if all(rounded) else sum(1 for own, new in zip(stated, rounded, strict=True) if own and not new)
    return [f"{count} of the {name} are rounded to 0; a larger `scale_weights` keeps them"] if count else []


def _common_width(source: Any, table: _sources.Table) -> int | None:
    """The number of cells that each net lists, if it is the same for all."""
    if _numbers.is_array(source):
        return int(source.shape[1])
    starts = _numbers.view(table.starts)
    width = starts[1] if len(starts) > 1 else 0
    if width < 3 or starts[-1] != width * (len(starts) - 1):
        return None
    return width if all(map(operator.eq, starts, range(0, starts[-1], width))) else None


def _about_rows(source: Any, pins: Sequence[int], count: int, width: int) -> str | None:
    """For rows that all have this width. An array is doubted by its shape, and a list by its content."""
    if count == width and (sign := _sign_of_a_dense_graph(pins, width)):
        return SQUARE.format(sign=sign)
    if count <= 3:
        are_columns = isinstance(source, Sequence) and all(
            _numbers.is_array(row) or _foreign.is_series(row) for row in source
        )
        repeats_a_source = len(set(pins[:width])) < width
        is_long_pair = count == 2 and (_numbers.is_array(source) or width > _sources.WIDEST_PAIR_OF_NETS)
        if are_columns or repeats_a_source or is_long_pair:
            return COLUMNS.format(count=count)
    if width == 3 and _may_be_weighted_edges(source, pins):
        return WEIGHTED_EDGES
    return None


def _may_be_weighted_edges(source: Any, pins: Sequence[int]) -> bool:
    if _numbers.is_array(source) and (source[:, 0] != source[:, 1]).all():
        return True
    sources, targets, thirds = pins[0::3], pins[1::3], pins[2::3]
    repeats_an_end = any(map(operator.eq, thirds, sources)) or any(map(operator.eq, thirds, targets))
    if repeats_an_end:
        return True
    highest = max(thirds)
    leaves_cells_out = highest > max(max(sources), max(targets)) and len(set(pins)) <= highest
    # The third cells of nets would be about as many as the first and as the second.
    are_few = len(sources) > 2 and 2 * len(set(thirds)) <= max(len(set(sources)), len(set(targets))) + 1
    return leaves_cells_out or are_few


def _sign_of_a_dense_graph(entries: Sequence[int], size: int) -> str | None:
    pairs = [
        (entries[row * size + column], entries[column * size + row])
        for row in range(size)
        for column in range(row)
    ]
    if all(lower == upper for lower, upper in pairs):
        return "symmetric"
    return "triangular" if not all(map(any, zip(*pairs, strict=True))) else None


def _sign_of_a_graph(matrix: Any) -> str | None:
    numpy = sys.modules["numpy"]
    rows, columns, _ = _sources.entries(matrix)
    has_upper, has_lower = (rows < columns).any(), (rows > columns).any()
    if not (has_upper and has_lower):
        return "triangular" if has_upper or has_lower else None
    mirrored = numpy.lexsort((rows, columns))
    is_symmetric = (columns[mirrored] == rows).all() and (rows[mirrored] == columns).all()
    return "symmetric" if is_symmetric else None
