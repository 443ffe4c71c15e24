"""The method "cutline" inside cotengra."""

import collections
import concurrent.futures
import multiprocessing

import cotengra
import cutline
import numpy
import pytest


def optimizer(**keywords):
    cutline.cotengra.register()
    keywords = {"parallel": False, "max_repeats": 4, **keywords}
    return cotengra.HyperOptimizer(methods=["cutline"], optlib="random", on_trial_error="raise", **keywords)


@pytest.mark.parametrize("shape", ["nested", "divided"])
@pytest.mark.parametrize("fix", ["auto", ""])
def test_trees_contract_to_the_right_tensor(shape, fix):
    for seed in range(4):
        inputs, output, shapes, sizes = cotengra.utils.rand_equation(
            26, 2, n_out=2, n_hyper_in=2, n_hyper_out=1, d_min=1, d_max=2, seed=seed
        )[:4]
        # A scalar, a trace, an index that is summed alone, and a piece that is joined to nothing.
        inputs = [*map(tuple, inputs), (), ("Ω", "Ω"), ("Ψ", "Φ"), ("Φ",)]
        sizes = {**sizes, "Ω": 2, "Ψ": 3, "Φ": 2}
        shapes = [[sizes[index] for index in term] for term in inputs]
        arrays = [numpy.random.default_rng(seed).random(own) for own in shapes]
        space = {"cutline": {"imbalance": {"type": "FLOAT", "min": 0.01, "max": 1.0}}}
        constants = {"cutline": {"shape": shape, "fix_output_nodes": fix, "cutoff": 4, "parts": 2 + seed}}
        tree = optimizer(space=space, constants=constants, reconf_opts=None).search(inputs, output, sizes)
        expected = cotengra.array_contract(arrays, inputs, output, optimize="greedy")
        numpy.testing.assert_allclose(tree.contract(arrays), expected)


def test_partitions_keep_to_the_balance_and_the_outputs_together():
    inputs, output, _, sizes = cotengra.utils.rand_equation(60, 3, n_out=12, seed=1)[:4]
    holders = [tensor for tensor, term in enumerate(inputs) if set(term) & set(output)]
    for parts in (2, 5, 16, 55, 70):
        for imbalance in (0, 0.05, 1):
            keywords = {"parts": parts, "imbalance": imbalance, "seed": 1}
            loads = collections.Counter(cutline.cotengra.partition(inputs, output, sizes, **keywords))
            assert len(loads) > 1 and max(loads.values()) <= (1 + imbalance * parts) * -(-60 // parts)
            found = cutline.cotengra.partition(
                inputs, output, sizes, fix_output_nodes=True, fill_parts=True, **keywords
            )
            assert {found[tensor] for tensor in holders} == {0}
            assert len(set(found)) == min(parts, 61 - len(holders))


def test_a_chain_is_swept_from_its_ends():
    inputs = [((row, at), (row, at + 1), at) for at in range(60) for row in "ab"]
    sizes = {index: 2 if isinstance(index, int) else 16 for term in inputs for index in term}
    symbols = {index: cotengra.get_symbol(at) for at, index in enumerate(sizes)}
    inputs = [tuple(symbols[index] for index in term) for term in inputs]
    sizes = {symbols[index]: size for index, size in sizes.items()}
    tree = cutline.cotengra._trial(inputs, (), sizes, shape="nested", seed=0)
    assert tree.max_size() <= 16 * 16 * 2 * 2


def test_workers_that_never_registered_run_the_trials():
    inputs, output, _, sizes = cotengra.utils.lattice_equation([6, 6])[:4]
    with concurrent.futures.ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        assert optimizer(parallel=pool).search(inputs, output, sizes).is_complete()


def test_weight_nodes_balances_the_tensors_sizes():
    chain = [("a", "x", "y", "z"), ("a", "b"), ("b", "c"), ("c",)]
    sizes = dict.fromkeys("abcxyz", 2) | {"b": 3}
    by_count = cutline.cotengra.partition(chain, (), sizes, imbalance=0, weight_nodes="const", seed=0)
    assert by_count[0] == by_count[1] != by_count[2]
    for weighting in ("log", "linear"):
        parts = cutline.cotengra.partition(chain, (), sizes, imbalance=0, weight_nodes=weighting, seed=0)
        assert parts[1] == parts[2] and len(set(parts)) == 2
    with pytest.raises(ValueError, match="weight_nodes"):
        cutline.cotengra.partition(chain, (), sizes, weight_nodes="area")
