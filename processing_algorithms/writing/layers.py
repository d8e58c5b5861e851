"""Write a run's layers for a commit: to files, to tables among others, or to memory."""

from __future__ import annotations

import locale
import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from itertools import repeat
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsDataSourceUri,
    QgsFeatureSink,
    QgsFeatureStore,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsRemappingProxyFeatureSink,
    QgsVectorLayer,
)

from ...hydrodesign_plugin.disk.checks import incomplete, writing
from ...hydrodesign_plugin.disk.commit import Commit
from ...hydrodesign_plugin.disk.moves import side_files
from ...hydrodesign_plugin.i18n import tr
from ...hydrodesign_plugin.workflows.core.sheets import SHEETS
from ..common.job import Job
from ..reading.files import file_of
from .destinations import (
    DATABASES,
    Place,
    destination_of,
    is_appended,
    is_scratch,
    split_provider,
    text_of,
)
from .drivers import add_features, disk_failures_raised, failure, gdal_failures, in_memory
from .features import StyledLayer, batches_of, features_of, save_style
from .postgis import POSTGIS, PostgisTables, find_table
from .site_grids import crs_to_store, name_crs_in_geojson, suffix_of

_FAST = QgsFeatureSink.Flag.FastInsert
_COUNTED = (".gpkg", ".shp")  # quick to count; the other formats are compared byte by byte


@dataclass
class _DirectTable:
    """On a server of another kind. It cannot be put back, so it is written last."""

    name: str
    write: Callable[[], object]

    def prepare(self) -> None:
        pass

    def commit(self) -> None:
        self.write()

    def close(self) -> None:
        pass


class LayerWriter:
    def __init__(self, job: Job, commit: Commit) -> None:
        self._job, self._commit = job, commit
        self._staged: dict[str, Path] = {}  # by the real path of the destination
        self._servers: dict[str, PostgisTables] = {}

    def write(self, name: str, layer: StyledLayer) -> str:
        """The source that the layer will have once the commit is applied."""
        job = self._job
        provider, address = split_provider(text_of(job, name))
        if is_scratch(job, name):
            return self._to_memory(name, layer)
        if place := destination_of(job, name):
            with writing(place.path), disk_failures_raised():
                if provider == "spatialite":
                    return self._to_spatialite(name, layer, place)
                return self._to_file(name, layer, place)
        text, table = text_of(job, name), QgsDataSourceUri(address).table()
        if provider == POSTGIS:
            with writing(table):
                self._to_postgis(name, layer, address)
        else:
            self._commit.include(_DirectTable(table, partial(self._fill, name, layer, text)))
        return text

    def _to_memory(self, name: str, layer: StyledLayer) -> str:
        """There, one feature at a time is nearly twice as fast as batches."""
        job = self._job
        sink, target = job.algorithm.parameterAsSink(
            {name: job.value(name)}, name, job.context, layer.fields, layer.wkb_type, layer.crs
        )
        if not all(map(sink.addFeature, features_of(job, layer), repeat(_FAST))):
            raise job.error(name, tr("could not be written: {reason}", reason=sink.lastError()))
        scratch = job.context.temporaryLayerStore().mapLayer(target)
        if not layer.crs.isValid():
            scratch.setCrs(layer.crs)  # QGIS would call a site grid WGS 84
        layer.look(scratch)
        return target

    def _to_file(self, name: str, layer: StyledLayer, place: Place) -> str:
        path, appends = Path(place.path), is_appended(self._job, name)
        suffix, keeps_others = path.suffix.lower(), appends or bool(place.table)
        with ExitStack() as stack:
            if suffix in DATABASES:  # SQLite reports every write that fails
                staged = (self._commit.copy_of if keeps_others else self._commit.beside)(path)
                draft = str(staged)
            else:
                staged, existing = self._stage(path, keeps_others)
                draft = stack.enter_context(in_memory(staged, existing))
            earlier = _count(_source(draft, place.table)) if appends else 0
            file, table = file_of(self._to_draft(name, layer, draft, place.table))
        saved = staged.with_name(Path(file).name)  # QGIS may choose another suffix
        if suffix == ".shp" and not saved.exists():  # without shapes, it is only its table
            saved = saved.with_suffix(".shp" if layer.is_spatial else ".dbf")
        name_crs_in_geojson(saved, layer.content.crs)
        style = layer.style if layer.is_spatial and suffix not in SHEETS else None
        if not appends and (style or suffix == ".gpkg"):  # else its fields are the user's own
            style = layer.look
        if style or suffix in _COUNTED:
            reopened = _opened(_source(saved, table))
            if suffix in _COUNTED and reopened.featureCount() != earlier + layer.content.row_count:
                raise incomplete(path.name)
            if style and reopened.isValid():
                is_copy = keeps_others and suffix == ".sqlite"  # of which only the tables return
                beside = self._commit.beside(path.with_suffix(".qml")) if is_copy else saved
                save_style(reopened, style, beside)
        return _source(place.path if saved == staged else path.with_name(saved.name), table)

    def _to_draft(self, name: str, layer: StyledLayer, draft: str, table: str) -> str:
        """Gives the source of the layer in it."""
        if is_appended(self._job, name) and split_provider(text_of(self._job, name))[0]:
            self._append(name, layer, _opened(_source(draft, table)), draft)
        elif table:
            self._fill(name, layer, _table_address(draft, table))
        else:
            return self._fill(name, layer, draft, draft)
        return _source(draft, table)

    def _stage(self, path: Path, keeps_others: bool) -> tuple[Path, list[Path]]:
        """Where to write, and the files to begin with. A workbook may take several outputs."""
        key = os.path.realpath(path)
        latest = self._staged.get(key, Path(key))
        if key not in self._staged:
            self._staged[key] = self._commit.beside(path)
        existing = [one for one in (latest, *side_files(latest)) if keeps_others and one.is_file()]
        return self._staged[key], existing

    def _to_spatialite(self, name: str, layer: StyledLayer, place: Place) -> str:
        text = text_of(self._job, name)
        uri = QgsDataSourceUri(split_provider(text)[1])
        uri.setDatabase(str(self._commit.copy_of(Path(place.path))))
        earlier = 0
        if is_appended(self._job, name):
            earlier = _count(uri.uri(), "spatialite")
            self._append(name, layer, _opened(uri.uri(), "spatialite"))
        else:
            self._fill(name, layer, f"spatialite://{uri.uri()}")
        if _count(uri.uri(), "spatialite") != earlier + layer.content.row_count:
            raise incomplete(place.table)
        return text

    def _to_postgis(self, name: str, layer: StyledLayer, address: str) -> None:
        database = find_table(address)[0]
        if database not in self._servers:
            self._servers[database] = PostgisTables(address)
            self._commit.include(self._servers[database])
        tables = self._servers[database]
        if is_appended(self._job, name):
            target = _opened(address, POSTGIS)
            tables.append(target, self._remapped(name, layer, _valid(target)))
        else:
            self._fill(name, layer, tables.scratch_for(address, layer.content.row_count))

    def _append(self, name: str, layer: StyledLayer, target: Any, path: str = "") -> None:
        """Not through QGIS's sink, which would commit each feature by itself."""
        add_features(target, self._remapped(name, layer, target, path))

    def _remapped(
        self, name: str, layer: StyledLayer, target: Any, path: str = ""
    ) -> Iterator[list[Any]]:
        """The features as the user has matched their fields to those of `target`."""
        mapping, context = self._job.value(name).remappingDefinition(), self._job.context
        context.expressionContext().setFields(layer.fields)
        mapping.setDestinationWkbType(target.wkbType())
        mapping.setDestinationCrs(target.crs())
        mapping.setDestinationFields(target.fields())
        for batch in batches_of(self._job, layer, path):
            store = QgsFeatureStore()
            sink = QgsRemappingProxyFeatureSink(mapping, store)
            sink.setExpressionContext(context.expressionContext())
            sink.setTransformContext(context.transformContext())
            sink.addFeatures(batch)
            yield store.features()

    def _fill(self, name: str, layer: StyledLayer, destination: str, path: str = "") -> str:
        """Through QGIS's own sink, with the user's options. Gives the source that QGIS reports."""
        job = self._job
        crs = crs_to_store(layer.content.crs, suffix_of(job, name) if layer.is_spatial else "")
        job.context.expressionContext().setFields(layer.fields)  # or QGIS appends empty fields
        given = {name: _redirected(job, name, layer, destination)}
        try:
            sink, target = job.algorithm.parameterAsSink(
                given, name, job.context, layer.fields, layer.wkb_type, crs
            )
        except QgsProcessingException as error:
            raise failure(str(error)) from None
        # Among other tables, QGIS tries to index even one without shapes, and GDAL objects.
        is_checked = layer.is_spatial or not destination.startswith("ogr:")
        last_reference = [sink]  # a file closes when this goes
        del sink
        try:
            for batch in batches_of(job, layer, path):
                if not _add(last_reference[0], batch):
                    raise failure(last_reference[0].lastError())
        finally:
            # A large GeoPackage builds its index as it closes, and a workbook is only then written.
            self._commit.wait_for(lambda: _close(last_reference, is_checked))
        return target


def _add(sink: Any, batch: list[Any]) -> bool:
    return sink.addFeatures(batch, _FAST) and sink.flushBuffer()


def _close(last_reference: list[Any], is_checked: bool) -> None:
    with gdal_failures() as failures:
        last_reference.clear()
    if failures and is_checked:
        raise failure(failures[0])


def _redirected(job: Job, name: str, layer: StyledLayer, destination: str) -> Any:
    """The same options, such as the encoding, for another place that is not to be loaded."""
    given, redirected = job.value(name), QgsProcessingOutputLayerDefinition(destination)
    options = dict(getattr(given, "createOptions", {}))
    encoding = options.get("fileEncoding") or job.context.defaultEncoding() or "System"
    if is_appended(job, name):
        redirected.setRemappingDefinition(given.remappingDefinition())
    elif encoding.lower() == "system" and not _fits_the_system(layer):
        options["fileEncoding"] = "UTF-8"
    redirected.createOptions = options
    return redirected


def _fits_the_system(layer: StyledLayer) -> bool:
    """The code page of Windows holds one alphabet, and QGIS writes ? for any other letter."""
    columns, encoding = layer.content.columns, locale.getpreferredencoding(False)
    texts = (values for name, values in columns.items() if layer.type_of(name) is str)
    try:
        for values in (columns, *texts):
            "".join(map(str, values)).encode(encoding)
    except UnicodeEncodeError:
        return False
    return True


def _table_address(path: str, table: str) -> str:
    uri = QgsDataSourceUri()
    uri.setDatabase(path)
    uri.setDataSource("", table, "geom")
    return f"ogr:{uri.uri()}"


def _source(path: Path | str, table: str) -> str:
    return f"{path}|layername={table}" if table else str(path)


def _opened(source: str, provider: str = "ogr") -> Any:
    return QgsVectorLayer(source, "", provider, QgsVectorLayer.LayerOptions(False))


def _valid(layer: Any) -> Any:
    if not layer.isValid():
        raise failure(tr("the table cannot be opened"))
    return layer


def _count(source: str, provider: str = "ogr") -> int:
    return _valid(_opened(source, provider)).featureCount()
