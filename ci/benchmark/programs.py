"""Real programs: glmark2 in a window, and replays of games that apitrace has recorded."""

import contextlib
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

from .drivers import LLVMPIPE, Driver
from .measure import Benchmark, Run
from .system import WORK, Failure, need_packages, x_server

FEWEST_FRAMES = 20


@dataclass(frozen=True)
class Game:
    name: str
    """Also its Debian package."""
    arguments: str
    script: str
    """Seconds to wait, and keys to press."""


GAMES = [
    Game("neverball", "", "10"),
    Game("chromium-bsu", "--window --noaudio", "2 Return 6"),
    Game("openarena", "+set r_fullscreen 0 +set r_mode 3 +set s_initsound 0 +set net_enabled 0 +map oa_dm1", "16"),
]


def run_glmark2(seconds: float, driver: Driver) -> Run:
    """Its score is the mean frame rate of its scenes. They move with the clock, so no two pictures are alike."""
    need_packages("glmark2-x11")
    usage = driver.run("glmark2", "-b", f":duration={seconds}")
    found = re.search(r"GL_RENDERER: +([^\n]*).*glmark2 Score: ([1-9]\d*)", usage.output.decode(), re.DOTALL)
    if not found:
        raise Failure(f"glmark2 gave no score on {driver.name}")
    driver.check_renderer(found[1])
    return Run(1e6 / int(found[2]), None, None, usage.memory, None)


def play(game: Game, trace: Path, variables: dict[str, str]) -> None:
    command = ["apitrace", "trace", "-o", str(trace), f"/usr/games/{game.name}", *game.arguments.split()]
    slowness = max(1, os.getloadavg()[0] / (os.cpu_count() or 1))
    quiet = subprocess.DEVNULL
    process = subprocess.Popen(command, env=variables, stdin=quiet, stdout=quiet, stderr=quiet, start_new_session=True)
    try:
        for step in game.script.split():
            if step.isdigit():
                time.sleep(int(step) * slowness)
            else:
                subprocess.run(["xdotool", "mousemove", "99", "99", "key", step], env=variables, check=True)
    finally:
        # The tracer writes what it still holds when it is told to end.
        for ending, patience in ((signal.SIGTERM, 2 * slowness), (signal.SIGKILL, 0)):
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, ending)
                time.sleep(patience)
        process.wait()


def recording(game: Game) -> Path:
    """Made once, on llvmpipe, so that it holds nothing that is peculiar to a driver under test."""
    trace = WORK / f"{game.name}.trace"
    if not trace.exists():
        print(f"recording {game.name}", file=sys.stderr)
        need_packages(game.name, "apitrace", "apitrace-tracers", "xdotool")
        with x_server() as display, tempfile.TemporaryDirectory(dir=WORK) as home:
            settings = {"DISPLAY": display, "HOME": home, "SDL_AUDIODRIVER": "dummy", "ALSOFT_DRIVERS": "null"}
            unfinished = Path(home) / trace.name
            play(game, unfinished, {"PATH": os.environ["PATH"], **LLVMPIPE.variables, **settings})
            swaps(unfinished)
            unfinished.rename(trace)
    return trace


@cache
def swaps(trace: Path) -> list[tuple[str, str]]:
    """The number and the API of each call that ends a frame."""
    need_packages("apitrace")
    command = ["apitrace", "dump", "--color=never", "--grep", "SwapBuffers$", str(trace)]
    found = re.findall(
        r"^(\d+) (glX|egl)", subprocess.run(command, capture_output=True, text=True).stdout, re.MULTILINE
    )
    if len(found) < FEWEST_FRAMES:
        raise Failure(f"{trace.name} has only {len(found)} frames")
    return found


def replay(source: Game | Path, driver: Driver) -> Run:
    """Stops short of the last frames, which the end of the recording may have cut. Loading counts too."""
    trace = recording(source) if isinstance(source, Game) else source
    frames = swaps(trace)[:-2]
    call, api = frames[-1]
    player = "eglretrace" if api == "egl" else "glretrace"
    usage = driver.run(player, "--benchmark", "--singlethread", "--snapshot", call, "--snapshot-prefix", "-", trace)
    wall, cpu, thread = (seconds * 1e6 / len(frames) for seconds in (usage.wall, usage.cpu, usage.main_thread))
    return Run(wall, cpu, thread, usage.memory, usage.output)


def programs(seconds: float, traces: list[Path]) -> list[Benchmark]:
    sources: dict[str, Game | Path] = {game.name: game for game in GAMES}
    sources.update((trace.stem, trace) for trace in traces)
    replays = [Benchmark(name, "replays", partial(replay, source)) for name, source in sources.items()]
    return [Benchmark("glmark2", "glmark2", partial(run_glmark2, seconds)), *replays]
