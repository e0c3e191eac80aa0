"""What the benchmarks need of the machine: packages, an X server, and timed processes."""

import contextlib
import multiprocessing
import os
import subprocess
import tempfile
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent.parent
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve()
WORK = TARGET / "bench"
LONGEST_RUN = 600


class Failure(Exception):
    """Why the benchmarks cannot go on."""


class Usage(NamedTuple):
    """What a whole process printed, and took in seconds and MiB."""

    output: bytes
    wall: float
    cpu: float
    main_thread: float
    memory: float


def need_packages(*packages: str) -> None:
    script = f'. "$0"; need_packages {" ".join(packages)}'
    subprocess.run(["bash", "-c", script, ROOT / "ci/setup.sh"], check=True)


@contextlib.contextmanager
def x_server() -> Iterator[str]:
    """Gives the name of a private display."""
    need_packages("xvfb", "libx11-xcb1")
    command = "Xvfb -displayfd 1 -noreset -nolisten tcp -screen 0 1024x768x24".split()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            assert server.stdout
            yield ":" + server.stdout.readline().strip()
        finally:
            server.terminate()


def main_thread_seconds(process: int) -> float:
    fields = Path(f"/proc/{process}/task/{process}/stat").read_text().rpartition(")")[2].split()
    user, system = map(int, fields[11:13])
    return (user + system) / os.sysconf("SC_CLK_TCK")


@cache
def small_parent() -> ProcessPoolExecutor:
    """A process's peak memory starts at that of its parent, and ours grows with the pictures that we hold."""
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))


def timed(command: Sequence[str], variables: Mapping[str, str]) -> Usage:
    return small_parent().submit(timed_child, command, {**os.environ, **variables}).result()


def timed_child(command: Sequence[str], environment: Mapping[str, str]) -> Usage:
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        start = time.monotonic()
        process = subprocess.Popen(command, env=environment, stdout=output, stderr=errors)
        watchdog = threading.Timer(LONGEST_RUN, process.kill)
        watchdog.start()
        try:
            # Until it is reaped, its main thread can still be asked about.
            os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOWAIT)
        finally:
            watchdog.cancel()
        wall, main_thread = time.monotonic() - start, main_thread_seconds(process.pid)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if process.returncode != 0:
            complaint = errors.read().decode(errors="replace")[-2000:]
            raise Failure(f"{' '.join(command)} ended with status {process.returncode}\n{complaint}")
        return Usage(output.read(), wall, usage.ru_utime + usage.ru_stime, main_thread, usage.ru_maxrss / 1024)
