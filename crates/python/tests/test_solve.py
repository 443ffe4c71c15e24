"""Results, against brute force and the command."""

import json
import random
import subprocess
import sys
import xml.dom.minidom
from pathlib import Path

import cutline
import pytest
from conftest import PROJECT, SIX, brute_force, recount, tangle


@pytest.mark.parametrize(
    ("mode", "start"), [("auto", "mix"), ("exact", "none"), ("heuristic", "mix"), ("quick", "mix")]
)
def test_every_mode_agrees_with_brute_force(mode, start):
    for seed in range(150):
        generator = random.Random(seed)
        cells, parts = generator.randint(1, 6), generator.randint(2, 3)
        nets = [generator.sample(range(cells), generator.randint(0, min(cells, 4))) for _ in range(7)]
        weights = [generator.randint(0, 9) for _ in nets]
        sizes = [generator.randint(0, 4) for _ in range(cells)]
        capacities = [generator.randint(sum(sizes) // 4, sum(sizes)) for _ in range(parts)]
        fixed = {cell: generator.randrange(parts) for cell in range(cells) if generator.random() < 0.15}
        objective = generator.choice(["cut", "km1"])
        least = brute_force(nets, weights, sizes, capacities, fixed, objective)
        result = cutline.solve(
            nets,
            cells=cells,
            net_weights=weights,
            cell_sizes=sizes,
            capacity=capacities,
            fixed=fixed,
            objective=objective,
            allow_empty=True,
            mode=mode,
            start=start,
            seed=seed,
            certificate="proof",
        )
        verdict = result.verify("proof")
        assert verdict, (seed, verdict.faults)
        if least is None:
            assert (result.status, result.sides, verdict.certified_infeasible) == ("infeasible", None, True)
            assert "`capacity`" in result.reason
        else:
            assert (
                result.lower_bound <= least <= result.cut == recount(nets, weights, result.sides, objective)
            )
            assert mode in ("heuristic", "quick") or (
                result.status == "optimal" and verdict.certified_optimal
            )


@pytest.mark.parametrize(
    "keywords",
    [
        {},
        {"ub_factor": 10},
        {"epsilon": 0.15},
        {"area": 30},
        {"parts": 3, "objective": "km1", "epsilon": 0.1},
        {"parts": 2, "epsilon": 5},
        {"mode": "quick", "seed": 7},
        {"search": "best-first", "bound": "flow"},
    ],
)
def test_keywords_mean_what_the_flags_do(keywords):
    path = str(PROJECT / "benchmarks/adder4.blif")
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in keywords.items()]
    command = [sys.executable, "-m", "cutline", "solve", path, "--json", "--threads=1", *flags]
    theirs = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    ours = json.loads(cutline.solve(path, threads=1, **keywords).json())
    for timed in ("seconds", "times"):
        del theirs[timed], ours[timed]
    assert ours == theirs


def test_a_float_is_the_decimal_that_was_typed():
    # In binary, 1.15 times 100 is just under 115.
    nets = [list(range(115)), list(range(115, 200))]
    assert cutline.solve(nets, epsilon=0.15).cut == 0
    assert cutline.solve(nets, epsilon=0.149).cut == 1


def test_a_start_may_be_a_result_a_list_a_mapping_or_a_file():
    nets = tangle(200)
    for parts in (2, 3):
        good = cutline.solve(nets, parts=parts, mode="heuristic", output="good.part")
        for initial in (good, good.sides, good.assignment, "good.part"):
            assert (
                cutline.solve(nets, parts=parts, mode="quick", start="none", initial=initial).sides
                == good.sides
            )
    assert cutline.solve(SIX, initial=[0] * 6).cut == 1


def test_a_run_ends_on_a_gap_or_a_time_limit():
    assert cutline.solve(tangle(300), gap=300).ending == "gap-reached"
    result = cutline.solve(tangle(300), mode="exact", time_limit=0.05)
    assert (result.status, result.ending) == ("feasible", "time-limit")


def test_a_checkpoint_is_resumed():
    first = cutline.solve(tangle(40), checkpoint="run.save")
    second = cutline.solve(tangle(40), checkpoint="run.save", time_limit=0)
    assert (second.status, second.cut) == ("optimal", first.cut)


def test_verify_finds_each_fault():
    result = cutline.solve(SIX, certificate="six.proof.gz")
    assert cutline.verify(SIX, result, certificate="six.proof.gz").certified_optimal
    assert cutline.verify(SIX, [0, 1, 0, 1, 0, 1]).cut == 3
    assert not cutline.verify(SIX, [0, 1, 0, 1, 0, 1], certificate="six.proof.gz").certified_optimal
    Path("six.json").write_text(result.json().replace('"cut":1', '"cut":0', 1))
    for verdict, words in [
        (cutline.verify(SIX, [0, 0, 0, 0, 0, 1]), "unbalanced"),
        (cutline.verify(SIX, [0, 0, 0, 1, 1, 1], fixed={0: 1}), "is fixed"),
        (cutline.verify(SIX, "six.json"), "states a cut of 0"),
        (cutline.verify([*SIX, [0, 5]], result.sides, certificate="six.proof.gz"), "another netlist"),
    ]:
        assert not verdict and words in verdict.faults[0]


def test_pictures_keep_names_as_text():
    names = ["<b>&", "b", "c", "d"]
    for parts in (2, 3):
        result = cutline.solve(
            [names[:2], names[1:]], cells=names, parts=parts, svg="cut.svg", html="cut.html"
        )
        assert result._repr_svg_() == Path("cut.svg").read_text()
        xml.dom.minidom.parseString(result.svg())
        assert "&lt;b&gt;&amp;" in result.svg() and "<b>&" not in result.html() + Path("cut.html").read_text()
    assert cutline.solve(SIX, capacity=[1, 1])._repr_svg_() is None


def test_the_command_gives_its_exit_status_and_names_itself_in_job_scripts():
    program = Path(sys.executable).with_name("cutline")
    assert subprocess.run([program, "solve", "missing"], capture_output=True).returncode == 2
    assert (
        cutline.__version__ in subprocess.run([program, "--version"], capture_output=True, text=True).stdout
    )
    lines = [" ".join(str(cell + 1) for cell in net) for net in tangle(120)]
    Path("t.hgr").write_text("240 120\n" + "\n".join(lines))
    subprocess.run([program, "split", "t.hgr", "--jobs=2", "--dir=jobs", "--time-limit=0.1"], check=True)
    assert str(program) in next(Path("jobs").glob("*.sbatch")).read_text()
