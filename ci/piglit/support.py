"""Counts the passes of each of piglit's spec groups on Tachylite and on Zink, and writes them to docs/support.md."""

import argparse
import json
import re
import sys
import zlib
from collections import defaultdict
from pathlib import Path

from batches import run_batched
from runner import Outcome, all_tests, output, run

PAGE = Path(__file__).parents[2] / "docs" / "support.md"
ZINK = ["env", "LIBGL_ALWAYS_SOFTWARE=1", "MESA_LOADER_DRIVER_OVERRIDE=zink", "GALLIUM_DRIVER=zink"]
TESTS_BETWEEN_SAVES = 3000

Outcomes = dict[str, Outcome]


def spec_groups() -> dict[str, list[str]]:
    """Each group's tests, in an order that mixes their kinds, so that its first few are a fair sample."""
    groups = defaultdict(list)
    for name in sorted(all_tests(), key=lambda name: zlib.crc32(name.encode())):
        if name.startswith("spec@"):
            groups[name.split("@")[1].lstrip("!")].append(name)
    return dict(sorted(groups.items()))


def renderer(launcher: list[str], expected: str) -> str:
    found = re.search("renderer string: (.*)", output(*launcher, "wflinfo", "-p", "glx", "-a", "gl"))
    if not found or not found[1].startswith(expected):
        sys.exit(f"{expected} does not start here")
    return found[1]


def outcomes_on(launcher: list[str], names: list[str], folder: Path, *, reuse: bool) -> Outcomes:
    record = folder / "outcomes.json"
    earlier = json.loads(record.read_text()) if reuse and record.exists() else {}
    outcomes = {name: Outcome(*outcome) for name, outcome in earlier.items()}
    waiting = sorted(name for name in names if name not in outcomes)
    for start in range(0, len(waiting), TESTS_BETWEEN_SAVES):
        outcomes |= run_batched(waiting[start : start + TESTS_BETWEEN_SAVES], folder, launcher)
        record.write_text(json.dumps(outcomes))
    # A busy machine may be why a test ran out of time.
    late = [name for name in waiting if outcomes[name].result == "timeout"]
    outcomes |= run(late, folder, "--no-concurrency", launcher=launcher)[0]
    record.write_text(json.dumps(outcomes))
    return outcomes


def count(names: list[str], outcomes: Outcomes, result: str) -> int:
    return sum(outcomes[name].result == result for name in names)


def table(groups: dict[str, list[str]], samples: dict[str, list[str]], ours: Outcomes, zinks: Outcomes) -> str:
    def row(title: str, size: int, names: list[str]) -> str:
        passed, skipped = count(names, ours, "pass"), count(names, ours, "skip")
        cells = [title, size, len(names), passed, len(names) - passed - skipped, count(names, zinks, "pass")]
        return "| " + " | ".join(map(str, cells)) + " |"

    def is_skipped(group: str, outcomes: Outcomes) -> bool:
        return count(samples[group], outcomes, "skip") == len(samples[group])

    everything = [name for names in samples.values() for name in names]
    idle = [group for group in groups if is_skipped(group, ours) and is_skipped(group, zinks)]
    return "\n".join(
        [
            "| Group | Tests | Run | Tachylite passes | Tachylite fails | Zink passes |",
            "|---|---:|---:|---:|---:|---:|",
            row("**All**", sum(map(len, groups.values())), everything),
            *(row(group, len(groups[group]), samples[group]) for group in groups if group not in idle),
            "",
            f"Both skip all that was run of {', '.join(idle)}.",
        ]
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="ci/support", description=__doc__)
    parser.add_argument("--most", type=int, default=12, help="how many tests of a group to run; 0 for all")
    parser.add_argument("--reuse", action="append", default=[], choices=["tachylite", "zink"], help="its last results")
    parser.add_argument("--tachylite", required=True, help="the built command")
    parser.add_argument("--results", type=Path, required=True, help="the folder for piglit's own reports")
    arguments = parser.parse_args()

    launchers = {"zink": ZINK, "tachylite": [arguments.tachylite, "run", "--"]}
    renderers = {driver: renderer(launcher, driver) for driver, launcher in launchers.items()}
    groups = spec_groups()
    samples = {group: names[: arguments.most or None] for group, names in groups.items()}
    names = [name for sample in samples.values() for name in sample]
    outcomes = {
        driver: outcomes_on(launcher, names, arguments.results.resolve() / driver, reuse=driver in arguments.reuse)
        for driver, launcher in launchers.items()
    }

    extent = f"at most {arguments.most} tests of each group" if arguments.most else "every test"
    text = f"With {extent}, against `{renderers['zink']}`:\n\n"
    text += table(groups, samples, outcomes["tachylite"], outcomes["zink"])
    before, rest = PAGE.read_text().split("<!-- begin piglit -->")
    after = rest.split("<!-- end piglit -->")[1]
    PAGE.write_text(f"{before}<!-- begin piglit -->\n{text}\n<!-- end piglit -->{after}")


if __name__ == "__main__":
    main()
