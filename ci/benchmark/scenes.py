"""The scenes of our own clients, in `client/`."""

import subprocess
import time
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from .drivers import Driver
from .measure import Benchmark, Run
from .system import WORK, need_packages

SOURCES = Path(__file__).parent / "client"
CLIENTS = {
    "es": ["-DES", "egl.c", "shaders.c", "-lEGL", "-lGLESv2"],
    "desktop": ["glx.c", "fixed.c", "-lGL", "-lX11"],
}


@dataclass(frozen=True)
class Scene:
    client: str
    name: str
    group: str
    operations: int

    def run(self, seconds: float, factor: int, driver: Driver) -> Run:
        usage = driver.run(WORK / self.client, self.name, self.operations * factor, seconds, time.monotonic())
        renderer, times, picture = usage.output.split(b"\n", 2)
        driver.check_renderer(renderer.decode())
        wall, cpu, thread = map(float, times.split())
        return Run(wall, cpu, thread, usage.memory, picture)

    def benchmark(self, seconds: float, factor: int = 1) -> Benchmark:
        return Benchmark(self.name, self.group, partial(self.run, seconds, factor), self.client == "desktop")


def build_scenes() -> list[Scene]:
    need_packages("libx11-dev", "libgl-dev", "libegl-dev", "libgles-dev", "libgl1-mesa-dri", "mesa-vulkan-drivers")
    scenes = []
    for client, arguments in CLIENTS.items():
        command = ["cc", "-O2", "-Wall", "-Werror", "-o", str(WORK / client), "main.c", *arguments]
        subprocess.run(command, cwd=SOURCES, check=True)
        for line in subprocess.check_output([WORK / client], text=True).splitlines():
            name, group, operations = line.split()
            scenes.append(Scene(client, name, group, int(operations)))
    return scenes
