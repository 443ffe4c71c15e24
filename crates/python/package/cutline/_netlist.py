"""A netlist, from anything that describes one."""

from __future__ import annotations

import math
import numbers
import operator
import os
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence, Set
from typing import Any, Literal, TypeAlias

from . import _files, _native, _numbers, _sources
from ._files import FilePath

# Raised with any change to what a pickle holds, except a new field that has a default. Every earlier version
# must still load.
PICKLE_VERSION = 1

MatrixModel: TypeAlias = Literal["fine-grain", "row-net", "column-net"]
Cells: TypeAlias = int | Iterable[Hashable]
Amounts: TypeAlias = Iterable[float] | Mapping[Any, float] | str


class Netlist:
    """Cells with sizes, and weighted nets that join them. It never changes, so threads may share one.

    Args:
        source: One of these.
            Nets, each a list of cells. A cell is a number from 0, or a name if `cells` has the names.
            A NumPy array of integers, with a row for each net.
            A SciPy sparse matrix. Only the places of its stored entries count.
            A NetworkX graph, whose nodes are the cells and whose edges are the nets.
        cells: How many cells there are, or their names. By default they end at the highest on any net.
        net_weights: A weight for each net, by default 1. For a graph it may name an attribute of the edges,
            and is "weight" by default.
        cell_sizes: A size for each cell, by default 1, or a mapping from some cells to theirs. For a graph it
            may name an attribute of the nodes.
        scale_weights: Multiplies the given weights and sizes, and rounds them. Without it they must be whole.
        matrix_model: "fine-grain", the default, has a cell for each entry, row by row, and a net for each row
            and then each column. "row-net" has a cell for each column and a net for each row, and
            "column-net" the reverse.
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
        cell_sizes: Amounts | None = None,
        scale_weights: float | None = None,
        matrix_model: MatrixModel | None = None,
    ) -> None:
        if isinstance(source, (str, os.PathLike)):
            raise TypeError("`cutline.read` makes a netlist of a file")
        is_matrix, is_graph = _sources.is_matrix(source), _sources.is_graph(source)
        if matrix_model is not None and not is_matrix:
            raise ValueError("`matrix_model` is for a sparse matrix or its file")
        if is_graph:
            if cells is not None:
                raise ValueError("a graph's cells are its nodes, so leave `cells` out")
            if net_weights is None or isinstance(net_weights, str):
                edges = source.edges(data=True)
                net_weights = _sources.attribute(net_weights or "weight", edges, net_weights is not None)
            if isinstance(cell_sizes, str):
                cell_sizes = _sources.attribute(cell_sizes, source.nodes(data=True), True)
            cells, source = list(source), list(source.edges())
        count, numbering = self._take_cells(cells)
        if is_matrix:
            table = _sources.of_matrix(source, matrix_model)
            if count not in (None, table.cells):
                raise ValueError(f"`cells` has {count} cells, but the matrix has {table.cells}")
        elif _numbers.is_array(source) and numbering is None:
            table = _sources.of_rows(source, count)
        else:
            table = _sources.of_lists(source, count, numbering)
        self._build(table, net_weights, cell_sizes, scale_weights)

    @classmethod
    def from_arrays(
        cls,
        starts: Iterable[int],
        pins: Iterable[int],
        *,
        cells: Cells | None = None,
        net_weights: Amounts | None = None,
        cell_sizes: Amounts | None = None,
        scale_weights: float | None = None,
    ) -> Netlist:
        """The netlist whose net n has the cells `pins[starts[n]:starts[n + 1]]`, as in KaHyPar and CSR.

        The pins are numbers even if the cells have names. The keywords are those of `Netlist`.
        """
        netlist = cls.__new__(cls)
        count, _ = netlist._take_cells(cells)
        netlist._build(_sources.of_arrays(starts, pins, count), net_weights, cell_sizes, scale_weights)
        return netlist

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
    def nets(self) -> list[list[int]]:
        """A copy of the nets, with the cells as numbers from 0."""
        return self._native.nets()

    @property
    def notes(self) -> list[str]:
        """What the reader assumed or passed over in the file."""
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

    def _build(self, table: _sources.Table, weights: Any, sizes: Any, scale: Any) -> None:
        if scale is not None and not isinstance(scale, numbers.Real):
            raise TypeError(f"`scale_weights` must be a number, not {type(scale).__name__}")
        if scale is not None and not 0 < float(scale) < math.inf:
            raise ValueError(f"`scale_weights` must be above 0, not {scale}")
        scale = None if scale is None else float(scale)
        if isinstance(sizes, Mapping):
            names = range(table.cells) if self._names is None else self._names
            sizes = in_order("cell_sizes", sizes, names, 1)
        elif isinstance(sizes, Iterator):
            sizes = list(sizes)  # They may be read twice.
        labels = None
        if self._names is not None:
            labels = [str(name).encode(errors="replace").decode() for name in self._names]
        self._native = _native.Netlist.build(
            *table,
            None if weights is None else _numbers.amounts("net_weights", weights, scale),
            None if sizes is None else _numbers.amounts("cell_sizes", sizes, scale),
            labels,
        )
        if sizes is not None and scale is not None:
            self._keep_proportions(sizes)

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
) -> Netlist:
    """Reads a netlist file, which may be packed with gzip. Its `notes` say what was assumed.

    Args:
        path: The file.
        format: "ubc", "hmetis", "metis", "nthu", "blif", "toronto", "ntu", "two-dies", "bookshelf" or "mtx".
            By default the name and the content tell.
        companion: The other file of an NTHU or Bookshelf pair, by default the one beside it.
        matrix_model: How a Matrix Market file stands for a netlist; see `Netlist`.
        scale_weights: Multiplies the file's weights and sizes, and rounds them.
        zero_based: Says that an hMETIS or METIS file counts its cells from 0.

    Raises:
        FileNotFoundError: The file is missing.
        ValueError: It is no netlist. The message has the line, the cause and a remedy.
    """
    keywords = {
        "format": format,
        "companion": None if companion is None else _files.readable("companion", companion),
        "matrix_model": matrix_model,
        "scale_weights": scale_weights,
        "zero_based": zero_based,
    }
    netlist = Netlist.__new__(Netlist)
    netlist._native, netlist._names = _native.Netlist.read(_files.readable("path", path), keywords), None
    return netlist


def in_order(name: str, mapping: Mapping[Any, Any], names: Sequence[Hashable], default: int) -> list[Any]:
    """The value of each cell, from a mapping whose keys are some of their `names`."""
    known = set(names)
    for key in mapping:
        if key not in known:
            raise ValueError(f"`{name}` has {key!r}, which is no cell")
    if len(known) < len(names):
        raise ValueError(f"some cells share a name, so `{name}` must be a list")
    return [mapping.get(cell, default) for cell in names]


def check_version(state: dict[str, Any]) -> None:
    if state["format_version"] > PICKLE_VERSION:
        raise ValueError(
            f"this pickle has format version {state['format_version']}, and needs a newer Cutline"
        )
