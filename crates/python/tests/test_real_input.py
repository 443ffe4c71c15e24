"""Real sizes, hollow answers and limits."""

import pickle
import subprocess
import sys
import xml.dom.minidom
from pathlib import Path

import cutline
import pytest
from conftest import SIX, tangle

PATH = [[cell, cell + 1] for cell in range(4)]


@pytest.mark.parametrize("sizes", [None, [1] * 5, iter([1] * 5), [0.5] * 5])
def test_a_scale_changes_nothing_that_fits(sizes):
    netlist = cutline.Netlist(PATH, net_weights=[0.5] * 4, cell_sizes=sizes, scale_weights=10)
    for twin in (netlist, pickle.loads(pickle.dumps(netlist))):
        result = cutline.solve(twin)
        assert (result.status, result.cut) == ("optimal", 5)
        assert result.verify()


@pytest.mark.parametrize("parts", [2, 3])
def test_a_nearly_empty_part_is_warned_of_wherever_a_result_shows(parts, capfd):
    clique = [[cell, other] for cell in range(60) for other in range(cell)]
    result = cutline.solve([*clique, [59, 60], [60, 61]], parts=parts, epsilon=0.97, mode="quick")
    [warning] = result.warnings
    assert "nearly empty" in warning and "sets a least load" in warning
    assert warning in repr(result) and warning in result.json()
    shown = xml.dom.minidom.parseString(result._repr_svg_())
    assert shown.getElementsByTagName("desc")[0].firstChild.data == warning
    assert capfd.readouterr() == ("", "")


def test_a_pickle_knows_the_clock_of_a_blif_file():
    latches = "".join(f".latch q{stage} q{stage + 1} re <tick> 0\n" for stage in range(8))
    Path("shift.blif").write_text(f".model shift\n.inputs q0 <tick>\n.outputs q8\n{latches}.end\n")
    result = cutline.solve(pickle.loads(pickle.dumps(cutline.read("shift.blif"))))
    assert "the clock <tick>" in result.warnings[0]
    assert "<tick>" not in result._repr_svg_()


def test_a_run_ends_at_its_proof_limit_with_a_certified_bound():
    result = cutline.solve(tangle(300), mode="exact", certificate="proof", proof_limit=1)
    assert result.ending == "proof-limit"
    assert result.verify("proof").certified_bound == result.lower_bound > 0


def test_verify_checks_the_figures_beside_the_cut():
    Path("six.json").write_text(cutline.solve(SIX).json().replace('"km1":1', '"km1":2'))
    assert "`km1` of 2" in cutline.verify(SIX, "six.json").faults[0]


def test_a_job_script_of_the_module_needs_nothing_on_the_path():
    lines = [" ".join(str(cell + 1) for cell in net) for net in tangle(50)]
    Path("t.hgr").write_text("100 50\n" + "\n".join(lines))
    module = [sys.executable, "-m", "cutline"]
    subprocess.run(
        [*module, "split", "t.hgr", "--jobs=2", "--tasks=1", "--dir=jobs", "--time-limit=0"], check=True
    )
    subprocess.run(["/bin/sh", "jobs/root.sbatch"], env={"PATH": "", "SLURM_ARRAY_TASK_ID": "1"}, check=True)
    merged = subprocess.run([*module, "merge", "jobs"], check=True, capture_output=True, text=True)
    assert "proven optimal" in merged.stdout
