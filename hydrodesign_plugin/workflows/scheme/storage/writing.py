"""Write a scheme file."""

from __future__ import annotations

import errno
import json
import sqlite3
from collections.abc import Mapping
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np

from ....arrays import Array
from ....libraries import MultiPolygon
from ....report.scheme.map_styles import stored_style
from ....scheme.appraisal import Appraisal
from ....scheme.model.dem_site import DemSite
from ....scheme.model.prices import PIPE_ITEMS
from ....scheme.model.scheme import Scheme
from ....shipped import version
from ...core.crs import Crs
from ...core.outputs import LayerOutput
from ...core.results import Layer, plain_value
from .. import scheme_outputs as outputs
from ..scheme_layers import layer_of
from ..terms import TermsSettings
from . import tables
from .geopackage import GeoPackageWriter
from .stored_settings import typed_values

_LAYERS = (
    outputs.WATERWAY,
    outputs.STRUCTURES,
    outputs.LINES,
    outputs.SUPPORTS,
    outputs.VIOLATIONS,
    outputs.ALTERNATIVES,
    outputs.QUANTITIES,
    outputs.CHECKS,
    outputs.MONTHS,
    outputs.PRICES_USED,
)
_MOST_CELLS = 500_000  # of the ground that are kept, if that leaves the least margin
_MARGINS = (500.0, 300.0, 200.0, 120.0, 60.0, 30.0)  # m round the waterway


def write_scheme_file(
    appraisal: Appraisal,
    settings: TermsSettings,
    crs: Crs,
    layers: Mapping[str, Layer],
    figures: Mapping[str, Any],
    path: Path,
) -> None:
    scheme, regime = appraisal.scheme, appraisal.regime
    site, brief = scheme.site, scheme.brief
    about, arrays = _ground(scheme)
    about |= {
        "format_version": tables.FORMAT_VERSION,
        "written_by": f"HydroDesign {version()}",
        "crs": crs.name if crs.name.startswith("EPSG:") else crs.wkt,
        "metric_extent": site.metric.extent,
        "dry_flow": regime.dry_flow,
        "village": None if brief.village is None else (brief.village.real, brief.village.imag),
        "catalogue": brief.catalogue.name,
        "is_catalogue_shipped": brief.catalogue.has_indicative_prices,
        "pipes_priced_at": {item.key: brief.prices[item] for item in PIPE_ITEMS.values()},
    }
    arrays |= {
        "metric": site.metric.coefficients,
        "flow": regime.flow,
        "flow_share": regime.share,
        "flow_month": regime.month,
    }
    river = np.column_stack(
        [site.to_map(site.river_place(site.river.chainage)), site.river.elevation]
    )
    areas = (
        []
        if (area := site.exclusions.area) is None
        else [MultiPolygon(list(getattr(area, "geoms", [area]))).wkb]
    )
    own: list[tuple[LayerOutput, Any]] = [
        (tables.RIVER, [{"shape": river, "length_m": site.river.length}]),
        (tables.EXCLUDED, [{"shape": shape} for shape in areas]),
        (tables.ABOUT, _named(about)),
        (tables.SETTINGS, _named(typed_values(settings))),
        (tables.FIGURES, _named(figures)),
        (
            tables.PIPES,
            [
                {**vars(pipe), "material": pipe.material and pipe.material.value}
                for pipe in brief.catalogue.pipes
            ],
        ),
        (tables.ARRAYS, [_array_row(name, array) for name, array in arrays.items()]),
    ]
    contents = [(one, layers[one.name]) for one in _LAYERS] + [
        (one, layer_of(one, rows, crs)) for one, rows in own
    ]
    path.unlink(missing_ok=True)
    try:
        with closing(sqlite3.connect(path, isolation_level=None)) as store:
            writer = GeoPackageWriter(store, crs)
            for output, layer in contents:
                name = output.name.lower()
                displays = output.displays if output in _LAYERS else {}
                writer.add(name, output, layer, stored_style(name, displays))
            store.execute("COMMIT")
    except sqlite3.Error as error:
        raise OSError(errno.EIO, str(error)) from error


def _named(values: Mapping[str, Any]) -> list[dict[str, str]]:
    return [
        {"name": name, "value": json.dumps(plain_value(value), ensure_ascii=False)}
        for name, value in values.items()
    ]


def _array_row(name: str, array: Array) -> dict[str, Any]:
    little = array.astype(array.dtype.newbyteorder("<"))
    return {
        "name": name,
        "type": little.dtype.str,
        "shape": json.dumps(array.shape),
        "data": little.tobytes(),
    }


def _ground(scheme: Scheme) -> tuple[dict[str, Any], dict[str, Array]]:
    """The facts and the arrays from which the site can be made again."""
    site = scheme.site
    if not isinstance(site, DemSite):
        profile = site.river
        arrays = {"chainage": profile.chainage, "elevation": profile.elevation}
        arrays |= {} if profile.plan is None else {"plan": profile.plan}
        return {
            "ground": "profile",
            "cell_size": profile.cell_size,
            "is_curved": profile.is_curved,
        }, arrays
    frame = site.grid.frame
    points = site.to_map(
        np.array([scheme.spillway_end, scheme.spans[0].start, *(span.end for span in scheme.spans)])
    )
    windows = [
        frame.window_around(points, int(margin / frame.cell_sides[0]) + 3) for margin in _MARGINS
    ]
    window = next((one for one in windows if one.cells <= _MOST_CELLS), windows[-1])
    arrays = {"elevation": window.cut_from(site.grid.elevation), "river": site.line}
    return {"ground": "dem", "transform": frame.clipped(window).transform}, arrays
