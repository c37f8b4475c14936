"""Workers, as real processes. Each test signals only the processes that it started."""

import contextlib
import multiprocessing
import os
import signal
import subprocess
import sys
import time
from concurrent.futures.process import BrokenProcessPool
from functools import partial

import pytest
from support import ROOT

from care.cli.main import care
from care.numerics.replication import Runner
from care.numerics.workers import in_workers

PATIENCE = 30
"""Seconds. Only a hang takes this long: the work that is interrupted would take far longer."""
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="Windows lacks these signals")

# Runs a command, and prints its workers' ids once both exist, or once both have begun a task
# that never ends. Like any main script, it is loaded again by each worker.
COMMAND = """
import functools, multiprocessing, os, sys, threading, time
from care.cli.main import care

def announce():
    while len(workers := multiprocessing.active_children()) < 2:
        time.sleep(0.01)
    print(*(worker.pid for worker in workers), flush=True)

def for_ever(*_):
    os.write(1, b"busy\\n")
    while True:
        pass

if __name__ == "__main__":
    from care.simulation.trials import Trial
    Trial.__reduce__ = lambda _: (functools.partial, (for_ever,))  # What a worker is sent.
    threading.Thread(target=announce, daemon=True).start()
    sys.exit(care())
elif os.environ["STAGE"] == "loading":
    for_ever()
"""


@pytest.fixture
def study(tmp_path):
    """Starts a study, and gives its process and its workers' ids."""
    (tmp_path / "command.py").write_text(COMMAND)
    (tmp_path / "out.txt").write_text("earlier")
    started = []

    def start(stage="working"):
        flags = ["simulate", "open", "--replicates=100", "--jobs=2", "-o", "out.txt"]
        process = subprocess.Popen(
            [sys.executable, "command.py", *flags],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": str(ROOT), "STAGE": stage},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
            # A test run in the background inherits an ignored Ctrl-C.
            preexec_fn=None if sys.platform == "win32" else hear_ctrl_c,
        )
        started.append(process)
        words = " ".join(process.stdout.readline() for _ in range(3)).replace("busy", " ").split()
        return process, [int(word) for word in words]

    yield start
    for process in started:
        if not process.stderr.closed and sys.platform != "win32":
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["command.py", "out.txt"]
    assert (tmp_path / "out.txt").read_text() == "earlier"


def hear_ctrl_c():
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def ending(process):
    """Every process that it started shares its pipes, so they end only when all have gone."""
    _, said = process.communicate(timeout=PATIENCE)
    return process.returncode, said.strip()


@posix_only
@pytest.mark.parametrize("whole_group", [False, True])
def test_sigterm(study, whole_group):
    process, _ = study()
    (os.killpg if whole_group else os.kill)(process.pid, signal.SIGTERM)
    assert ending(process) == (143, "Stopped by SIGTERM. No file was changed.")


@posix_only
@pytest.mark.parametrize("stage", ["loading", "working"])
def test_ctrl_c(study, stage):
    process, workers = study(stage)
    for worker in workers:
        os.kill(worker, signal.SIGINT)
    time.sleep(0.3)  # Time for a worker to complain, if it is going to.
    process.send_signal(signal.SIGINT)
    assert ending(process) == (130, "Stopped. No file was changed.")


@pytest.mark.parametrize("which", [0, 1])
def test_a_killed_worker(study, which):
    process, workers = study()
    os.kill(workers[which], getattr(signal, "SIGKILL", signal.SIGTERM))
    status, said = ending(process)
    assert status == 3 and said.startswith("Error: A worker process was killed")
    assert "\n" not in said


def test_workers_go_when_the_parent_is_killed_outright(study):
    process, _ = study()
    process.kill()
    assert ending(process)[1] == ""


def test_from_python_a_lost_worker_is_an_exception():
    with pytest.raises(BrokenProcessPool, match="worker process was killed"):
        list(in_workers([partial(time.sleep, 1000), partial(os._exit, 9)], 2))
    assert not multiprocessing.active_children()


def test_a_script_without_a_main_guard_is_told_so(tmp_path):
    script = tmp_path / "script.py"
    script.write_text("from care.numerics.workers import in_workers\nlist(in_workers([int], 1))")
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    done = subprocess.run(
        [sys.executable, script], env=environment, capture_output=True, text=True, timeout=PATIENCE
    )
    assert 'if __name__ == "__main__":' in done.stderr.splitlines()[-1]


def test_results_and_errors_come_in_the_order_of_the_calls():
    calls = [partial(time.sleep, 0.5), partial(int, "2"), partial(int, "x"), partial(len, 0)]
    results = in_workers(calls, 2)
    assert [next(results), next(results)] == [None, 2]
    with pytest.raises(ValueError, match="'x'"):
        next(results)
    assert not multiprocessing.active_children()


def test_an_error_in_the_progress_function_ends_the_workers():
    with pytest.raises(ZeroDivisionError) as kept:  # A notebook keeps the traceback, too.
        Runner(jobs=2, progress=lambda *_: 1 / 0).run([(slice, 1)], 100)
    assert kept.traceback and not multiprocessing.active_children()


def test_no_signal_handler_is_left(capsys):
    before = [signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)]
    assert care(["demo", "--list"]) == 0
    assert [signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)] == before
