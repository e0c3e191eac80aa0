"""The implementations of GL that are compared, and how a program is put on each."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from .system import WORK, Failure, Usage, timed

# No driver may keep shaders from an earlier run, or wait for the screen.
COMMON = {"TACHYLITE_CACHE": "off", "MESA_SHADER_CACHE_DISABLE": "true", "vblank_mode": "0"}
SOFTWARE = {"LIBGL_ALWAYS_SOFTWARE": "1"}


@dataclass(frozen=True)
class Driver:
    name: str
    """Also how its GL_RENDERER starts, but for the case."""
    launcher: Sequence[str] = ()
    variables: dict[str, str] = field(default_factory=dict)
    has_desktop_gl: bool = True
    is_peer: bool = True

    def run(self, *command: str | Path | float) -> Usage:
        try:
            return timed([*self.launcher, *map(str, command)], COMMON | self.variables)
        except Failure as failure:
            raise Failure(f"on {self.name}, {failure}") from None

    def check_renderer(self, renderer: str) -> None:
        if not renderer.lower().startswith(self.name.lower()):
            raise Failure(f"wanted {self.name}, but the renderer is {renderer}")


LLVMPIPE = Driver("llvmpipe", variables=SOFTWARE | {"GALLIUM_DRIVER": "llvmpipe"})


def tachylite(build: Path) -> Driver:
    if not (build / "tachylite").exists():
        raise Failure(f"{build} has no tachylite: run `cargo build --release` first")
    return Driver("Tachylite", launcher=[str(build / "tachylite"), "run", "--"], is_peer=False)


def zink(on_gpu: bool) -> Driver:
    """Zink takes a CPU device only when told to render in software."""
    variables = {"MESA_LOADER_DRIVER_OVERRIDE": "zink", "GALLIUM_DRIVER": "zink"}
    return Driver("Zink", variables=variables if on_gpu else variables | SOFTWARE)


def angle(folder: Path) -> Driver:
    """Gives ANGLE's libraries the names that programs load. It takes only the Vulkan loader that lies beside them."""
    links = WORK / "angle"
    links.mkdir(parents=True, exist_ok=True)
    for library, suffix in (("libEGL.so", ".1"), ("libGLESv2.so", ".2"), ("libvulkan.so.1", "")):
        if not (folder / library).exists():
            raise Failure(f"{folder} has no {library}")
        for link in (links / library, links / (library + suffix)):
            link.unlink(missing_ok=True)
            link.symlink_to((folder / library).resolve())
    variables = {"LD_LIBRARY_PATH": str(links), "ANGLE_DEFAULT_PLATFORM": "vulkan"}
    # Lavapipe 25.0 crashes on its use of dynamic rendering.
    variables["ANGLE_FEATURE_OVERRIDES_DISABLED"] = "preferDynamicRendering"
    return Driver("ANGLE", variables=variables, has_desktop_gl=False)
