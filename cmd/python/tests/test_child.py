import concurrent.futures
import gc
import multiprocessing
import os
import signal
import subprocess
import sys
import time

import pytest

import hgc
from hgc._child import child

posix = pytest.mark.skipif(os.name != "posix", reason="it sends signals")

# It prints the child's process ID once the search is under way.
ENDLESS = """
import hgc, pathlib, signal, threading, time

def announce():
    while not pathlib.Path("out/history.csv").exists() or not hgc.open("out").result["iterations"]:
        time.sleep(0.05)
    print(hgc._child.child().process.pid, flush=True)

signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
problem = hgc.load("tls.hgc", **{"solve.starts": 10000})
threading.Thread(target=announce, daemon=True).start()
try:
    problem.solve(out="out", threads=1)
except KeyboardInterrupt:
    print(problem.score(problem.guess)[0])
"""


def begin():
    process = subprocess.Popen([sys.executable, "-c", ENDLESS], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, start_new_session=True)
    return process, int(process.stdout.readline())


def await_end(pid):
    for _ in range(300):
        state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True).stdout
        if not state or state.startswith("Z"):
            return
        time.sleep(0.1)
    os.kill(pid, signal.SIGKILL)
    pytest.fail("the child has outlived Python")


def assert_resumes():
    old = hgc.open("out")
    assert old.status == "interrupted"
    run = old.resume(set={"solve.minutes": (old.result["seconds"] + 0.2) / 60}, verify=False)
    assert run.status == "time_limit" and run.J >= old.J - 1e-4 * abs(old.J)


@posix
def test_ctrl_c_leaves_a_run_that_resumes(tls):
    process, pid = begin()
    os.killpg(process.pid, signal.SIGINT)
    out, err = process.communicate(timeout=60)
    assert float(out) == tls.score(tls.guess)[0] and "hgc.resume('out')" in err
    await_end(pid)
    assert_resumes()


@posix
def test_the_child_saves_its_run_and_ends_when_python_is_killed(tls):
    process, pid = begin()
    process.kill()
    process.communicate()
    await_end(pid)
    assert_resumes()


def test_a_dead_child_is_an_exception_and_is_replaced(inversion):
    problem = inversion.replace(T=50)
    before = problem.score(problem.guess)[0]
    with pytest.raises(hgc.ChildError, match="the hgc process"):
        problem.solve(callback=lambda step: child().process.kill())
    assert problem.score(problem.guess)[0] == before


@posix
@pytest.mark.parametrize(("script", "words"), [("echo too old >&2; exit 2", "status 2:\ntoo old"), ("echo hello; exec cat", "signal 9")])
def test_another_program_is_an_exception(tmp_path, script, words):
    other = tmp_path / "other"
    other.write_text("#!/bin/sh\n" + script)
    other.chmod(0o755)
    env = {**os.environ, "HGC_BINARY": str(other)}
    done = subprocess.run([sys.executable, "-c", "import hgc; hgc.Problem('')"], env=env, capture_output=True, text=True, timeout=60)
    assert "ChildError" in done.stderr and words in done.stderr


def test_import_needs_only_numpy_and_xarray_and_starts_nothing():
    code = "import sys; sys.modules.update(scipy=None, qutip=None, matplotlib=None, IPython=None); import hgc; assert hgc._child._current is None"
    subprocess.run([sys.executable, "-c", code], check=True)


def solved(problem, T):
    return problem.solve(set={"T": T}, out=False).J


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("way", ["threads", pytest.param("fork", marks=posix)])
def test_a_problem_serves_threads_and_processes(inversion, way):
    durations = [40, 50, 60]
    pool = (
        concurrent.futures.ThreadPoolExecutor(3) if way == "threads" else concurrent.futures.ProcessPoolExecutor(2, multiprocessing.get_context(way))
    )
    with pool:
        assert list(pool.map(solved, [inversion] * 3, durations)) == [solved(inversion, T) for T in durations]


def test_the_child_forgets_a_problem_that_python_has_dropped(inversion):
    number = inversion.replace(T=50)._number
    gc.collect()
    assert "no compiled problem" in child().call({"command": "score", "problem": number})["errors"][0]["message"]
