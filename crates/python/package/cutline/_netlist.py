"""A netlist, from anything that describes one."""

from __future__ import annotations

import math
import numbers
import operator
import os
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence, Set
from typing import Any, Literal, TypeAlias

from . import _doubts, _files, _foreign, _graphs, _labels, _native, _networkx, _numbers, _resources, _sources
from ._files import FilePath

# Raised with any change to what a pickle holds, except a new field that has a default. Every earlier version
# must still load. A pickle names each class by its module too, so the classes cannot move.
PICKLE_VERSION = 1

MatrixModel: TypeAlias = Literal["fine-grain", "row-net", "column-net", "graph"]
Cells: TypeAlias = int | Iterable[Hashable]
Amounts: TypeAlias = Iterable[float] | Mapping[Any, float] | str
Sizes: TypeAlias = Amounts | Iterable[Iterable[float]] | Iterable[str] | Mapping[Any, Any]
# The net weights, the cell sizes and their scale, as they were passed.
_Amounts: TypeAlias = tuple[Any, Any, Any]


class Netlist:
    """Cells with sizes, and weighted nets that join them. It never changes, so threads may share one.

    Args:
        source: One of these.
            Nets, each a list of cells. A cell is a number from 0, or a name if `cells` has the names.
            A NumPy array of integers, with a row for each net.
            A SciPy sparse matrix, or a NumPy array with a `matrix_model`.
            A NetworkX graph, whose nodes are the cells and whose edges are the nets, or a view of its edges.
        cells: How many cells there are, or their names. By default they end at the highest on any net.
        net_weights: A weight for each net, by default 1. For a graph it may name an attribute of the edges,
            and is "weight" by default.
        cell_sizes: A size for each cell, by default 1, or a mapping or Series from some cells to theirs.
            For a graph it may name an attribute of the nodes, or several. Several resources are a row for
            each cell, a DataFrame, or a mapping from their names to their columns.
        scale_weights: Multiplies the given weights and sizes, and rounds them. Without it they must be whole.
        matrix_model: "fine-grain", the default, has a cell for each entry, row by row, and a net for each row
            and then each column. "row-net" has a cell for each column and a net for each row, and
            "column-net" the reverse. In these, only the places of the entries count. "graph" has a cell for
            each row, and a net for each pair of cells, which weighs the size of their larger entry.

    Warns:
        ReadingWarning: The source may have been meant in another way.
    """

    __slots__ = ("_names", "_native")
    _names: Sequence[Hashable] | None
    _native: _native.Netlist

    def __init__(
        self,
        source: Any,
        *,
        cells: Cells | None = None,
        net_weights: Amounts | None = None,
        cell_sizes: Sizes | None = None,
        scale_weights: float | None = None,
        matrix_model: MatrixModel | None = None,
    ) -> None:
        # Asking what else it may be would take a tenth of a tiny solve.
        is_list = type(source) is list
        if not is_list and isinstance(source, (str, os.PathLike)):
            raise TypeError("`cutline.read` makes a netlist of a file")
        if matrix_model is not None or (not is_list and _foreign.is_sparse(source)):
            self._take_matrix(source, matrix_model, cells, (net_weights, cell_sizes, scale_weights))
            return
        doubts: list[str] = []
        if not is_list and (_foreign.is_graph(source) or _foreign.is_edge_view(source)):
            convert = _networkx.of_graph if _foreign.is_graph(source) else _networkx.of_view
            source, cells, net_weights, cell_sizes, doubts = convert(source, cells, net_weights, cell_sizes)
        count, numbering = self._take_cells(cells)
        if _numbers.is_array(source) and numbering is None:
            table = _sources.of_rows(source, count)
        else:
            table = _sources.of_lists(source, count, numbering)
        doubts += self._build(table, net_weights, cell_sizes, scale_weights)
        if cells is None:
            doubts += _doubts.about_nets(source, table, self._native)
        self._doubt(doubts)

    @classmethod
    def from_arrays(
        cls,
        starts: Iterable[int],
        pins: Iterable[int],
        *,
        cells: Cells | None = None,
        net_weights: Amounts | None = None,
        cell_sizes: Sizes | None = None,
        scale_weights: float | None = None,
    ) -> Netlist:
        """The netlist whose net n has the cells `pins[starts[n]:starts[n + 1]]`, as in KaHyPar and CSR.

        The pins are numbers even if the cells have names. The keywords are those of `Netlist`.
        """
        netlist = cls.__new__(cls)
        count, _ = netlist._take_cells(cells)
        table = _sources.of_arrays(starts, pins, count)
        doubts = netlist._build(table, net_weights, cell_sizes, scale_weights)
        netlist._doubt(doubts + _doubts.about_nets(None, table, netlist._native) if cells is None else doubts)
        return netlist

    @classmethod
    def from_adjacency(
        cls,
        xadj: Iterable[int] | Iterable[Iterable[int]] | Mapping[Any, Iterable[Any]],
        adjncy: Iterable[int] | None = None,
        *,
        cells: Cells | None = None,
        net_weights: Iterable[float] | None = None,
        cell_sizes: Sizes | None = None,
        scale_weights: float | None = None,
    ) -> Netlist:
        """The graph whose cell n has the neighbours `adjncy[xadj[n]:xadj[n + 1]]`, as in METIS.

        Each pair of neighbours is one net, whether one of them lists the other or both do. Repeats in one
        direction add up, and the heavier direction counts. The other keywords are those of `Netlist`.

        Args:
            xadj: Where each cell's neighbours start, and then where the last end. Without `adjncy`, it is a
                list of neighbours for each cell, as in PyMetis, or a mapping from names to their neighbours.
                Those may be a mapping too, to each one's weight.
            adjncy: The neighbours, as numbers from 0.
            net_weights: A weight for each neighbour that is listed, as METIS's `adjwgt`.
        """
        netlist, weights = cls.__new__(cls), None
        if adjncy is not None:
            edges = _graphs.from_ranges(xadj, adjncy)
        elif isinstance(xadj, Mapping):
            listed = _graphs.from_neighbours(xadj.items())
            names = list(dict.fromkeys([*xadj, *listed.targets])) if cells is None else cells
            return netlist._take_edges(listed, names, (net_weights, cell_sizes, scale_weights))
        else:
            lists = list(xadj)
            listed = _graphs.from_neighbours(enumerate(lists))
            edges, weights = _graphs.of_numbers(listed, len(lists)), listed.weights
            _graphs.refuse_matrix(edges)
        netlist._expect_cells(cells, edges.cells, "the graph")
        netlist._doubt(netlist._build(edges, _one_of(weights, net_weights), cell_sizes, scale_weights))
        return netlist

    @classmethod
    def from_edges(
        cls,
        edges: Any,
        targets: Iterable[Hashable] | None = None,
        *,
        cells: Cells | None = None,
        net_weights: Iterable[float] | None = None,
        cell_sizes: Sizes | None = None,
        scale_weights: float | None = None,
    ) -> Netlist:
        """The graph with these edges, whose ends are numbers from 0, or any names.

        Each pair of cells is one net, as in `from_adjacency`. The other keywords are those of `Netlist`.

        Args:
            edges: Rows of two ends and perhaps a weight, as a list, an array or a DataFrame. With `targets`,
                it is each edge's first end.
            targets: Each edge's other end.
        """
        listed = _graphs.from_rows(edges) if targets is None else _graphs.from_columns(edges, targets)
        names = _graphs.names_in(listed) if cells is None else cells
        return cls.__new__(cls)._take_edges(listed, names, (net_weights, cell_sizes, scale_weights))

    @property
    def cell_count(self) -> int:
        """How many cells it has."""
        return self._native.counts()[0]

    @property
    def net_count(self) -> int:
        """How many nets it has."""
        return self._native.counts()[1]

    @property
    def pin_count(self) -> int:
        """The cells of all nets. A cell that a net lists twice counts once."""
        return self._native.counts()[2]

    @property
    def cell_names(self) -> Sequence[Hashable]:
        """Each cell's name, or else its number from 0."""
        if self._names is None:
            names = self._native.cell_names()
            self._names = range(self.cell_count) if names is None else tuple(names)
        return self._names

    @property
    def cell_types(self) -> list[str] | None:
        """Each cell's type, if its file has types. `limits` maps those to resources."""
        return self._native.cell_types()

    @property
    def resources(self) -> list[str]:
        """The names of its own resources. There are none if each cell has just a size."""
        return self._native.resource_names()

    @property
    def nets(self) -> list[list[int]]:
        """A copy of the nets, with the cells as numbers from 0."""
        return self._native.nets()

    @property
    def net_names(self) -> Sequence[Hashable]:
        """Each net's name in its file, or else its number from 0."""
        names = self._native.net_names()
        return range(self.net_count) if names is None else tuple(names)

    def cells_of(self, net: int) -> tuple[Hashable, ...]:
        """The names of the cells on the net with this number. In a graph, those are the edge's ends."""
        names = self.cell_names
        return tuple(names[cell] for cell in self._native.pins(range(self.net_count)[net]))

    @property
    def notes(self) -> list[str]:
        """What was assumed or passed over in reading it."""
        return self._native.notes

    def __repr__(self) -> str:
        cells, nets, pins = self._native.counts()
        return f"<cutline.Netlist: {cells} cells, {nets} nets, {pins} pins>"

    def __getstate__(self) -> dict[str, Any]:
        return {"format_version": PICKLE_VERSION, "netlist": self._native.pickled(), "names": self._names}

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_version(state)
        self._native, self._names = _native.Netlist.unpickled(state["netlist"]), state["names"]

    def _take_cells(self, cells: Any) -> tuple[int | None, dict[Hashable, int] | None]:
        """Keeps the cells' names, if they have any. Returns their count, and their numbers by name."""
        self._names = None
        if cells is None:
            return None, None
        if isinstance(cells, numbers.Integral):
            if not 0 <= operator.index(cells) <= _numbers.LARGEST:
                raise ValueError(f"there cannot be {cells} cells")
            return operator.index(cells), None
        if isinstance(cells, (str, bytes, Set)) or not isinstance(cells, Iterable):
            raise TypeError(f"`cells` must be a number or a list of names, not {type(cells).__name__}")
        numbering = _sources.numbering(cells)
        self._names = tuple(numbering)
        return len(numbering), numbering

    def _expect_cells(self, cells: Any, found: int, subject: str) -> None:
        count, _ = self._take_cells(cells)
        if count not in (None, found):
            raise ValueError(f"`cells` has {count} cells, but {subject} has {found}")

    def _take_matrix(self, matrix: Any, model: str | None, cells: Any, amounts: _Amounts) -> None:
        if not (_foreign.is_sparse(matrix) or _numbers.is_array(matrix)):
            raise ValueError("`matrix_model` is for a sparse matrix, a NumPy array or a matrix's file")
        if model is not None and model not in _sources.MATRIX_MODELS:
            raise ValueError(f"`matrix_model` must be one of {_sources.MATRIX_MODELS}, not {model!r}")
        weights, sizes, scale = amounts
        table: _sources.Table | _graphs.Edges
        if model == "graph":
            table, entries = _graphs.of_matrix(matrix)
            weights = _one_of(entries, weights)
            _graphs.require_whole(entries, scale)
        else:
            table = _sources.of_matrix(matrix, model)
        self._expect_cells(cells, table.cells, "the matrix")
        doubts = self._build(table, weights, sizes, scale)
        self._doubt(doubts + _doubts.about_matrix(matrix) if model is None else doubts)

    def _take_edges(self, listed: _graphs.Listed, cells: Any, amounts: _Amounts) -> Netlist:
        count, numbering = self._take_cells(cells)
        edges = (
            _graphs.of_numbers(listed, count) if numbering is None else _graphs.of_names(listed, numbering)
        )
        doubts = self._build(edges, _one_of(listed.weights, amounts[0]), *amounts[1:])
        if cells is None and self._native.is_cell_0_on_no_net():
            doubts.append(_doubts.COUNTED_FROM_1)
        self._doubt(doubts)
        return self

    def _doubt(self, doubts: list[str]) -> None:
        if doubts:
            self._native = self._native.with_doubts(doubts)
            _doubts.warn(doubts)

    def _build(
        self, table: _sources.Table | _graphs.Edges, weights: Any, sizes: Any, scale: Any
    ) -> list[str]:
        """Makes the native netlist. Returns the doubts about the scale."""
        if scale is not None and not isinstance(scale, numbers.Real):
            raise TypeError(f"`scale_weights` must be a number, not {type(scale).__name__}")
        if scale is not None and not 0 < float(scale) < math.inf:
            raise ValueError(f"`scale_weights` must be above 0, not {scale}")
        scale = None if scale is None else float(scale)
        if weights is not None:
            weights = _rereadable(weights)
        columns = None
        if sizes is not None:
            names = range(table.cells) if self._names is None else self._names
            sizes = _rereadable(sizes)
            columns = _resources.columns(sizes, names)
            if columns is not None:
                sizes = None
            elif _labels.is_labelled(sizes):
                sizes = _labels.in_order("cell_sizes", sizes, names, 1)
        packed_weights = None if weights is None else _numbers.amounts("net_weights", weights, scale)
        packed_sizes = None if sizes is None else _numbers.amounts("cell_sizes", sizes, scale)
        labels = None
        if self._names is not None:
            labels = [str(name).encode(errors="replace").decode() for name in self._names]
        build = _native.Netlist.build_graph if isinstance(table, _graphs.Edges) else _native.Netlist.build
        self._native = build(table[0], table[1], table[2], packed_weights, packed_sizes, labels)
        doubts = []
        if scale is not None and packed_weights is not None:
            doubts += _doubts.about_scale("weights", weights, packed_weights)
        if scale is not None and packed_sizes is not None:
            doubts += _doubts.about_scale("sizes", sizes, packed_sizes)
            self._keep_proportions(sizes)
        if columns is not None:
            doubts += self._take_resources(columns, scale)
        return doubts

    def _take_resources(self, columns: dict[str, Any], scale: float | None) -> list[str]:
        """Whole loads stay as they are, and so do their limits. Returns the doubts about the scale."""
        packed, doubts = [], []
        for name, column in columns.items():
            label, loads = f"cell_sizes[{name!r}]", _rereadable(column)
            try:
                packed.append(_numbers.amounts(label, loads, None))
            except ValueError:
                if scale is None:
                    raise
                packed.append(_numbers.amounts(label, loads, scale))
                doubts += _doubts.about_scale("sizes", loads, packed[-1])
        self._native = self._native.with_resources(list(columns), packed)
        return doubts

    def _keep_proportions(self, sizes: Any) -> None:
        """Has relative rules go by the sizes as given, so that a scale changes nothing that fits."""
        try:
            self._native = self._native.with_relative_sizes(_numbers.amounts("cell_sizes", sizes, None))
        except ValueError:  # They are fractions, or too large.
            self._native = self._native.with_relative_sizes(None)


def read(
    path: FilePath,
    *,
    format: str | None = None,
    companion: FilePath | None = None,
    matrix_model: MatrixModel | None = None,
    scale_weights: float | None = None,
    zero_based: bool = False,
    ignore_net: str | Iterable[str] | None = None,
) -> Netlist:
    """Reads a netlist file, which may be packed with gzip. Its `notes` say what was assumed.

    Args:
        path: The file.
        format: "ubc", "hmetis", "metis", "nthu", "blif", "toronto", "ntu", "two-dies", "bookshelf", "mtx",
            "groups", "austin", "ispd98", "patoh", "edges" or "yosys". By default the name and the content
            tell.
        companion: The other file of an NTHU, Bookshelf or ISPD98 pair, by default the one beside it.
        matrix_model: How a Matrix Market file stands for a netlist; see `Netlist`.
        scale_weights: Multiplies the file's weights and sizes, and rounds them.
        zero_based: Says that an hMETIS or METIS file counts its cells from 0.
        ignore_net: Leaves out the nets of this name or of these, such as a clock. `*` and `?` are wildcards.

    Raises:
        FileNotFoundError: The file is missing.
        ValueError: It is no netlist. The message has the line, the cause and a remedy.

    Warns:
        ReadingWarning: The file may have been meant in another way.
    """
    keywords = {
        "format": format,
        "companion": None if companion is None else _files.readable("companion", companion),
        "matrix_model": matrix_model,
        "scale_weights": scale_weights,
        "zero_based": zero_based,
        "ignore_net": _patterns(ignore_net),
    }
    netlist = Netlist.__new__(Netlist)
    netlist._native, netlist._names = _native.Netlist.read(_files.readable("path", path), keywords), None
    _doubts.warn(netlist._native.doubts)
    return netlist


def _patterns(given: Any) -> Any:
    if isinstance(given, str):
        return [given]
    return list(given) if isinstance(given, Iterable) else given


def _rereadable(values: Any) -> Any:
    return list(values) if isinstance(values, Iterator) else values


def _one_of(own: Any, given: Any) -> Any:
    """The weights that came with a graph, or those of the keyword."""
    if own is not None and given is not None:
        raise ValueError("the graph has its own weights, so leave `net_weights` out")
    return given if own is None else own


def check_version(state: dict[str, Any]) -> None:
    if state["format_version"] > PICKLE_VERSION:
        raise ValueError(
            f"this pickle has format version {state['format_version']}, and needs a newer Cutline"
        )
