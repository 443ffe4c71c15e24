"""Bad input raises an exception that says what is wrong."""

import inspect
import math
import os
from pathlib import Path

import cutline
import numpy
import pytest
from conftest import SIX


@pytest.mark.parametrize(
    ("nets", "kind", "words"),
    [
        (None, TypeError, "not NoneType"),
        ({"a": [0, 1]}, TypeError, "not dict"),
        ([0, 1, 2], TypeError, "net 0 must be a list"),
        ([[0, 1], b"ab"], TypeError, "net 1 must be a list"),
        ([["a", "b"]], TypeError, "names in `cells`"),
        ([[0, 1.5]], TypeError, "net 0"),
        ([[0, 1], [2, -1]], ValueError, "net 1 has cell -1"),
        ([[0, 2**70]], ValueError, "too large"),
        ([[0, 10**7]], ValueError, "on no net"),
        ([[0, 1, 1], [1, 0, 1], [1, 1, 0]], ValueError, "matrix of 0 and 1"),
        (numpy.eye(3), ValueError, "matrix of 0 and 1"),
        (numpy.array([[0, 0, 2], [1, 2, 3]]), ValueError, "transpose"),
        (numpy.array([[0.0, 2.0]]), TypeError, "float64"),
        (numpy.array([[0, 2**63]], "u8"), ValueError, "too large"),
        (numpy.ma.masked_equal([[0, 2, 9]], 9), ValueError, "masked"),
        (numpy.arange(4), ValueError, "from_arrays"),
        ("missing.hgr", FileNotFoundError, "missing.hgr"),
        (".", IsADirectoryError, "directory"),
    ],
)
def test_bad_netlists(nets, kind, words):
    with pytest.raises(kind, match=words):
        cutline.solve(nets)


@pytest.mark.parametrize(
    ("keywords", "kind", "words"),
    [
        ({"cells": 4}, ValueError, "net 2 has cell 4"),
        ({"cells": 10**12}, ValueError, "limit"),
        ({"cells": [0, 1, 0]}, ValueError, "two cells are named 0"),
        ({"net_weights": [1, 2]}, ValueError, "has 2 entries, but needs 3"),
        ({"net_weights": [1, -2, 1]}, ValueError, "below 0"),
        ({"net_weights": numpy.array([1, math.nan, 1])}, ValueError, r"net_weights\[1\]"),
        ({"net_weights": [2**60] * 3}, ValueError, "limit"),
        ({"cell_sizes": {7: 1}}, ValueError, "7, which is no cell"),
        ({"parts": 0}, ValueError, "`parts` must be a whole number from 1"),
        ({"parts": 2.0}, TypeError, "`parts`"),
        ({"seed": -1}, ValueError, "`seed`"),
        ({"threads": 0}, ValueError, "`threads`"),
        ({"epsilon": math.nan}, ValueError, "`epsilon`"),
        ({"epsilon": 0.1, "area": 10}, ValueError, "both balance rules"),
        ({"parts": 3, "area": 10}, ValueError, "`area` is for two parts only"),
        ({"parts": 3, "capacity": [3, 3]}, ValueError, "`capacity` has 2 numbers"),
        ({"mode": "fast"}, ValueError, '"heuristic"'),
        ({"fixed": {0: 2}}, ValueError, "no part 2"),
        ({"fixed": [0, 1]}, ValueError, "`fixed` has 2 entries for 6 cells"),
        ({"fixed": {0, 1}}, TypeError, "not set"),
        ({"initial": {0: 1}}, ValueError, "every cell"),
        ({"initial": "missing"}, FileNotFoundError, "missing"),
        ({"format": "blif"}, ValueError, "does not apply"),
        ({"certificate": True}, TypeError, "must be a path"),
        ({"certificate": "no/folder"}, FileNotFoundError, "no/folder"),
        ({"svg": "same", "html": "./same"}, ValueError, "two outputs"),
        ({"checkpoint": "c", "certificate": "c.spool"}, ValueError, "two outputs"),
        ({"checkpoint": "c", "certificate": "proof", "svg": "c.witness"}, ValueError, "two outputs"),
        ({"parts": 3, "tree_svg": "tree.svg"}, ValueError, "`tree_svg` is for two parts only"),
        ({"parts": 3, "branch_on": "cells"}, ValueError, "`branch_on` is for two parts only"),
        ({"by_name": True}, ValueError, "needs `output`"),
        ({"checkpoint_interval": 5}, ValueError, "needs `checkpoint`"),
        ({"progress": True}, TypeError, "must be a function"),
    ],
)
def test_bad_keywords(keywords, kind, words):
    with pytest.raises(kind, match=words):
        cutline.solve(SIX, **keywords)


@pytest.mark.parametrize("starts", [[], [1, 2], [0, 1], [0, 3, 2], [0, -1, 2]])
def test_bad_starts(starts):
    with pytest.raises(ValueError, match="`starts`"):
        cutline.Netlist.from_arrays(starts, [0, 1])


def test_no_value_of_any_keyword_panics():
    values = [
        -1,
        0,
        3,
        2**64,
        1e300,
        math.inf,
        math.nan,
        1j,
        "",
        "\0",
        "\ud800",
        b"x",
        True,
        [],
        [None],
        [[]],
        {},
        [2**62] * 6,
        [2**63] * 3,
        {0: 2**40},
        object(),
        numpy.array(3),
        numpy.zeros((2, 3)),
        numpy.array(["a"]),
    ]
    for name in list(inspect.signature(cutline.solve).parameters)[1:]:
        for value in values:
            for parts in (2, 3):
                try:
                    result = cutline.solve(SIX, **{"parts": parts, name: value})
                except (TypeError, ValueError, OSError):
                    continue
                assert result.sides is None or result.verify(), (name, value)


def test_a_bad_file_is_named_with_its_line_and_is_never_replaced():
    Path("bad.hgr").write_text("2 3\n1 2\n0 1\n")
    with pytest.raises(ValueError, match=r"(?s)bad\.hgr:3: .*`zero_based`"):
        cutline.read("bad.hgr")
    with pytest.raises(ValueError, match="replace the input"):
        cutline.solve("bad.hgr", zero_based=True, output="bad.hgr")


@pytest.mark.parametrize("name", ["fixed", "initial"])
def test_no_other_input_is_replaced(name):
    Path("parts").write_text("0\n0\n0\n1\n1\n1\n")
    with pytest.raises(ValueError, match="replace the input"):
        cutline.solve(SIX, svg="./parts", **{name: "parts"})


def test_a_default_may_be_spelled_out_where_no_other_value_applies():
    defaults = {"search": "depth-first", "branch_on": "nets", "bound": "auto", "zero_based": False}
    assert cutline.solve(SIX, parts=3, by_name=False, **defaults) == cutline.solve(SIX, parts=3)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="it needs a device that is always full")
def test_a_failed_output_costs_neither_the_result_nor_the_other_files():
    with pytest.raises(OSError, match="No space") as caught:
        cutline.solve(SIX, output="/dev/full", certificate="proof")
    assert caught.value.result.verify("proof").certified_optimal
