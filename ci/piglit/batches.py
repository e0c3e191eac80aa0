"""Runs many of piglit's tests in less time, by giving one process of shader_runner a batch of files.

Starting a driver takes longer than most shader tests do. Only a quiet pass counts from a batch: every other test runs
again in a process of its own, with piglit's runner.
"""

import functools
import itertools
import os
import re
import subprocess
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from runner import ALARM, PLATFORM, SECONDS_FOR_A_TEST, Outcome, output, run

BATCH_SIZE = 40


class ShaderTest(NamedTuple):
    name: str
    program: Path
    file: Path


@functools.cache
def shader_tests() -> list[ShaderTest]:
    rows = (
        row.split("\t") for row in output("piglit", "print-cmd", "--format", "{name}\t{command}", "shader").splitlines()
    )
    tests = []
    for name, command in rows:
        # The program's path is given from a folder that piglit does not name, but the file's is whole.
        program, file = map(Path, command.split()[:2])
        root = next(folder for folder in file.parents if (folder / "bin" / program.name).exists())
        tests.append(ShaderTest(name, root / "bin" / program.name, file))
    return sorted(tests, key=lambda test: (test.program, test.file.parent, test.name))


def batches_of(names: set[str]) -> Iterator[list[ShaderTest]]:
    """shader_runner reports a test by its file's name, which is unique only in its folder."""
    wanted = (test for test in shader_tests() if test.name in names)
    for _, neighbours in itertools.groupby(wanted, key=lambda test: (test.program, test.file.parent)):
        while batch := list(itertools.islice(neighbours, BATCH_SIZE)):
            yield batch


def passes_of(batch: list[ShaderTest], launcher: Sequence[str]) -> list[str]:
    files = [str(test.file) for test in batch]
    command = [*launcher, str(batch[0].program), *files, "-auto", "-fbo", "-report-subtests"]
    environment = {**os.environ, "PIGLIT_PLATFORM": PLATFORM, "TACHYLITE_LOG": "warn"}
    try:
        ended = subprocess.run(
            command, env=environment, capture_output=True, text=True, errors="replace", timeout=SECONDS_FOR_A_TEST
        )
    except subprocess.TimeoutExpired:
        return []
    if ended.returncode < 0 or ALARM.search(ended.stderr):
        return []
    results = dict(re.findall(r'^PIGLIT: \{"subtest": \{"(.*)" : "(\w+)"', ended.stdout, re.MULTILINE))
    passed = [test.name for test in batch if results.get(test.file.stem) == "pass"]
    # Some requirements that are not met end the process.
    rest = [test for test in batch if test.file.stem not in results][1:]
    return passed + (passes_of(rest, launcher) if passed and rest else [])


def run_batched(names: list[str], folder: Path, launcher: Sequence[str] = ()) -> dict[str, Outcome]:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        passes = pool.map(functools.partial(passes_of, launcher=launcher), batches_of(set(names)))
        outcomes = {name: Outcome("pass", "") for name in itertools.chain.from_iterable(passes)}
    return outcomes | run([name for name in names if name not in outcomes], folder, launcher=launcher)[0]
