"""Lets QGIS 3.22 end a batch in which a row has failed.

QGIS never frees the traceback of an algorithm that fails in Python. Its frames reach back to the
batch dialog's, whose variables keep the batch's task alive. While that lives, QGIS cannot quit.
"""

from __future__ import annotations

import sys
import traceback
from contextlib import suppress
from functools import partial
from types import FrameType

from qgis.PyQt.QtCore import QTimer

_BATCH_DIALOG = "processing.gui.BatchAlgorithmDialog"
_RETRY = 200  # ms


def free_batch_afterwards() -> None:
    """Call it before an error leaves an algorithm. Outside a batch, it does nothing."""
    frames = []  # without this one, which would then keep itself and the run's context alive
    for frame, _ in traceback.walk_stack(sys._getframe(1)):
        frames.append(frame)
        if frame.f_globals.get("__name__") == _BATCH_DIALOG:
            QTimer.singleShot(_RETRY, partial(_clear, frames))
            return


def _clear(frames: list[FrameType]) -> None:
    with suppress(RuntimeError):  # the batch is still running
        for frame in frames:
            frame.clear()
        return
    QTimer.singleShot(_RETRY, partial(_clear, frames))
