"""Runs a fixed sample of our selection of piglit with piglit's own runner, and compares the misses with the known ones.

A miss that is not listed fails the run, and so does a listed one that passes, unless a second try alone agrees with
the list.
"""

import argparse
import re
import sys
import zlib
from collections import Counter
from pathlib import Path

from runner import SLOW_SECONDS, Outcome, all_tests, output, run

SELECTION = Path(__file__).with_name("selection.txt")
KNOWN_MISSES = Path(__file__).with_name("known-misses.txt")
SAMPLE_ONE_IN = 6
# A test skips when it needs what we do not offer. More skips than this mean that something has gone missing.
MOST_SKIPPED = 0.25


def rows(file: Path) -> list[str]:
    return [line for line in file.read_text().splitlines() if line and not line.startswith("#")]


def extensions() -> set[str]:
    """What we advertise, as piglit names its groups."""
    reports = [output("wflinfo", "-v", "-p", *context) for context in (["glx", "-a", "gl"], ["x11_egl", "-a", "gles2"])]
    if not all("renderer string: tachylite" in report for report in reports):
        sys.exit("the renderer is not Tachylite")
    return {name.lower() for report in reports for name in re.findall(r"\bGL_(\w+)", report)}


def is_sampled(name: str) -> bool:
    return zlib.crc32(name.encode()) % SAMPLE_ONE_IN == 0


def selected_tests() -> list[str]:
    """Of the rules that match a test's name, the last decides."""
    groups = "|".join(sorted(extensions()))
    rules = [(row[0] == "+", re.compile(row[2:].replace("EXTENSION", f"({groups})"))) for row in rows(SELECTION)]
    names = all_tests()
    return [name for name in names if next((wanted for wanted, rule in reversed(rules) if rule.match(name)), False)]


def is_miss(outcome: Outcome) -> bool:
    return outcome.result not in ("pass", "skip")


def known_misses() -> dict[str, Outcome]:
    cells = (row.rsplit(" | ", 2) for row in rows(KNOWN_MISSES))
    return {name: Outcome(result, reason) for name, result, reason in cells}


def surprises(outcomes: dict[str, Outcome], known: dict[str, Outcome]) -> list[str]:
    """The names of the tests that did not do as the list says."""

    def is_expected(name: str, outcome: Outcome) -> bool:
        return known[name].result in ("flaky", outcome.result) if name in known else not is_miss(outcome)

    return [name for name, outcome in outcomes.items() if not is_expected(name, outcome)]


def update(changed: dict[str, Outcome], known: dict[str, Outcome]) -> None:
    """A new miss gets the test's own complaint as its reason, to be replaced by the cause."""
    misses = {name: outcome for name, outcome in (known | changed).items() if is_miss(outcome)}
    header = [line for line in KNOWN_MISSES.read_text().splitlines() if line.startswith("#")]
    lines = [f"{name} | {result} | {reason}" for name, (result, reason) in sorted(misses.items())]
    KNOWN_MISSES.write_text("\n".join(header + lines) + "\n")


def main() -> int:
    parser = argparse.ArgumentParser(prog="ci/conformance", description=__doc__)
    parser.add_argument("pattern", nargs="?", default="", help="run only the tests whose name has this regex")
    parser.add_argument(
        "--all", action="store_true", help="also run those outside the sample, which cannot fail the run"
    )
    parser.add_argument("--update", action="store_true", help="write what has changed to the list of known misses")
    parser.add_argument("--results", type=Path, required=True, help="the folder for piglit's own reports")
    arguments = parser.parse_args()

    known = known_misses()
    names = [name for name in selected_tests() if re.search(arguments.pattern, name)]
    names = [name for name in names if arguments.all or is_sampled(name)]
    names = [name for name in names if name not in known or known[name].result != "slow"]
    if not names:
        sys.exit("no test is selected")
    outcomes, slow = run(names, arguments.results.resolve())
    doubtful = [name for name in surprises(outcomes, known) if is_sampled(name)]
    second, _ = run(doubtful, arguments.results.resolve() / "second-try", "--no-concurrency")
    changed = {name: second[name] for name in surprises(second, known)}

    for name, outcome in changed.items():
        print(f"unexpected {outcome.result}: {name}" + (f": {outcome.reason}" if is_miss(outcome) else ""))
    for name, outcome in outcomes.items():
        if outcome.result == "crash" and not is_sampled(name):
            print(f"crash outside the sample: {name}")
    counts = Counter(outcome.result for outcome in outcomes.values())
    print(f"{len(names)} tests, {len(changed)} unexpected: {dict(counts.most_common())}")
    if not arguments.pattern and counts["skip"] > MOST_SKIPPED * len(names):
        sys.exit("too many tests were skipped")
    if arguments.update:
        unsteady = [name for name in doubtful if second[name].result != outcomes[name].result]
        changed |= {name: Outcome("flaky", f"{outcomes[name].result}, then {second[name].result}") for name in unsteady}
        changed |= {name: Outcome("slow", f"takes over {SLOW_SECONDS} s") for name in slow if is_sampled(name)}
        update(changed, known)
    return 1 if changed and not arguments.update else 0


if __name__ == "__main__":
    sys.exit(main())
