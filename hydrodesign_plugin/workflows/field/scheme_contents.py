"""What the field pack of a whole scheme holds."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Array
from ...i18n import tr
from ...scheme.appraisal import Appraisal
from ..core.outputs import Geometry
from .pack_contents import Alignment, Pack, PackLayer, field_type, rounded
from .scheme_stakes import SchemeStake

SIZES = "length_m", "width_m", "depth_m"  # as in the layer of structures


@dataclass(frozen=True)
class SchemePack(Pack):
    """Chainages run from the intake, as in the scheme's own layers."""

    KIND = tr("Micro-hydro scheme")

    appraisal: Appraisal
    details: Sequence[SchemeStake]  # of each stake
    lines: Sequence[Alignment]
    own_layers: Sequence[PackLayer]  # the scheme's, in `crs`; the structures come first

    @property
    def has_map(self) -> bool:
        return self.appraisal.scheme.site.river.plan is not None

    @property
    def alignments(self) -> Sequence[Alignment]:
        return self.lines

    @property
    def ground_at_stakes(self) -> Array:
        return self.appraisal.scheme.site.ground(np.array([one.place for one in self.details]))

    def stake_columns(self) -> dict[str, Any]:
        invert = np.array([one.invert for one in self.details])
        return super().stake_columns() | {
            "part": [one.span.part.value for one in self.details],
            "role": [one.role for one in self.details],
            "level_of": [one.level_of for one in self.details],
            "true_bend_deg": rounded(np.array([one.true_angle for one in self.details])),
            "invert_level_m": rounded(invert),
            "invert_cut_m": rounded(np.maximum(self.ground_at_stakes - invert, 0)),
            "pipe": [
                one.span.pipe.name if one.is_on_span and one.span.pipe else None
                for one in self.details
            ],
            **{
                size: rounded(np.array([one.sizes.get(size, np.nan) for one in self.details]))
                for size in SIZES
            },
        }

    def layers(self) -> list[PackLayer]:
        structures, *others = self.own_layers
        return [
            structures,
            PackLayer("stakes", tr("Stakes"), self.stake_layer(), Geometry.POINT_Z, field_type),
            *others,
            PackLayer("river", tr("River"), self.river_layer(), Geometry.LINE, field_type),
        ]
