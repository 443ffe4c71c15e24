"""Threads, processes, signals, callbacks and pickles."""

import concurrent.futures
import copy
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
from pathlib import Path

import cutline
import pytest
from conftest import PROJECT, SIX, tangle

# No exact run on these ends by itself.
ENDLESS = [tangle(300), tangle(2000)]
posix = pytest.mark.skipif(os.name != "posix", reason="it needs signals and fork")


@pytest.mark.parametrize("parts", [2, 3])
@pytest.mark.parametrize("nets", ENDLESS)
def test_a_callback_may_stop_the_run_or_raise(nets, parts):
    seen = []

    def stop_at_the_third(progress):
        seen.append((threading.current_thread(), progress.cut, cutline.solve(SIX).cut))
        return len(seen) == 3

    result = cutline.solve(nets, parts=parts, mode="exact", progress=stop_at_the_third)
    assert (result.ending, len(seen), seen[-1]) == (
        "interrupted",
        3,
        (threading.current_thread(), result.cut, 1),
    )
    with pytest.raises(ZeroDivisionError) as caught:
        cutline.solve(nets, parts=parts, mode="exact", progress=lambda _: 1 / 0)
    assert caught.value.result.verify()


@posix
@pytest.mark.parametrize("nets", ENDLESS)
def test_another_thread_runs_meanwhile_and_ctrl_c_ends_the_run(nets):
    netlist = cutline.Netlist(nets)
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt) as caught:
        cutline.solve(netlist, mode="exact")
    assert caught.value.result.ending == "interrupted"


@posix
def test_ctrl_c_ends_a_tiny_problem_that_runs_on_the_callers_thread():
    threading.Timer(0.1, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt) as caught:
        cutline.solve(tangle(42), parts=14, objective="km1", mode="exact")
    assert caught.value.result.ending == "interrupted"


@posix
def test_ctrl_c_ends_a_check():
    os.mkfifo("proof")
    writer = os.open("proof", os.O_RDWR)
    threading.Timer(0.1, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        cutline.verify(SIX, [0, 0, 0, 1, 1, 1], certificate="proof")
    os.close(writer)


@posix
def test_ctrl_c_ends_the_command_with_its_result():
    Path("t.hgr").write_text(
        "600 300\n" + "\n".join(" ".join(str(cell + 1) for cell in net) for net in ENDLESS[0])
    )
    command = [sys.executable, "-m", "cutline", "solve", "t.hgr", "--mode=exact", "-v"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        process.stderr.readline()
        process.send_signal(signal.SIGINT)
        out, errors = process.communicate()
    assert process.returncode == 0 and "interrupted" in out and "Traceback" not in errors


def solve_on_two_threads(seed):
    return cutline.solve(ENDLESS[0], parts=2 + seed % 2, mode="heuristic", threads=2, seed=seed)


def test_threads_get_the_same_results():
    with concurrent.futures.ThreadPoolExecutor(4) as pool:
        assert list(pool.map(solve_on_two_threads, range(8))) == [
            solve_on_two_threads(seed) for seed in range(8)
        ]


@posix
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_fork_in_the_middle_of_a_run_gets_the_same_results():
    expected, has_begun, is_done = solve_on_two_threads(1), threading.Event(), threading.Event()

    def report(_):
        has_begun.set()
        return is_done.is_set()

    keywords = {"mode": "exact", "threads": 2, "progress": report}
    threading.Thread(target=cutline.solve, args=[ENDLESS[1]], kwargs=keywords).start()
    has_begun.wait()
    try:
        with multiprocessing.get_context("fork").Pool(2) as pool:
            assert pool.map(solve_on_two_threads, [1, 1]) == [expected] * 2
    finally:
        is_done.set()


def test_nothing_is_printed_even_if_a_daemon_thread_is_left_solving():
    program = f"""
import cutline, threading
cutline.solve({SIX}, epsilon=9)
cutline.solve({SIX}, initial=[0] * 6, capacity=[1, 1, 1], svg="none.svg")
has_begun = threading.Event()
keywords = dict(mode="exact", progress=lambda _: has_begun.set())
threading.Thread(target=cutline.solve, args=[{ENDLESS[0]}], kwargs=keywords, daemon=True).start()
has_begun.wait()
"""
    ran = subprocess.run([sys.executable, "-c", program], capture_output=True)
    assert (ran.returncode, ran.stdout, ran.stderr) == (0, b"", b"")


@pytest.mark.parametrize("name", ["adder4.blif", "grid16.hgr", "ring64.txt"])
def test_a_pickle_keeps_all_that_a_result_can_do(name):
    result = cutline.solve(PROJECT / "benchmarks" / name, epsilon=0.1, certificate="proof")
    for twin in (pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
        assert (twin, twin.svg(), twin.groups) == (result, result.svg(), result.groups)
        assert twin.verify("proof").certified_optimal


def test_a_stored_pickle_loads_and_a_later_version_is_refused():
    stored = (Path(__file__).parent / "stored/v1/result.pickle").read_bytes()
    result = pickle.loads(stored)
    assert (result.cut, result.groups) == (5, [["e"], ["a", "b"], ["c", "d"]])
    assert result.verify() and result.svg().startswith("<svg")
    assert result.__getstate__()["rules"] == {"capacity": [1, 2, 2], "fixed": [1, -1, -1, -1, -1]}
    with pytest.raises(ValueError, match="newer Cutline"):
        result.__setstate__({**result.__getstate__(), "format_version": 2})
