"""The look of every plot. Plots are drawn off the main thread, so pyplot is never used."""

from __future__ import annotations

import io
import threading
from collections.abc import Callable
from typing import Any

from ..errors import require
from ..i18n import tr, with_local_marks
from .page import Picture

# Okabe and Ito's colours, which stay distinct with colour blindness.
BLUE, SKY, GREEN = "#0072B2", "#56B4E9", "#009E73"
ORANGE, RED, PURPLE = "#E69F00", "#D55E00", "#CC79A7"

INK, GREY, EARTH, SAND = "#1d2730", "#8a97a1", "#7a5c3e", "#efe6d8"

_DRAWING = threading.Lock()  # Matplotlib's font and text caches are shared between threads


def picture(description: str, draw: Callable[[Any], None], height: float = 4.2) -> Picture:
    """Call `draw` on a new figure, and keep the result as a PNG. `height` is in inches."""
    require("matplotlib", tr("A report"), tr("skip the report"))
    with _DRAWING:
        from matplotlib.backends.backend_agg import FigureCanvasAgg
        from matplotlib.figure import Figure

        figure = Figure(figsize=(10, height), dpi=130, constrained_layout=True)
        FigureCanvasAgg(figure)
        draw(figure)
        _localise_ticks(figure)
        png = io.BytesIO()
        figure.savefig(png, format="png", metadata={"Software": None})
    return Picture(png.getvalue(), description)


def _localise_ticks(figure: Any) -> None:
    """Write Matplotlib's own ticks in full, and with the reader's decimal mark."""
    from matplotlib.ticker import ScalarFormatter

    class LocalFormatter(ScalarFormatter):
        def __call__(self, value: float, position: int | None = None) -> str:
            return with_local_marks(super().__call__(value, position))

    for axes in figure.axes:
        for one in (axes, *axes.child_axes):
            for axis in (one.xaxis, one.yaxis):
                if type(axis.get_major_formatter()) is ScalarFormatter:
                    in_full = LocalFormatter(useOffset=False, useLocale=False)
                    in_full.set_scientific(False)
                    axis.set_major_formatter(in_full)


def dress(axes: Any, x_label: str, y_label: str) -> None:
    """Label a plot, and give it a light grid."""
    axes.set(xlabel=x_label, ylabel=y_label, axisbelow=True)
    axes.grid(color="#e3e8ec", linewidth=0.7)
    for side in ("top", "right"):
        axes.spines[side].set_visible(False)


def legend(axes: Any, *others: Any, columns: int = 4, above: float = 1.01) -> None:
    """One legend above the plot, where it can cover no data."""
    entries = [one.get_legend_handles_labels() for one in (axes, *others)]
    by_label = {
        label: handle for handles, labels in entries for handle, label in zip(handles, labels)
    }
    axes.legend(
        by_label.values(),
        by_label,
        loc="lower left",
        bbox_to_anchor=(0, above),
        ncol=columns,
        frameon=False,
        borderaxespad=0,
    )
