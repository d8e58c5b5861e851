"""Write every file of a field pack."""

from __future__ import annotations

from pathlib import Path

from qgis.PyQt import sip

from ...hydrodesign_plugin.disk.checks import incomplete
from ...hydrodesign_plugin.workflows.field.penstock_contents import PenstockPack
from ...hydrodesign_plugin.workflows.field.scheme_contents import SchemePack
from ..common.job import Job
from . import drawings, exports
from .findings import add_findings, findings_in
from .penstock_sheet import write_penstock_sheet
from .project import build_project
from .scheme_sheet import write_scheme_sheet


def write_pack(job: Job, pack: PenstockPack | SchemePack, folder: Path) -> None:
    exports.write_table(pack, folder / "stakeout.csv")
    exports.write_gpx(pack, folder / "penstock.gpx")
    exports.write_kmz(pack, folder / "penstock.kmz")
    drawings.write_plan(pack, folder / "plan.dxf")
    drawings.write_profile(pack, folder / "profile.dxf")
    job.monitor.progress(0.3)
    with findings_in(job, pack, folder) as findings:
        project = build_project(job, pack, folder)
        try:
            job.monitor.progress(0.5)
            if isinstance(pack, SchemePack):
                write_scheme_sheet(pack, project, folder)
            else:
                write_penstock_sheet(pack, project, folder)
            add_findings(project, findings)  # after the sheet, whose map is not to show them
            if not project.write(str(folder / "penstock.qgz")):
                raise incomplete("penstock.qgz")
        finally:
            project.clear()  # closes its files, so that they can be moved
            sip.delete(project)  # now, and not by the garbage collector in some other thread
