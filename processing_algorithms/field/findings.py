"""The layer in which people record what they find at each stake.

It has a file of its own, which is written once. A later pack never replaces or changes it.
"""

from __future__ import annotations

import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from qgis.core import QgsDefaultValue, QgsEditorWidgetSetup, QgsVectorLayer

from ...hydrodesign_plugin.i18n import tr
from ...hydrodesign_plugin.report.canvas import GREEN
from ...hydrodesign_plugin.workflows.core.outputs import Geometry
from ...hydrodesign_plugin.workflows.core.results import Layer, plain_column
from ...hydrodesign_plugin.workflows.field.pack_contents import Pack
from ..common import styles
from ..common.job import Job
from ..writing.features import StyledLayer, save_to_geopackage

_TABLE = "findings"
_TO_DO = "#6A1B9A"  # a purple that no pipe or violation has
_FILE_NAME = re.compile(r"(?i)findings(?:-(\d+))?\.gpkg")


class _Entry(NamedTuple):
    """A field, and how the form shows it."""

    label: str
    type: type
    widget: str = "TextEdit"
    options: Any = None


_GROUND_TYPES = {
    "": tr("Not recorded"),
    "soil": tr("Soil"),
    "clay": tr("Clay"),
    "gravel": tr("Sand or gravel"),
    "boulders": tr("Boulders or loose rock"),
    "rock": tr("Solid rock"),
    "wet": tr("Wet or soft ground"),
    "landslide": tr("Landslide"),
}
_GROUND_CHOICES = [{label: code} for code, label in _GROUND_TYPES.items()]
_DAY = {"field_format": "yyyy-MM-dd", "display_format": "yyyy-MM-dd", "calendar_popup": True}
_PHOTO = {"FileWidget": True, "FileWidgetButton": True, "DocumentViewer": 1, "RelativeStorage": 1}

_RECORDED = {
    "measured_level_m": _Entry(tr("Measured level of the ground (m)"), float),
    "ground_type": _Entry(tr("Type of ground"), str, "ValueMap", {"map": _GROUND_CHOICES}),
    "obstacles": _Entry(tr("Obstacles"), str),
    "note": _Entry(tr("Note"), str, "TextEdit", {"IsMultiline": True}),
    "photo": _Entry(tr("Photo"), str, "ExternalResource", _PHOTO),
    "date": _Entry(tr("Date"), str, "DateTime", {**_DAY, "allow_null": True}),
    "done": _Entry(tr("Done"), int, "CheckBox", {"CheckedState": "1", "UncheckedState": "0"}),
}
_DESIGNED = {
    "name": _Entry(tr("Stake"), str),
    "chainage_m": _Entry(tr("Chainage (m)"), float),
    "pipe_level_m": _Entry(tr("Design level (m)"), float),
    "ground_level_m": _Entry(tr("Expected level of the ground (m)"), float),
    "easting": _Entry(tr("Easting"), float, "Hidden"),
    "northing": _Entry(tr("Northing"), float, "Hidden"),
}
# A form would show an absent text as the word NULL, to be deleted before typing.
_BLANK = {"ground_type": "", "obstacles": "", "note": "", "photo": "", "done": 0}
_FORM = {**_DESIGNED, **_RECORDED}
_IDENTITY = "chainage_m", "pipe_level_m", "easting", "northing"  # a name may be translated


@contextmanager
def findings_in(job: Job, pack: Pack, scratch: Path) -> Iterator[dict[Path, str]]:
    """The files of findings for the project, with the titles of their layers.

    `scratch` lies within the pack's folder. Earlier files are copied there for now, so that the
    project finds them beside itself.
    """
    columns = pack.stake_columns()
    stakes = set(zip(*(plain_column(columns[name], float) for name in _IDENTITY)))
    earlier = {
        int(match[1] or 1): path
        for path in scratch.parent.iterdir()
        if (match := _FILE_NAME.fullmatch(path.name))
    }
    copies = {path: scratch / path.name for _, path in sorted(earlier.items(), reverse=True)}
    current, others = None, {}
    for path, copy in copies.items():
        rows = _copy_rows(path, copy)
        if current is None and stakes <= {row[: len(_IDENTITY)] for row in rows}:
            current = copy
        elif any(any(row[len(_IDENTITY) :]) for row in rows):
            others[copy] = tr("Earlier findings ({file})", file=path.name)
    if current is None:
        number = max(earlier, default=0) + 1
        current = scratch / (f"findings-{number}.gpkg" if earlier else "findings.gpkg")
        _write_blank(job, pack, current)
    if others:
        job.monitor.warn(
            tr(
                "The stakes have changed, so record new findings in {file}. The earlier findings "
                "are kept, and are in the project too.",
                file=current.name,
            )
        )
    yield {current: tr("Findings"), **others}
    for copy in copies.values():
        for part in scratch.glob(f"{copy.name}*"):  # with SQLite's side files
            part.unlink()


def _copy_rows(path: Path, copy: Path) -> list[tuple[Any, ...]]:
    """Copy a file, which may be open in QGIS, and read it. A damaged one has no rows."""
    try:
        # Unlike the copy of its bytes, a backup has the edits that are still in its journal.
        with closing(sqlite3.connect(path)) as source, closing(sqlite3.connect(copy)) as store:
            source.backup(store)
            store.row_factory = sqlite3.Row
            rows = store.execute("SELECT * FROM findings").fetchall()
            return [tuple(row[name] for name in (*_IDENTITY, *_RECORDED)) for row in rows]
    except (sqlite3.Error, IndexError):
        return []


def _write_blank(job: Job, pack: Pack, path: Path) -> None:
    stakes = pack.stake_layer()
    columns = {
        **{name: stakes.columns[name] for name in _DESIGNED},
        **{name: [_BLANK.get(name)] * stakes.row_count for name in _RECORDED},
    }
    content = Layer(columns, pack.stakes.points[:, :2], pack.crs)
    layer = StyledLayer(content, lambda name: _FORM[name].type, Geometry.POINT, _style)
    save_to_geopackage(job, layer, str(path), _TABLE)


def add_findings(project: Any, files: dict[Path, str]) -> None:
    """At the top of the project, where a tap on the map finds them first."""
    for place, (path, title) in enumerate(files.items()):
        layer = QgsVectorLayer(f"{path}|layername={_TABLE}", title)
        _style(layer)  # the file's own style may be in another language
        project.addMapLayer(layer, False)
        project.layerTreeRoot().insertLayer(place, layer).setItemVisibilityChecked(not place)


def _style(layer: Any) -> None:
    to_do = styles.marker("circle", "0,0,0,0", 2.8, outline=_TO_DO)
    to_do.symbolLayer(0).setStrokeWidth(0.6)
    entries = [(0, to_do, tr("To do")), (1, styles.marker("circle", GREEN, 2.8), tr("Done"))]
    styles.categories(layer, 'if("done", 1, 0)', entries)
    layer.setDisplayExpression('"name"')
    form, index_of = layer.editFormConfig(), layer.fields().indexOf
    layer.setEditorWidgetSetup(index_of("fid"), QgsEditorWidgetSetup("Hidden", {}))
    for name, entry in _FORM.items():
        index = index_of(name)
        layer.setFieldAlias(index, entry.label)
        layer.setEditorWidgetSetup(index, QgsEditorWidgetSetup(entry.widget, entry.options or {}))
        form.setReadOnly(index, name in _DESIGNED)
    layer.setEditFormConfig(form)
    today = """coalesce("date", format_date(now(), 'yyyy-MM-dd'))"""
    layer.setDefaultValueDefinition(index_of("date"), QgsDefaultValue(today, applyOnUpdate=True))
