"""Write a report of every kind into a folder. Run it as a script, in the language wanted."""

import sys
from pathlib import Path

import headless

headless.start_qgis()

import numpy as np  # noqa: E402
from demo_plant import run_plant  # noqa: E402
from demo_reservoir import BRITO, run_reservoir  # noqa: E402
from qgis.core import QgsProject  # noqa: E402

from hydrodesign.hydrodesign_plugin.desktop import sample  # noqa: E402
from support import screening  # noqa: E402
from support.dam import dam_site, monthly_flows, seasons  # noqa: E402
from support.floods import GUADALUPE  # noqa: E402
from support.gis import UTM, at, layer_of, line_wkt, run  # noqa: E402
from support.terrain import write_rows  # noqa: E402

CASES = Path(__file__).parents[1] / "cases"


def write_reports(folder):
    QgsProject.instance().setTitle("Microcentral de la quebrada")

    def report(algorithm, name="", **parameters):
        parameters["REPORT"] = str(folder / f"{name or algorithm}.html")
        return run(algorithm, **parameters)

    def table(name, *rows):
        return write_rows(folder / f"{name}.csv", *rows)

    sample.build_sample(folder, run, str(folder / "designscheme.html"))
    report("checkscheme", SCHEME=str(folder / sample.SCHEME_FILE))
    real = {"DEM": str(folder / "dem.asc")}
    line = {name: f"{folder / 'demo.gpkg'}|layername={name}" for name in ("river", "dam")}
    profile = report("riverprofile", **real, RIVER=line["river"])["OUTPUT"]
    report("storagecurve", **real, DAM=line["dam"], MAX_LEVEL=530, DEAD_LEVEL=505)
    need = {"MIN_POWER": 10, "RIVER_FLOW": 80, "PIPE_MATERIAL": 2, "METHOD": 1}
    report("penstocklayout", PROFILE=profile, **real, **need)
    report("screensites", **real, SPECIFIC_RUNOFF=20, MIN_POWER=20, MIN_CATCHMENT=60)

    made_up = screening.write_valley(folder)
    report("screensites", "ranking", DEM=made_up, **screening.ASKED, FULL_DESIGNS=1)
    river = layer_of(line_wkt(at(20, 30), at(20, 60)))
    short = run("riverprofile", DEM=made_up, RIVER=river)["OUTPUT"]
    need = {"MIN_POWER": 5, "RIVER_FLOW": 70}
    ends = {"POWERHOUSE_CHAINAGE": 20, "INTAKE_CHAINAGE": 280}
    report("penstockfront", PROFILE=short, RIVER_FLOW=70, METHOD=1)
    report("penstockcompare", PROFILE=short, **need, **ends, METHOD=1)
    report("penstockroute", DEM=made_up, RIVER=river, CORRIDOR=30, **need)
    routes = [line_wkt(at(side, 30), at(side + 1, 45), at(20, 60)) for side in (18, 21)]
    named = layer_of(*routes, fields="name:string", rows=[["Margen derecha"], ["Margen izquierda"]])
    report("penstockcheck", DEM=made_up, ROUTE=named, SEPARATE=True, **need)

    column, row = np.random.default_rng(0).uniform(0, [30, 20], (400, 2)).T
    levels = 1300 - row + 2 * abs(column - 15)
    points = table("points", "x,y,z", *zip(*at(column, row), levels))
    report("surveytodem", FILE=points, CRS=UTM)
    bed = table("bed", "x,y,z", *((*at(20 + i % 3, 5 * i), 1300 - i) for i in range(30)))
    report("surveyprofile", INPUT=run("importsurvey", INPUT=bed, CRS=UTM)["OUTPUT"])
    sonar = str(CASES / "terrain/sonar_bowl.csv")
    report("soundingstodem", FILE=sonar, CRS="EPSG:32718", WATER_LEVEL=3812, CELL_SIZE=4)

    inflow = {"INFLOW": BRITO["INFLOW"]}
    report("importflows", **inflow)
    report("syntheticflows", **inflow, YEARS=20)
    report("transferflows", **inflow, GAUGE_AREA=30000, SITE_AREA=20000)
    peaks = table("peaks", "year,peak_m3s", *enumerate(GUADALUPE / 35.3, start=1935))
    report("designflood", INFLOW=peaks, CATCHMENT=13000)
    climate = [(month, 150 + month, 10 * month) for month in range(1, 13)]
    report("netevaporation", CLIMATE=table("climate", "month,evaporation_mm,rain_mm", *climate))
    flood = table("flood", "hours,flow_m3s", (0, 0), (24, 9000), (72, 0), (200, 0))
    crest = {"CREST_LEVEL": 32, "CREST_LENGTH": 200}
    report("floodrouting", CURVE=BRITO["CURVE"], HYDROGRAPH=flood, **crest)
    flows = monthly_flows(folder / "flows.csv", seasons(2))
    report("damheight", **dam_site(folder, name="v"), INFLOW=flows, DESIGN_FLOOD=50, CATCHMENT=20)
    operation = run_reservoir(run, lambda name: "TEMPORARY_OUTPUT", folder)["OUTPUT"]
    run_plant(run, lambda name: "TEMPORARY_OUTPUT", folder, operation)
    report("plantevaluation", SERIES=operation, DESIGN_HEAD=30, DESIGN_FLOW=400, TURBINE=1)


if __name__ == "__main__":
    write_reports(Path(sys.argv[1]))
