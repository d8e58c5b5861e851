"""Screening of one DEM or of many, here or on a Dask cluster."""

from __future__ import annotations

import inspect
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas
from geopandas import GeoDataFrame

from ..errors import HydroDesignError, InputError
from ..i18n import tr
from ..monitor import Monitor, Note
from ..penstock.model.problem import Brief
from ..terrain.drainage.tiled.runner import TileRunner
from ..workflows.core.study import out_of_memory
from ..workflows.penstock.short_forms import FractionScreeningSettings, brief_as_settings
from ..workflows.screening.by_pipe_price import find_sites, scheme_layer
from ..workflows.screening.by_whole_scheme import find_whole_schemes, whole_scheme_layer
from ..workflows.screening.outputs import SCHEMES
from ..workflows.screening.settings import Ranking, warn_of_unused_settings
from .checkpoints import checkpoint_name, read_schemes, save_schemes
from .cluster import connected, dask, keep_freed_memory
from .dask_tiles import WORKERS_DIED, DaskRunner, open_dem_files
from .frames import data_frame
from .penstock_design import Vectors
from .reading.crs import from_pyproj
from .reading.door import FileDoor
from .reading.paths import with_wildcards_expanded
from .regions import Region, find_regions
from .running import logging_monitor

_REASONS_SHOWN = 3
_WGS_84 = 4326
_MOST_CELLS_IN_A_TASK = 20_000_000  # a larger region shares its tiles among the workers
_FILES = ("excluded", "villages", "prices")

Arguments = Mapping[str, Any]  # of `screen_sites`, by name


@dataclass(frozen=True)
class _Outcome:
    """Of one region. A worker's log does not reach the user, so its notes come back too."""

    schemes: GeoDataFrame | None
    notes: Sequence[Note] = ()
    failure: str = ""


def screen_sites(
    dem: str | Path,
    brief: Brief,
    specific_runoff: float,
    *,
    flow_share: float = FractionScreeningSettings.flow_share.default,
    min_catchment: float = FractionScreeningSettings.min_catchment.default,
    excluded: Vectors | None = None,
    villages: Vectors | None = None,
    max_distance: float | None = None,
    z_unit: str | None = None,
    ranking: str = "pipe-price",
    full_designs: int = FractionScreeningSettings.full_designs.default,
    prices: str | Path | None = None,
) -> GeoDataFrame:
    """Ranked schemes. Runoff is in L/s/km² and catchment in km²; `brief.max_flow` is ignored.

    The ranking `whole-scheme` takes only the power, the limits and the catalogue from the brief.
    """
    arguments = {
        "brief": brief,
        "specific_runoff": specific_runoff,
        "flow_share": flow_share,
        "min_catchment": min_catchment,
        "excluded": excluded,
        "villages": villages,
        "max_distance": max_distance,
        "z_unit": z_unit,
        "ranking": ranking,
        "full_designs": full_designs,
        "prices": prices,
    }
    return _schemes_in({"dem": dem, **arguments}, logging_monitor())


def screen_basins(
    dems: Sequence[str | Path],
    brief: Brief,
    specific_runoff: float,
    folder: str | Path,
    *,
    scheduler: str | None = None,
    **options: Any,
) -> GeoDataFrame:
    """`screen_sites` on many DEMs, ranked together. `basin` names the DEM under each intake.

    DEMs that touch or overlap are one region. Each region is saved in `folder` as it ends, and is
    skipped when the same files and settings come again. With a Dask `scheduler` address, its
    workers must see the same paths. The DEMs of a region that fails are logged and listed in the
    result's `attrs["failed"]`; the rest go on.
    """
    inspect.signature(screen_sites).bind_partial(**options)  # a misspelt name is a TypeError
    arguments = {"brief": brief, "specific_runoff": specific_runoff, **options}
    for name in _FILES:  # a worker may have another working folder
        if isinstance(layer := options.get(name), (str, os.PathLike)) and str(layer).strip():
            arguments[name] = str(Path(layer).resolve())
    monitor = logging_monitor()
    given = {Path(dem).resolve() for dem in with_wildcards_expanded(dems)}
    regions = find_regions(sorted(given), arguments, monitor)
    files = {region: Path(folder) / checkpoint_name(region, arguments) for region in regions}
    found = _screened_before(files, monitor)
    failed: dict[str, str] = {}
    for region, outcome in _outcomes([r for r in regions if r not in found], arguments, scheduler):
        about_region = monitor.about(region.name)
        for note in outcome.notes:
            (about_region if note.is_warning else monitor).on_note(note)
        if outcome.schemes is None:
            about_region.warn(outcome.failure)
            failed |= dict.fromkeys(map(str, region.dems), outcome.failure)
        else:
            warnings = [note.text for note in outcome.notes if note.is_warning]
            save_schemes(outcome.schemes, files[region], warnings)
            found[region] = outcome.schemes
    if not found:
        reasons = " ".join(list(dict.fromkeys(failed.values()))[:_REASONS_SHOWN])
        raise InputError(tr("No basin could be screened. {reasons}", reasons=reasons))
    ranked = _ranked_together([_with_basins(found[r], r) for r in regions if r in found])
    ranked.attrs["failed"] = failed
    ranked.attrs["warnings"] = [note.text for note in monitor.notes if note.is_warning]
    return ranked


def _screened_before(files: Mapping[Region, Path], monitor: Monitor) -> dict[Region, GeoDataFrame]:
    """The schemes that earlier runs saved. Their warnings are given again."""
    saved = {region: read for region, file in files.items() if (read := read_schemes(file))}
    monitor.info(
        tr("{done} of {count} basins were already screened.", done=len(saved), count=len(files))
    )
    for region, (_, warnings) in saved.items():
        for warning in warnings:
            monitor.about(region.name).warn(warning)
    return {region: schemes for region, (schemes, _) in saved.items()}


def _schemes_in(
    arguments: Arguments, monitor: Monitor, runner: TileRunner | None = None
) -> GeoDataFrame:
    max_distance = arguments.get("max_distance") or None  # 0 also means any distance
    arguments = {**arguments, "max_distance": max_distance}
    settings = FractionScreeningSettings(FileDoor(arguments))
    settings.check(monitor)
    brief = replace(arguments["brief"], max_flow=1.0).checked()  # each reach has its own limit
    if settings.ranking == Ranking.WHOLE_SCHEME:
        settings = FractionScreeningSettings(FileDoor({**arguments, **brief_as_settings(brief)}))
        *_, schemes = find_whole_schemes(settings, monitor, brief.catalogue, runner)
        layer = whole_scheme_layer(schemes, settings.dem.crs)
    else:
        layer = scheme_layer(find_sites(settings, brief, monitor, runner)[1], settings.dem.crs)
    warn_of_unused_settings(settings, monitor)
    monitor.end()
    return data_frame(layer, SCHEMES)


def _outcomes(
    regions: Sequence[Region], arguments: Arguments, scheduler: str | None
) -> Iterator[tuple[Region, _Outcome]]:
    """Each region's outcome, in the order that they end."""
    if not scheduler:
        yield from ((region, _screen_region(region, arguments)) for region in regions)
        return
    with connected(scheduler) as client:
        small = [region for region in regions if region.cells <= _MOST_CELLS_IN_A_TASK]
        tasks = {client.submit(_screen_region, one, arguments, pure=False): one for one in small}
        for task in dask().as_completed(tasks, loop=client.loop):
            try:
                outcome = task.result()
            except dask().KilledWorker:
                outcome = _Outcome(None, failure=WORKERS_DIED)
            yield tasks[task], outcome
        for region in (region for region in regions if region not in small):
            dem = {**region.settings, "z_unit": arguments.get("z_unit")}
            runner = DaskRunner(client, partial(open_dem_files, dem))
            yield region, _screen_region(region, arguments, runner)


def _screen_region(
    region: Region, arguments: Arguments, runner: TileRunner | None = None
) -> _Outcome:
    """The task for one region, wherever it runs."""
    keep_freed_memory()
    monitor = Monitor()
    try:
        return _Outcome(
            _schemes_in({**arguments, **region.settings}, monitor, runner), monitor.notes
        )
    except HydroDesignError as error:
        failure = str(error)
    except MemoryError:
        failure = str(out_of_memory())
    except Exception as error:  # libraries have errors of their own for a lack of memory or disk
        failure = tr("It stopped with an unexpected error: {error}", error=repr(error))
    return _Outcome(None, monitor.notes, failure)


def _with_basins(schemes: GeoDataFrame, region: Region) -> GeoDataFrame:
    intakes = np.array([line.coords[-1][:2] for line in schemes.geometry]).reshape(-1, 2)
    return schemes.assign(basin=region.basins_of(intakes, from_pyproj(schemes.crs)))


def _ranked_together(frames: list[GeoDataFrame]) -> GeoDataFrame:
    if any(frame.crs != frames[0].crs for frame in frames):
        if not all(frame.crs for frame in frames):
            raise InputError(
                tr("Some of the DEMs have a CRS and some have none. Assign one to each.")
            )
        frames = [frame.to_crs(_WGS_84) for frame in frames]
    with_schemes = [frame for frame in frames if len(frame)]
    joined = pandas.concat(with_schemes or frames[:1])
    joined = joined.sort_values(["cost_per_kw", "basin", "rank"]).reset_index(drop=True)
    return joined.assign(rank=np.arange(len(joined)) + 1)
