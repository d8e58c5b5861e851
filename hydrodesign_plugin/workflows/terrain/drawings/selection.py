"""The shapes of a drawing, and the account of which are used and which are left out."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ....arrays import Array
from ....errors import InputError
from ....i18n import numeral, tr
from ....monitor import Monitor
from ....tables.drawings.drawing import Reason, Shape, ShapeKind
from ...core.crs import Crs

_HARMLESS = (
    Reason.NOT_CHOSEN,
    Reason.NOT_GROUND,
    Reason.ON_PAPER,
    Reason.IN_TRIANGLES,
    Reason.HIDDEN,
    Reason.READ_AS_LABEL,
    Reason.MISTYPED,  # which has a warning of its own
)
_GROUND_NAME = re.compile(
    r"(?i)conto|curva|topo|break|quiebre|relie|terr|ground|spot|cota|elev|\btin"
)
_MOST_IN_AN_ERROR = 12  # layers for each reason


@dataclass
class Selection:
    source: str
    shapes: list[Shape]  # x and y in the CRS, and z in metres
    crs: Crs  # that the file declares
    plane: Crs  # that, or else the one that the user chose
    named: frozenset[str] = field(default_factory=frozenset)  # the layers that the user asked for

    def kept(self, *kinds: ShapeKind) -> list[int]:
        """The places in `shapes` of those that are not left out; of these kinds, or of any."""
        return [
            index
            for index, shape in enumerate(self.shapes)
            if not shape.left_out and (not kinds or shape.kind in kinds)
        ]

    def leave_out(self, places: Iterable[int], reason: Reason) -> None:
        for index in places:
            self.shapes[index] = replace(self.shapes[index], left_out=reason)

    def is_in_3d(self) -> bool:
        return not all(self.shapes[index].is_flat for index in self.kept())

    def set_levels(self, places: Sequence[int], levels: Array) -> None:
        """NaN leaves a shape as it is."""
        for index, level in zip(places, levels):
            if np.isfinite(level):
                vertices = self.shapes[index].vertices.copy()
                vertices[:, 2] = level
                self.shapes[index] = replace(self.shapes[index], vertices=vertices)

    def require_some(self) -> None:
        if self.kept():
            return
        if any(shape.attributes or shape.name for shape in self.shapes):
            problem = tr(
                "{source} has no elevations that can be used. Export the ground in 3D, choose "
                "other layers, or name the elevation column (advanced parameters).",
                source=self.source,
            )
        else:
            problem = tr(
                "{source} has no elevations that can be used. Export the ground in 3D, or choose "
                "other layers.",
                source=self.source,
            )
        lists = (self._left_out(why, some, _MOST_IN_AN_ERROR) for why, some in self._by_reason())
        raise InputError(" ".join([problem, *lists]))

    def account(self, monitor: Monitor) -> None:
        """Say what became of every layer. To leave out what looks like data is a warning."""
        self.require_some()
        used = [self.shapes[index] for index in self.kept()]
        monitor.info(tr("{source}: used {layers}.", source=self.source, layers=listed(used)))
        layers = {shape.layer for shape in used}
        for reason, shapes in self._by_reason():
            is_data = np.array([_looks_like_data(shape, layers) for shape in shapes])
            for tell, mask in ((monitor.warn, is_data), (monitor.info, ~is_data)):
                if some := [shapes[index] for index in np.flatnonzero(mask)]:
                    tell(f"{self.source}: {self._left_out(reason, some)}")

    def _by_reason(self) -> Iterable[tuple[Reason, list[Shape]]]:
        groups: dict[Reason, list[Shape]] = {}
        for shape in self.shapes:
            if shape.left_out:
                groups.setdefault(shape.left_out, []).append(shape)
        return groups.items()

    @staticmethod
    def _left_out(reason: Reason, shapes: Sequence[Shape], most: int | None = None) -> str:
        return tr("Left out, {reason}: {layers}.", reason=reason.value, layers=listed(shapes, most))


def listed(shapes: Sequence[Shape], most: int | None = None) -> str:
    """Such as `ROAD (lines: 2, labels: 5); POINTS (points: 231)`."""
    layers: dict[str, list[str]] = {}
    for (layer, kind), count in Counter((shape.layer, shape.kind) for shape in shapes).items():
        layers.setdefault(layer, []).append(f"{kind.value}: {numeral(count, ',')}")
    items = [f"{layer} ({', '.join(counts)})" for layer, counts in layers.items()]
    return "; ".join(items[:most] + ["…"] * (most is not None and len(items) > most))


def _looks_like_data(shape: Shape, layers_used: set[str]) -> bool:
    if shape.left_out is Reason.NO_ELEVATION:  # as most lines of any plan are
        is_of_ground = shape.layer in layers_used or _GROUND_NAME.search(shape.layer)
        return shape.kind is ShapeKind.POINT or bool(is_of_ground)
    return shape.left_out not in _HARMLESS
