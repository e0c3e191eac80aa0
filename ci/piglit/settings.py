"""Runs our selection of piglit under one of ci/reliability's settings, and sets the results side by side."""

import argparse
import json
import re
import shutil
import sys
import zlib
from pathlib import Path
from typing import NamedTuple

from batches import run_batched
from compare import selected_tests
from runner import ALARM, output, run

# How many points of pass rate a setting may be behind the first. Bare Vulkan 1.1 has to emulate much.
MOST_BEHIND = {"bare": 5.0}
USUALLY_BEHIND = 1.0


class Results(NamedTuple):
    version: str
    passed: list[str]
    skipped: list[str]
    missed: list[str]
    with_messages: list[str]

    def rate(self) -> float:
        return 100 * len(self.passed) / max(len(self.passed) + len(self.missed), 1)


def tests_with_messages(folder: Path) -> set[str]:
    tests = (
        test for report in folder.rglob("results.json") for test in json.loads(report.read_text())["tests"].items()
    )
    return {name for name, test in tests if ALARM.search(test["err"])}


def run_setting(folder: Path, setting: str, one_in: int) -> bool:
    # Not the checksum's lowest digits, so that a sample has tests that ci/conformance leaves out.
    names = [name for name in selected_tests() if zlib.crc32(name.encode()) // 60 % one_in == 0]
    shutil.rmtree(folder / setting, ignore_errors=True)
    outcomes = run_batched(names, folder / setting)
    # With no core profile, piglit skips even shaders of GLSL 1.10 and 1.20, unless it is made to try them.
    overlooked = [name for name in names if re.search(r"version 1\.[12], but only 0\.0", outcomes[name].reason)]
    outcomes |= run(overlooked, folder / setting / "overlooked", launcher=["env", "PIGLIT_NO_FAST_SKIP=1"])[0]
    version = re.findall(r"version string: (\d\.\d)", output("wflinfo", "-p", "glx", "-a", "gl"))[0]
    results = Results(
        version,
        passed=[name for name in names if outcomes[name].result == "pass"],
        skipped=[name for name in names if outcomes[name].result == "skip"],
        missed=[name for name in names if outcomes[name].result not in ("pass", "skip")],
        with_messages=sorted(tests_with_messages(folder / setting).intersection(names)),
    )
    (folder / f"{setting}.json").write_text(json.dumps(results._asdict()))
    for name in results.missed:
        print(f"{outcomes[name].result}: {name}: {outcomes[name].reason}")
    for name in results.with_messages:
        print(f"validation message or panic: {name}")
    return not results.with_messages


def print_table(folder: Path, settings: list[str]) -> bool:
    columns = {setting: Results(**json.loads((folder / f"{setting}.json").read_text())) for setting in settings}
    first = columns[settings[0]]
    print(f"| Setting | GL | Pass | Miss | Skip | Pass rate | Miss, but pass on {settings[0]} | With a message |")
    print("|---" * 8 + "|")
    for setting, results in columns.items():
        counts = [len(results.passed), len(results.missed), len(results.skipped), f"{results.rate():.1f}%"]
        counts += [len(set(results.missed).intersection(first.passed)), len(results.with_messages)]
        print(f"| {setting} | {results.version} | {' | '.join(map(str, counts))} |")
    return all(first.rate() - it.rate() <= MOST_BEHIND.get(name, USUALLY_BEHIND) for name, it in columns.items())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=["run", "table"])
    parser.add_argument("folder", type=Path, help="where the results are kept")
    parser.add_argument("settings", help="the one that the environment gives, or for the table several, with commas")
    parser.add_argument("--one-in", type=int, default=1, help="the share of the tests to run")
    arguments = parser.parse_args()
    if arguments.action == "run":
        return 0 if run_setting(arguments.folder.resolve(), arguments.settings, arguments.one_in) else 1
    return 0 if print_table(arguments.folder, arguments.settings.split(",")) else 1


if __name__ == "__main__":
    sys.exit(main())
