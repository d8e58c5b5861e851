"""Other programs, such as PDAL and Python itself: where they are, and how to run them."""

from __future__ import annotations

import os
import shutil
import subprocess  # nosec B404
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from .monitor import Monitor, interruptibly


class Ending(NamedTuple):
    succeeded: bool
    output: str

    @property
    def last_line(self) -> str:
        return self.output.strip().rpartition("\n")[2]


def run_program(
    command: Sequence[str | Path], monitor: Monitor, on_line: Callable[[str], None] | None = None
) -> Ending:
    """Run it with no shell and no window. Cancelling ends it. A Python sees our own packages."""
    search_path = os.pathsep.join(folder for folder in sys.path if os.path.isabs(folder))
    try:
        process = subprocess.Popen(  # nosec B603
            [str(word) for word in command],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env={**os.environ, "PYTHONPATH": search_path, "PYTHONIOENCODING": "utf-8"},
            encoding="utf-8",
            errors="replace",
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError as error:
        return Ending(False, str(error))

    def listen() -> Ending:
        lines = []
        with process:
            for line in process.stdout or ():
                lines.append(line)
                if on_line:
                    on_line(line.rstrip())
        return Ending(process.returncode == 0, "".join(lines))

    try:
        return interruptibly(listen, monitor)
    finally:
        process.kill()
        process.wait()  # on Windows, its files cannot be deleted until it has gone


def find_pdal() -> Path | None:
    """The installers of QGIS for macOS keep it beside QGIS, and those for Windows on the PATH."""
    beside = Path(sys.executable).parent
    folders = [str(beside), str(beside / "bin"), os.environ.get("PATH", "")]
    found = shutil.which("pdal", path=os.pathsep.join(folders))
    return Path(found) if found else None
