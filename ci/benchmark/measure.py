"""Runs one benchmark on every driver in turn, and checks that they draw the same."""

import re
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from .drivers import Driver
from .system import WORK, Failure

# Of the pixels that are not black, the share that may differ by more than a tenth in a channel.
MOST_DIFFERENT = 0.02
TOLERANCE = 25
PPM_HEADER = re.compile(rb"P6\s+(?:#.*\s+)*\d+\s+\d+\s+255\s")


@dataclass(frozen=True)
class Run:
    """Times are in microseconds for one operation or frame. What a benchmark cannot tell is None."""

    wall: float
    cpu: float | None
    thread: float | None
    memory: float
    """The peak, in MiB."""
    picture: bytes | None
    """A PPM file."""


@dataclass(frozen=True)
class Benchmark:
    name: str
    group: str
    run: Callable[[Driver], Run]
    needs_desktop_gl: bool = True


@dataclass(frozen=True)
class Result:
    benchmark: Benchmark
    runs: dict[str, list[Run]]
    """By the driver's name."""


def pixels(picture: bytes) -> list[bytes]:
    header = PPM_HEADER.match(picture)
    if not header:
        raise Failure("a picture is not a PPM file")
    return [picture[start : start + 3] for start in range(header.end(), len(picture), 3)]


def difference(picture: bytes, reference: bytes) -> float:
    ours, theirs = pixels(picture), pixels(reference)
    lit = sum(map(any, theirs))
    if len(ours) != len(theirs) or not lit:
        return 1
    pairs = ((one, other) for one, other in zip(ours, theirs) if one != other)
    return sum(any(abs(a - b) > TOLERANCE for a, b in zip(*pair)) for pair in pairs) / lit


def differing_pictures(result: Result) -> list[str]:
    """Compares each driver with the last, and keeps the pictures for a look."""
    name = result.benchmark.name
    pictures = {driver: runs[0].picture for driver, runs in result.runs.items() if runs[0].picture is not None}
    complaints = []
    for driver, picture in pictures.items():
        path, last = WORK / f"{name}-{driver}.ppm", list(pictures)[-1]
        path.write_bytes(picture)
        if (share := difference(picture, pictures[last])) > MOST_DIFFERENT:
            complaints.append(f"{name}: {share:.0%} of the pixels of {driver} differ from those of {last}: see {path}")
    return complaints


def take_turn(benchmark: Benchmark, driver: Driver) -> Run:
    """A peer gets a second try, so that its rare crash does not cost the whole measurement. Tachylite gets none."""
    try:
        return benchmark.run(driver)
    except Failure as failure:
        if not driver.is_peer:
            raise
        print(f"trying once more: {failure}", file=sys.stderr)
        return benchmark.run(driver)


def measure(benchmark: Benchmark, drivers: Sequence[Driver], turns: int) -> Result:
    able = [driver for driver in drivers if driver.has_desktop_gl or not benchmark.needs_desktop_gl]
    runs: dict[str, list[Run]] = {driver.name: [] for driver in able}
    for turn in range(turns):
        # The order rotates, so that no driver always comes first.
        for index in range(len(able)):
            driver = able[(index + turn) % len(able)]
            runs[driver.name].append(take_turn(benchmark, driver))
    return Result(benchmark, runs)
