"""The tiles of one DEM, routed on a Dask cluster."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from ..errors import InputError
from ..i18n import tr
from ..monitor import Monitor, Note
from ..terrain.drainage.tiled.runner import Kept
from ..terrain.raster.grid import Dem
from ..workflows.penstock.short_forms import ShortScreeningSettings
from ..workflows.terrain.regions.region import open_region
from .cluster import dask, keep_freed_memory
from .reading.door import FileDoor

T = TypeVar("T")
WORKERS_DIED = tr("Every worker that tried it died. It may need more memory.")

_LOOK_EVERY = 0.2  # s, at the cancel button


def open_dem_files(settings: Mapping[str, Any], monitor: Monitor) -> Dem:
    """The DEM that these settings name, such as `dem`, `more_dems` and `z_unit`."""
    return open_region(ShortScreeningSettings(FileDoor(settings)), monitor)


@dataclass(frozen=True)
class DaskRunner:
    """A `TileRunner` whose arrays stay on the workers.

    A DEM cannot travel, so a worker opens its own with `open_dem`, which must be picklable:
    for example, `partial(open_dem_files, settings)`.
    """

    client: Any
    open_dem: Callable[[Monitor], Dem]

    def run(
        self, task: Callable[..., tuple[Any, T]], calls: Iterable[Sequence[Any]], monitor: Monitor
    ) -> tuple[list[Kept], list[T]]:
        kept, answers = [], []
        for call in calls:
            arguments = [_Opener(self.open_dem) if isinstance(one, Dem) else one for one in call]
            kept.append(self.client.submit(_on_worker, task, *arguments, pure=False))
            answers.append(self.client.submit(_told, kept[-1], pure=False, priority=1))
        told = self._gather(answers, monitor)
        for note in (note for _, notes in told for note in notes):
            (monitor.warn if note.is_warning else monitor.info)(note.text)
        return kept, [answer for answer, _ in told]

    def _gather(self, futures: list[Any], monitor: Monitor) -> list[Any]:
        try:
            for index, future in enumerate(futures):
                monitor.progress(index / len(futures))
                while not _has_ended(future):
                    monitor.progress(index / len(futures))
            return list(self.client.gather(futures))
        except dask().KilledWorker as error:
            raise InputError(WORKERS_DIED) from error
        except BaseException:
            self.client.cancel(futures)
            raise


def _has_ended(future: Any) -> bool:
    """Waits a moment for it, and raises its error if it failed."""
    try:
        error = future.exception(timeout=_LOOK_EVERY)
    except dask().TimeoutError:
        return False
    if error:
        raise error
    return True


@dataclass(frozen=True)
class _Opener:
    open_dem: Callable[[Monitor], Dem]


class _Done(NamedTuple):
    """A tuple, so that Dask can tell its size, and send later tasks to where it lies."""

    arrays: Any
    answer: Any
    notes: Sequence[Note]  # a worker's log does not reach the user


def _told(done: _Done) -> tuple[Any, Sequence[Note]]:
    return done.answer, done.notes


def _on_worker(task: Callable[..., tuple[Any, Any]], *call: Any) -> _Done:
    keep_freed_memory()
    monitor = Monitor()

    def resolved(argument: Any) -> Any:
        if isinstance(argument, _Opener):
            return argument.open_dem(monitor)
        return argument.arrays if isinstance(argument, _Done) else argument

    try:
        return _Done(*task(*map(resolved, call), monitor), monitor.notes)
    except InputError as error:
        reason = str(error)
    raise InputError(reason)  # without its cause, since GDAL's errors cannot be pickled
