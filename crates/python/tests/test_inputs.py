"""Every kind of netlist."""

import gzip
import subprocess
import sys
from pathlib import Path

import cutline
import networkx
import numpy
import pytest
import scipy.io
import scipy.sparse
from conftest import SIX


def test_nets_may_be_any_iterables():
    ragged = numpy.array([numpy.array(net) for net in SIX], dtype=object)
    for nets in (
        tuple(map(set, SIX)),
        (iter(net) for net in SIX),
        [range(3), (2, 3, 3), numpy.arange(3, 6)],
        ragged,
    ):
        assert [sorted(net) for net in cutline.Netlist(nets).nets] == SIX


def test_odd_netlists_are_solved():
    for nets, cells in [([], None), ([], 5), ([[]], None), ([[0]], None), ([[0, 0], []], 3)]:
        for parts in (None, 2, 7):
            for mode in ("auto", "heuristic", "quick"):
                result = cutline.solve(nets, cells=cells, parts=parts, mode=mode)
                assert (result.status, result.cut) == ("optimal", 0)
                assert result.verify() and result.svg().startswith("<svg")


@pytest.mark.parametrize("dtype", ["i1", "u2", "i4", ">i4", "i8", "u8"])
def test_arrays_of_any_integers_and_layout(dtype):
    rows = [[0, 1, 2], [2, 3, 4], [4, 5, 0]]
    plain = numpy.array(rows, dtype)
    for nets in (plain, numpy.asfortranarray(plain), numpy.repeat(plain, 2, axis=1)[:, ::2]):
        assert cutline.Netlist(nets).nets == rows
    assert cutline.Netlist(plain[:2]).nets == rows[:2]
    starts, pins = numpy.array([0, 3, 5, 8], dtype), numpy.array([0, 1, 2, 2, 3, 3, 4, 5], dtype)
    assert cutline.Netlist.from_arrays(starts, pins).nets == SIX


@pytest.mark.parametrize("container", [list, numpy.array])
def test_whole_floats_are_weights_and_others_need_a_scale(container):
    assert cutline.solve(SIX, net_weights=container([9.0, 4.0, 9.0])).cut == 4
    assert cutline.solve(SIX, net_weights=container([9, 0.125, 9]), scale_weights=100).cut == 13
    with pytest.raises(ValueError, match=r"net_weights\[1\].*scale_weights"):
        cutline.solve(SIX, net_weights=container([9, 0.125, 9]))


@pytest.mark.parametrize("model", ["fine-grain", "row-net", "column-net"])
@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "lil", "dok"])
def test_a_matrix_is_read_as_its_file_is(model, layout):
    matrix = scipy.sparse.csr_array(numpy.random.default_rng(1).random((7, 9)) < 0.3, dtype=float)
    scipy.io.mmwrite("m.mtx", matrix)
    ours = cutline.Netlist(matrix.asformat(layout), matrix_model=model)
    theirs = cutline.read("m.mtx", matrix_model=model)
    assert ours.cell_count == theirs.cell_count
    assert sorted(filter(None, ours.nets)) == sorted(map(sorted, theirs.nets))


def test_a_matrix_is_left_as_it_was():
    matrix = scipy.sparse.csr_matrix(([1, 1, 1], [1, 0, 1], [0, 3]), shape=(1, 2))
    assert cutline.Netlist(matrix).cell_count == 2
    assert matrix.indices.tolist() == [1, 0, 1]


def test_a_graph_keeps_its_names_and_attributes():
    graph = networkx.Graph()
    graph.add_weighted_edges_from([("a", (1, 2), 5), ((1, 2), 0, 2), (0, "d", 5), ("d", "d", 9)])
    graph.add_edge("d", "a", cost=7)
    result = cutline.solve(graph, fixed={0: 0})
    assert (result.cut, result.groups) == (3, [[0, "d"], ["a", (1, 2)]])
    assert result.assignment == {"a": 1, (1, 2): 1, 0: 0, "d": 0}
    assert cutline.verify(graph, result.assignment, net_weights="cost").cut == 8
    graph.nodes["a"]["area"] = 3
    for sizes in ("area", {"a": 3}):
        assert ["a"] in cutline.solve(graph, cell_sizes=sizes).groups
    with pytest.raises(ValueError, match="attribute 'aera'"):
        cutline.solve(graph, cell_sizes="aera")


def test_each_parallel_or_directed_edge_is_a_net():
    edges = [(0, 1), (1, 0), (0, 1)]
    kinds = [networkx.Graph, networkx.DiGraph, networkx.MultiGraph, networkx.MultiDiGraph]
    assert [cutline.solve(kind(edges)).cut for kind in kinds] == [1, 2, 3, 3]


def test_a_file_keeps_its_names_its_rule_and_its_form_of_result():
    Path("c.dat.gz").write_bytes(gzip.compress(b"0.5\nNET n1 a b c ;\nNET n2 c d ;\nNET n3 a b c ;\n"))
    netlist = cutline.read(Path("c.dat.gz"))
    result = cutline.solve(netlist, fixed={"d": 1}, output="c.out")
    assert (result.cut, result.groups) == (1, [["a", "b", "c"], ["d"]])
    assert Path("c.out").read_text().startswith("Cutsize = 1") and cutline.verify(netlist, "c.out")
    in_three = cutline.solve(netlist, parts=3, output="c.out")
    assert not in_three.warnings and "G3 " in Path("c.out").read_text()
    assert "its own rule" in cutline.solve(netlist, epsilon=0).warnings[0]


def test_the_options_of_the_reader_and_a_fix_file():
    Path("z").write_text("2 3 1\n0.5 0 1\n0.25 1 2\n")
    Path("z.fix").write_text("0\n1\n-1\n")
    assert cutline.solve("z", format="hmetis", zero_based=True, scale_weights=4, fixed="z.fix").cut == 2


def test_no_other_package_is_imported():
    program = "import sys, cutline; cutline.solve([[0, 1]]); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout.split()
    assert "cutline" in modules and not {"numpy", "scipy", "networkx", "pandas", "cotengra"} & set(modules)
