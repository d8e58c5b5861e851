"""hydrodesign:fieldpack"""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingAlgorithm

from ...hydrodesign_plugin.i18n import tr
from ..common import parameters, rasters
from ..common.algorithm import Algorithm
from ..common.job import Job
from ..common.results import Results
from ..field import exports
from ..field.pack import read_pack
from ..field.project import build_project
from ..field.sheet import write_sheet


class FieldPack(Algorithm):
    ID, GROUP, TITLE = "fieldpack", "penstock", tr("Field pack")
    TAGS = "stake out gpx kmz dxf pdf export replanteo campo plano"
    HELP = (
        tr("Writes a penstock in the forms that go to site."),
        tr(
            "The folder gets a stake-out table, GPX and KMZ for receivers and phones, a DXF plan "
            "and profile, a GeoPackage with a project that opens offline, and a PDF sheet."
        ),
        tr("Chainages and lengths are along the straight pipes, from the powerhouse."),
    )

    def flags(self) -> Any:
        return (
            super().flags() | QgsProcessingAlgorithm.Flag.FlagNoThreading
        )  # layouts need the main thread

    def declare(self) -> Iterator[Any]:
        source = tr("As a penstock algorithm wrote it.")
        yield parameters.features("NODES", tr("Nodes"), source, parameters.POINTS)
        yield parameters.features("PENSTOCK", tr("Penstock"), source, parameters.LINES)
        yield parameters.raster(
            "DEM",
            tr("Elevation model (DEM)"),
            tr("Gives the cut or fill at each stake, and the map's relief."),
            True,
        )
        yield parameters.features(
            "QUANTITIES",
            tr("Bill of quantities"),
            tr("For the sheet. Empty: pipe lengths and bends."),
            parameters.TABLE,
            optional=True,
        )
        yield parameters.text(
            "TITLE", tr("Title of the sheet"), tr("Such as the name of the village.")
        )
        yield parameters.number(
            "SPACING", tr("Spacing of the stakes (m)"), tr("Between the nodes."), 20
        )
        yield rasters.z_unit_parameter()
        yield from rasters.dem_options()
        yield parameters.folder(
            "FOLDER", tr("Folder"), tr("An earlier pack in it is replaced; other files are left.")
        )

    def compute(self, job: Job) -> Results:
        pack, title = read_pack(job), job.text("TITLE") or tr("Penstock")

        def fill(folder: Path) -> None:
            exports.write_table(pack, folder / "stakeout.csv")
            exports.write_gpx(pack, folder / "penstock.gpx")
            exports.write_kmz(pack, folder / "penstock.kmz")
            exports.write_plan(pack, folder / "plan.dxf")
            exports.write_profile(pack, folder / "profile.dxf")
            job.monitor.progress(0.3)
            project = build_project(job, pack, folder)
            try:
                job.monitor.progress(0.5)
                write_sheet(pack, project, title, folder)
                project.write(str(folder / "penstock.qgz"))
            finally:
                project.clear()  # closes its files, so that they can be moved

        return Results(folders={"FOLDER": fill})
