"""Helpers for tests. Reference calculations here share no code with the plugin."""

import os
from pathlib import Path

import pytest

import headless

DATA = Path(os.environ.get("HYDRODESIGN_DATA", headless.ROOT.parent / "shared" / "data"))


def real(name):
    """A real data file. These have their own licences, and are not in the repository."""
    if not (DATA / name).exists():
        pytest.skip(f"{name} is not in the reference data; set HYDRODESIGN_DATA to its folder")
    return str(DATA / name)
