"""A bar chart in SVG of how many times as fast the first driver is as each of the others."""

import math
from collections.abc import Sequence
from html import escape

from .measure import Result
from .report import BEST

WIDTH, LEFT, RIGHT, TOP, BAR, GAP = 760, 150, 50, 64, 11, 8
COLORS = ["#1f6fb2", "#e08a1e", "#8a8f98"]


def text(x: float, y: float, words: str, anchor: str = "start", color: str = "#222") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" fill="{color}">{escape(words)}</text>'


def chart(results: Sequence[Result], drivers: Sequence[str]) -> str:
    ours, *others = drivers
    rows = [
        (
            result.benchmark.name,
            [(ratio, color) for driver, color in zip(others, COLORS) if (ratio := BEST.ratio(result, driver))],
        )
        for result in results
    ]
    powers = [0.0, *(math.log2(ratio) for _, bars in rows for ratio, _ in bars)]
    least, most = math.floor(min(powers) - 0.5), max(1, math.ceil(max(powers)))
    height = TOP + sum(max(len(bars), 1) * BAR + GAP for _, bars in rows)

    def x_of(ratio: float) -> float:
        return LEFT + (math.log2(ratio) - least) / (most - least) * (WIDTH - LEFT - RIGHT)

    parts = [f'<rect width="{WIDTH}" height="{height}" fill="#fff"/>', text(10, 22, f"{ours}'s speed over that of")]
    parts += [
        text(LEFT + 40 + 90 * index, 22, f"■ {driver}", color=COLORS[index]) for index, driver in enumerate(others)
    ]
    for power in range(least, most + 1):
        x = x_of(2**power)
        parts.append(f'<path d="M{x:.0f} {TOP - 8}V{height}" stroke="{"#ddd" if power else "#222"}"/>')
        parts.append(text(x, TOP - 14, f"{2**power:g}×", "middle"))
    y = TOP
    for name, bars in rows:
        parts.append(text(LEFT - 10, y + len(bars) * BAR / 2 + 3, name, "end"))
        for index, (ratio, color) in enumerate(bars):
            (start, end), top = sorted([x_of(1), x_of(ratio)]), y + index * BAR
            parts.append(
                f'<rect x="{start:.0f}" y="{top}" width="{end - start:.0f}" height="{BAR - 1}" fill="{color}"/>'
            )
            parts.append(text(end + 4, top + BAR - 2, f"{ratio:.2f}", color=color))
        y += max(len(bars), 1) * BAR + GAP
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="11">'
    return "\n".join([opening, *parts, "</svg>\n"])
