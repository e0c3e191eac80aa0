"""Results as Markdown tables. Every ratio is another driver's figure over the first's, so above 1 is in its favour."""

import statistics
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from .measure import Result, Run


@dataclass(frozen=True)
class Figure:
    title: str
    of_run: Callable[[Run], float | None]
    summarise: Callable[[list[float]], float]

    def value(self, result: Result, driver: str) -> float | None:
        values = [value for run in result.runs.get(driver, []) if (value := self.of_run(run)) is not None]
        return self.summarise(values) if values else None

    def ratio(self, result: Result, driver: str) -> float | None:
        ours, theirs = self.value(result, next(iter(result.runs))), self.value(result, driver)
        return theirs / ours if ours and theirs else None


BEST = Figure("Wall time, best (µs)", lambda run: run.wall, min)
MEDIAN = Figure("Wall time, median (µs)", lambda run: run.wall, statistics.median)
CPU = Figure("CPU time, best (µs)", lambda run: run.cpu, min)
THREAD = Figure("Calling thread, best (µs)", lambda run: run.thread, min)
MEMORY = Figure("Peak memory, median (MiB)", lambda run: run.memory, statistics.median)
FIGURES = [BEST, MEDIAN, CPU, THREAD, MEMORY]


def cell(value: float | None) -> str:
    if value is None:
        return ""
    return f"{value:,.0f}" if value >= 100 else f"{value:.1f}" if value >= 10 else f"{value:.2f}"


def table(headings: Sequence[str], rows: Iterable[tuple[str, Sequence[float | None]]]) -> str:
    lines = ["| " + " | ".join(headings) + " |", "|---|" + "---:|" * (len(headings) - 1)]
    lines += ["| " + " | ".join([name, *map(cell, values)]) + " |" for name, values in rows]
    return "\n".join(lines)


def comparison(
    results: Sequence[Result], values: list[tuple[Figure, str]], ratios: list[tuple[Figure, str]]
) -> list[tuple[str, list[float | None]]]:
    """A row for each result, and the mean ratios of the synthetic scenes after the last of those."""
    rows = [
        (
            f"`{result.benchmark.name}`",
            [figure.value(result, driver) for figure, driver in values]
            + [figure.ratio(result, driver) for figure, driver in ratios],
        )
        for result in results
    ]
    if scenes := [result for result in results if result.benchmark.group == "synthetic"]:
        means: list[float | None] = [None] * len(values)
        for figure, driver in ratios:
            known = [ratio for scene in scenes if (ratio := figure.ratio(scene, driver))]
            means.append(statistics.geometric_mean(known) if known else None)
        rows.insert(len(scenes), ("Geometric mean of the scenes", means))
    return rows


def full_table(figure: Figure, results: Sequence[Result], drivers: Sequence[str]) -> str:
    columns = [(figure, driver) for driver in drivers]
    headings = [figure.title, *drivers, *(f"{driver} ratio" for driver in drivers[1:])]
    return table(headings, comparison(results, columns, columns[1:]))


def summary_table(results: Sequence[Result], drivers: Sequence[str]) -> str:
    """Every kind of ratio for the second driver."""
    headings = [f"{drivers[1]} over {drivers[0]}", "Best", "Median", "CPU time", "Calling thread", "Peak memory"]
    return table(headings, comparison(results, [], [(figure, drivers[1]) for figure in FIGURES]))
