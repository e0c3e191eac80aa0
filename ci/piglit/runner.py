"""Runs named tests with piglit's own runner, on whichever GL the environment gives."""

import functools
import json
import os
import re
import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

PROFILES = ["quick_gl", "shader", "glslparser"]
PLATFORM = "mixed_glx_egl"
# What Tachylite logs for a message of the validation layer, and for a panic.
ALARM = re.compile("Validation error|internal fault")
SECONDS_FOR_A_TEST = 60
SLOW_SECONDS = 15


class Outcome(NamedTuple):
    result: str
    reason: str


def output(*command: str) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


@functools.cache
def tests_of(profile: str) -> frozenset[str]:
    return frozenset(output("piglit", "print-cmd", "--format", "{name}", profile).splitlines())


def all_tests() -> list[str]:
    return sorted({name for profile in PROFILES for name in tests_of(profile)})


def run(
    names: list[str], folder: Path, *extra_options: str, launcher: Sequence[str] = ()
) -> tuple[dict[str, Outcome], set[str]]:
    """What each test did, and which of them were slow. `launcher` is put before piglit's command."""
    folder.mkdir(parents=True, exist_ok=True)
    outcomes, slow = {}, set()
    for profile in PROFILES:
        listed = tests_of(profile).intersection(names)
        if not listed:
            continue
        test_list, results = folder / f"{profile}.txt", folder / profile
        test_list.write_text("".join(f"{name}\n" for name in sorted(listed)))
        options = ["--overwrite", "--log-level", "dummy", "--platform", PLATFORM, "--process-isolation", "true"]
        options += ["--timeout", str(SECONDS_FOR_A_TEST), "--test-list", str(test_list)]
        print(f"{profile}: {len(listed)} tests", flush=True)
        environment = {**os.environ, "PIGLIT_COMPRESSION": "none", "TACHYLITE_LOG": "warn"}
        command = [*launcher, "piglit", "run", *options, *extra_options, profile, str(results)]
        subprocess.run(command, env=environment, cwd=folder, stdout=subprocess.DEVNULL, check=False)
        for name, test in json.loads((results / "results.json").read_text())["tests"].items():
            outcomes[name] = Outcome(test["result"], first_complaint(test["out"] + "\n" + test["err"]))
            if test["time"]["end"] - test["time"]["start"] > SLOW_SECONDS:
                slow.add(name)
    return {name: outcomes.get(name, Outcome("notrun", "piglit did not run it")) for name in names}, slow


def first_complaint(log: str) -> str:
    lines = [" ".join(line.split()) for line in log.splitlines() if line.strip() and not line.startswith("PIGLIT")]
    complaints = [line for line in lines if re.search("error|fail|probe|expected|mismatch", line, re.IGNORECASE)]
    return re.sub(r"(?<!\w)/\S*/", "", next(iter(complaints + lines), "no output")).replace("|", "/")[:140]
