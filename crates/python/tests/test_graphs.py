"""Graphs in the forms that Python's users hold, and the warnings about input that may be one."""

import inspect
import pickle
import pydoc
import random
import re
import warnings
from pathlib import Path

import cutline
import networkx
import numpy
import pandas
import pytest
import scipy.sparse
from conftest import PROJECT, SIX, brute_force
from cutline import Netlist, ReadingWarning

pytestmark = pytest.mark.filterwarnings("error::cutline.ReadingWarning")

PATH = networkx.path_graph(4)
CLUB = networkx.karate_club_graph()
MATRIX = scipy.sparse.csr_array(networkx.to_numpy_array(PATH, dtype=int))


def with_weighted_nodes():
    graph = networkx.path_graph(4)
    networkx.set_node_attributes(graph, {0: 3, 1: 1, 2: 1, 3: 1}, "weight")
    return graph


@pytest.mark.parametrize("seed", range(12))
def test_every_form_of_a_graph_has_its_optimum(seed):
    generator = random.Random(seed)
    graph = networkx.gnm_random_graph(7, 11, seed=seed)
    graph.add_edges_from([(0, 1), (5, 6)])
    for edge in graph.edges.values():
        edge["weight"] = generator.randint(1, 9)
    rows = list(graph.edges.data("weight"))
    optimum = brute_force([row[:2] for row in rows], [row[2] for row in rows], [1] * 7, [4, 4], {}, "cut")
    matrix = networkx.to_scipy_sparse_array(graph)
    scipy.io.mmwrite("g.mtx", matrix)
    networkx.write_edgelist(graph, "g.edgelist")
    networkx.to_pandas_edgelist(graph).to_csv("g.csv")
    forms = [
        Netlist(matrix, matrix_model="graph"),
        Netlist(-scipy.sparse.triu(matrix), matrix_model="graph"),
        Netlist(matrix.toarray().astype(float) + numpy.eye(7) / 2, matrix_model="graph"),
        Netlist(graph.edges.data("weight")),
        Netlist(graph.edges(data=True)),
        Netlist(networkx.MultiGraph(graph).edges(keys=True, data="weight")),
        Netlist(graph.edges, net_weights="weight"),
        Netlist.from_adjacency(matrix.indptr, matrix.indices, net_weights=matrix.data),
        Netlist.from_adjacency(graph.adj),
        Netlist.from_adjacency(networkx.to_dict_of_dicts(graph)),
        Netlist.from_edges(rows),
        Netlist.from_edges(numpy.array(rows, float)),
        Netlist.from_edges(networkx.to_pandas_edgelist(graph)),
        Netlist.from_edges(*numpy.array(rows).T[:2], net_weights=[row[2] for row in rows]),
        cutline.read("g.mtx", matrix_model="graph"),
    ]
    if not list(networkx.isolates(graph)):
        forms += [cutline.read("g.edgelist"), cutline.read("g.csv")]
    results = [cutline.solve(form) for form in forms]
    assert [(result.cut, len(result.sides)) for result in results] == [(optimum, 7)] * len(forms)


@pytest.mark.parametrize(
    ("source", "keywords", "other_reading", "confirmation"),
    [
        (MATRIX, {}, 'matrix_model="graph"', {"matrix_model": "fine-grain"}),
        (scipy.sparse.triu(MATRIX), {}, "triangular", {"matrix_model": "row-net"}),
        ([[1], [0, 2], [1, 3], [2]], {}, "from_adjacency", {"cells": 4}),
        (networkx.to_numpy_array(CLUB, dtype=int), {}, 'matrix_model="graph"', {"cells": 8}),
        (numpy.array([[0, 1, 2], [1, 2, 3], [2, 3, 1], [0, 3, 2]]), {}, "from_edges", {"cells": 4}),
        (list(CLUB.edges.data("weight")), {}, "from_edges", {"cells": 34}),
        ((numpy.array([0, 1, 2]), numpy.array([1, 2, 3])), {}, "from_edges", {"cells": 4}),
        ([[1, other] for other in range(2, 7)], {}, "counted from 1", {"cells": 7}),
        (with_weighted_nodes(), {}, 'cell_sizes="weight"', {"cell_sizes": {}}),
        (CLUB.edges, {}, "pass the graph itself", {"net_weights": [1] * 78}),
        (SIX, {"net_weights": [4e-4, 1, 1], "scale_weights": 1000}, "rounded to 0", {"scale_weights": 1e4}),
    ],
)
def test_a_doubtful_reading_warns_and_names_the_other(source, keywords, other_reading, confirmation):
    with pytest.warns(ReadingWarning, match=re.escape(other_reading)) as caught:
        result = cutline.solve(source, mode="quick", **keywords)
    assert [warning.filename for warning in caught] == [__file__]
    assert str(caught[0].message) in result.warnings
    assert pickle.loads(pickle.dumps(result.netlist)).notes == [str(caught[0].message)]
    cutline.solve(source, mode="quick", **keywords | confirmation)


@pytest.mark.parametrize(
    ("rows", "is_doubted"),
    [
        ([[0, 1, 2], [2, 3, 4], [4, 5, 0], [1, 3, 5]], False),
        ([[0, 1, 2], [2, 3, 2], [4, 5, 0], [1, 3, 5]], True),  # A third repeats its source,
        ([[0, 1, 2], [2, 3, 3], [4, 5, 0], [1, 3, 5]], True),  # or its target,
        ([[0, 1, 2], [2, 3, 4], [4, 5, 0], [1, 3, 9]], True),  # or leaves cells on no net.
        ([[0, 1, 2], [2, 3, 4], [4, 5, 2], [1, 3, 4]], True),  # The thirds are few.
        ([[0, 1, 2], [2, 3, 4, 4], [5, 0], [1, 3, 9]], False),  # Three cells on average only.
        (numpy.array([[0, 1, 2], [2, 2, 4], [4, 5, 0], [1, 3, 5]]), False),  # An edge has two ends.
        (numpy.array([[0, 1, 2]]), False),
    ],
)
def test_rows_of_three_are_doubted_only_if_they_look_like_weighted_edges(rows, is_doubted):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        Netlist(rows)
    assert ["an edge and its weight" in str(warning.message) for warning in caught] == [True] * is_doubted


def test_the_arrays_of_metis_and_a_files_doubt_warn_too():
    with pytest.warns(ReadingWarning, match="from_adjacency"):
        Netlist.from_arrays(MATRIX.indptr, MATRIX.indices)
    scipy.io.mmwrite("g.mtx", MATRIX)
    with pytest.warns(ReadingWarning, match='matrix_model="graph"'):
        assert 'matrix_model="graph"' in cutline.solve("g.mtx").warnings[0]


def test_a_warning_about_the_answer_is_not_raised():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert cutline.solve(SIX, epsilon=3).warnings


def test_a_series_goes_by_its_labels_if_they_are_cells():
    assert cutline.solve(PATH, fixed=pandas.Series({3: 1, 2: 1, 1: 0, 0: 0})).sides == [0, 0, 1, 1]
    sized = cutline.solve(PATH, cell_sizes=pandas.Series({3: 1, 2: 1, 1: 1, 0: 3}))
    assert sorted(sized.groups) == [[0], [1, 2, 3]]
    named = networkx.path_graph("abcd")
    assert cutline.solve(named, fixed=pandas.Series({"d": 0, "b": None})).sides == [1, 1, 0, 0]
    assert cutline.solve(named, fixed=pandas.Series([1, 1, 0, 0])).sides == [1, 1, 0, 0]
    assert cutline.verify(named, pandas.Series({"a": 0, "c": 1, "b": 0, "d": 1})).cut == 1
    by_edge = pandas.Series({(3, 2): 5, (2, 1): 3, (0, 1): 5})
    assert cutline.solve(PATH, net_weights=by_edge).cut == 3


def test_a_view_of_edges_keeps_names_and_nodes_without_an_edge():
    graph = networkx.Graph([("b", "a"), ("a", "c")])
    graph.add_node("d")
    assert Netlist(graph.edges).cell_names == ("b", "a", "c", "d")
    for kind in (networkx.Graph, networkx.DiGraph, networkx.MultiGraph, networkx.MultiDiGraph):
        view = kind([(2, 3), (1, 2), (0, 1)]).edges
        assert Netlist(view).nets == Netlist(view()).nets and cutline.solve(view).sides[:2] in (
            [0, 0],
            [1, 1],
        )


def test_partitions_of_booleans():
    mask = numpy.arange(6) > 2
    for partition in (mask, list(mask), mask.tolist(), pandas.Series(mask), dict(enumerate(mask))):
        assert cutline.verify(SIX, partition).cut == 1
        assert cutline.solve(SIX, initial=partition, start="none", time_limit=0).cut == 1
    with pytest.raises(TypeError, match="which cells are fixed"):
        cutline.solve(SIX, fixed=mask)


def test_one_part_holds_all():
    result = cutline.solve(SIX, parts=1, certificate="one.proof")
    assert (result.status, result.cut, result.sides, result.warnings) == ("optimal", 0, [0] * 6, [])
    assert result.verify("one.proof").certified_optimal and "<svg" in result.svg()


def test_shares_are_fractions_or_any_ratio():
    chain = networkx.path_graph(30)
    for keywords in (
        {"shares": [1 / 3, 2 / 3]},
        {"shares": numpy.array([5, 10])},
        {"capacity": [1 / 3, 2 / 3]},
    ):
        result = cutline.solve(chain, **keywords)
        assert result.side_sizes == [10, 20] and pickle.loads(pickle.dumps(result)).verify()
    assert cutline.solve(chain, shares=[0.1, 0.2, 0.7]).side_sizes == [3, 6, 21]
    assert cutline.verify(chain, [0] * 11 + [1] * 19, shares=[1, 2], epsilon=0.1)
    assert not cutline.verify(chain, [0] * 12 + [1] * 18, shares=[1, 2], epsilon=0.1)
    for wrong in ({"shares": [0, 1]}, {"shares": [1, 2], "ub_factor": 2}, {"shares": [1, 2], "parts": 3}):
        with pytest.raises(ValueError, match="shares"):
            cutline.solve(chain, **wrong)


def test_the_cut_nets_make_up_the_cut():
    result = cutline.solve(CLUB, parts=3, mode="quick")
    assert sum(CLUB.edges[result.netlist.cells_of(net)]["weight"] for net in result.cut_nets) == result.cut
    Path("c.dat").write_text("0.1\nNET left a b ;\nNET middle b c ;\nNET right c d ;\n")
    named = cutline.solve("c.dat")
    assert [named.netlist.net_names[net] for net in named.cut_nets] == ["middle"]
    assert cutline.solve(SIX, capacity=[1, 1]).cut_nets is None


@pytest.mark.parametrize("module", [cutline, cutline.cotengra])
def test_help_and_inspect_work_on_every_public_name(module):
    for value in (getattr(module, name) for name in module.__all__):
        assert inspect.getdoc(value).splitlines()[0] in pydoc.render_doc(value, renderer=pydoc.plaintext)
        assert value.__name__.split(".")[-1] in inspect.getsource(value)
        members = vars(value) if inspect.isclass(value) else ()
        for member in [value, *(getattr(value, name) for name in members if not name.startswith("_"))]:
            if inspect.isroutine(member):
                assert inspect.getdoc(member) and inspect.signature(member, eval_str=True)


def test_the_help_of_read_has_every_format():
    table = (PROJECT / "docs/formats.md").read_text().split("\n\n")[1]
    names = re.findall(r"^\| `([a-z][\w-]+)`", table, re.MULTILINE)
    assert len(names) >= 15 and all(f'"{name}"' in cutline.read.__doc__ for name in names)


def test_a_view_of_edges_needs_no_graph():
    class Orphan(networkx.reportviews.EdgeView):
        """As in NetworkX 3.7, where a view does not keep its graph alive."""

        __slots__ = ()

        @property
        def _graph(self):
            raise ReferenceError

    graph = networkx.Graph([("a", "b")])
    graph.add_node("alone")
    view = graph.edges
    view.__class__ = Orphan
    assert list(cutline.solve(view).assignment) == ["a", "b", "alone"]
