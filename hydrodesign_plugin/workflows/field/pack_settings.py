"""What Field pack is given."""

from __future__ import annotations

from ...i18n import tr
from ..core.inputs import optional_file, optional_layer, optional_raster
from ..core.outputs import Geometry
from ..core.values import Text, number, optional_number
from ..penstock.brief_settings import LimitSettings
from ..terrain.dem import RasterSettings

_FROM_A_LAYOUT = tr("As a penstock algorithm wrote it. Leave it empty if you give a scheme file.")
_AS_DESIGNED = tr("Empty: the limit that the penstock was designed for, or else 1.5 m.")


class FieldPackSettings(RasterSettings):
    scheme = optional_file(
        tr("Scheme file"),
        tr("The GeoPackage from Design a scheme or Check a scheme, in place of the next two."),
    )
    nodes = optional_layer(tr("Nodes"), _FROM_A_LAYOUT, Geometry.POINT)
    penstock = optional_layer(tr("Penstock"), _FROM_A_LAYOUT, Geometry.LINE)
    dem = optional_raster(
        tr("Elevation model (DEM)"),
        tr(
            "For the check of the pipe, the cut or fill at each stake, and the contours. A scheme "
            "file holds its own ground; with a DEM, the scheme is sized and checked on that."
        ),
    )
    river = optional_layer(
        tr("River line"),
        tr("It is drawn on the map and the plan. With a scheme and a DEM, it is the new river."),
        Geometry.LINE,
    )
    quantities = optional_layer(
        tr("Bill of quantities"),
        tr("For the sheet. Empty: pipe lengths and bends. A scheme always prints its own bill."),
        Geometry.NONE,
    )
    title = Text(
        tr("Title of the sheet"),
        tr("Empty: the name of the scheme or the river, or else the project's title."),
    )
    spacing = number(tr("Spacing of the stakes (m)"), tr("Between the nodes."), 20, positive=True)
    max_support = optional_number(LimitSettings.max_support.label, _AS_DESIGNED)
    max_excavation = optional_number(LimitSettings.max_excavation.label, _AS_DESIGNED)
