"""A design in the forms that go to site. This reads and checks it; QGIS writes the files."""

from __future__ import annotations

from dataclasses import replace

from ...errors import InputError
from ...i18n import tr
from ...monitor import Monitor
from ..core.outputs import FolderOutput
from ..core.results import Results
from ..core.study import Study
from .pack_contents import Pack
from .pack_settings import FieldPackSettings
from .penstock_pack import penstock_pack
from .scheme_pack import scheme_pack


def field_pack(settings: FieldPackSettings, monitor: Monitor) -> Results:
    pack: Pack
    has_layers = settings.is_any_given(FieldPackSettings.nodes, FieldPackSettings.penstock)
    if settings.scheme and has_layers:
        raise InputError(
            tr("Give either a scheme file, or the nodes and the penstock, and not both.")
        )
    if settings.scheme:
        pack = scheme_pack(settings.scheme, settings, monitor)
    elif settings.nodes and settings.penstock:
        pack = penstock_pack(settings.nodes, settings.penstock, settings, monitor)
    else:
        raise InputError(tr("Give a scheme file, or else both the nodes and the penstock."))
    warnings = [note.text for note in monitor.notes if note.is_warning]
    return Results(detail=replace(pack, warnings=warnings))


STUDY = Study(
    id="fieldpack",
    title=tr("Field pack"),
    help=(
        tr("Writes a whole scheme, or a penstock, in the forms that go to site."),
        tr(
            "The folder gets a stake-out table, GPX and KMZ for receivers and phones, a DXF plan "
            "and profile, a GeoPackage with a project that opens offline, and a PDF sheet."
        ),
        tr("The project has a layer for what you find at each stake. A later pack keeps it."),
        tr("A scheme's chainages run from the intake. A penstock's run from the powerhouse."),
        tr("With a DEM, the pipe is checked against the ground. The sheet prints every warning."),
    ),
    settings=FieldPackSettings,
    outputs=(
        FolderOutput(
            "FOLDER", tr("Folder"), tr("An earlier pack in it is replaced; other files are left.")
        ),
    ),
    workflow=field_pack,
    needs_qgis=True,
)
