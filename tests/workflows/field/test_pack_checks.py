"""How Field pack reads and checks its layers. The files are not written here."""

import math

import numpy as np
import pytest
from osgeo import gdal

from support import CASES
from support.gis import (
    UTM,
    at,
    bilinear_ground,
    layer_of,
    line_wkt,
    refusal,
    run,
    valley,
    write_dem,
)

NODES = [(*at(5, 90), 210), (*at(5, 50), 250), (*at(35, 10), 290)]
ROLES = ["powerhouse", "bend", "intake"]


def layers(nodes=NODES, roles=ROLES, crs=UTM, shift=0.0):
    """Both layers list their features from the intake down. `shift` moves the spans east."""
    points = [f"PointZ({x} {y} {z})" for x, y, z in nodes]
    ends = np.array(nodes)[:, :2] + [shift, 0]
    spans = [line_wkt(*ends[index : index + 2]) for index in range(len(nodes) - 1)]
    node_rows = [(role, 10.0 * index) for index, role in enumerate(roles)]
    span_rows = [(index, f"class {index}") for index in range(len(spans))]
    return {
        "NODES": layer_of(
            *points[::-1], crs=crs, fields="role:string,chainage_m:double", rows=node_rows[::-1]
        ),
        "PENSTOCK": layer_of(
            *spans[::-1], crs=crs, fields="span:integer,pipe:string", rows=span_rows[::-1]
        ),
    }


@pytest.fixture
def read(qgis, monkeypatch):
    """Gives the pack that would be written, and the run's outputs."""
    packs = []
    monkeypatch.setattr(
        "hydrodesign.processing_algorithms.scheme.field_pack.write_pack",
        lambda job, pack, folder: packs.append(pack),
    )

    def read(**parameters):
        result = run("fieldpack", **parameters)
        return packs.pop(), result

    return read


def test_a_pack_from_the_barest_layers(read):
    pack, result = read(**layers(), SPACING=250)
    assert pack.nodes == pytest.approx(np.array(NODES))
    assert pack.warnings == [result.warnings] and "No DEM was given" in result.warnings
    assert pack.stakes.names == ["powerhouse", "0+250", "bend", "0+500", "0+750", "intake"]
    assert (pack.title, pack.crs.name, pack.pipes) == ("Penstock", UTM, ["class 0", "class 1"])
    unknown = math.nan
    assert pack.ground_at_stakes == pytest.approx(
        [210, unknown, 250, unknown, unknown, 290], nan_ok=True
    )
    assert pack.bill() == [
        ("Pipe, class 0", pytest.approx(math.hypot(400, 40)), "m"),
        ("Pipe, class 1", pytest.approx(math.hypot(500, 40)), "m"),
        ("Bends", 1, "each"),
    ]


def test_the_fields_of_a_node_count_before_its_geometry(read):
    nodes = layer_of(
        *(f"PointZ({x} {y} {z})" for x, y, z in NODES),
        fields="role:string,label:integer,elevation_m:double",
        rows=[("powerhouse", 7, 211), ("bend", None, None), ("intake", 9, 293)],
    )
    pack, _ = read(**{**layers(), "NODES": nodes}, SPACING=1000)
    assert pack.nodes[:, 2].tolist() == [211, 250, 293] and pack.stakes.names == ["7", "bend", "9"]


def test_the_dem_is_read_as_the_user_says(read, tmp_path):
    feet = valley(side=0) / 0.3048
    feet[60:70] = 0
    bands = [write_dem(tmp_path / "1.tif", valley()), write_dem(tmp_path / "2.tif", feet)]
    gdal.Translate(str(tmp_path / "two.tif"), gdal.BuildVRT("", bands, separate=True))
    dem = {"DEM": str(tmp_path / "two.tif"), "BAND": 2, "Z_UNIT": 2, "ZERO_IS_GROUND": True}
    pack, result = read(**layers(), **dem, SPACING=250)
    assert pack.ground_at_stakes == pytest.approx([210, 0, 250, 258, 278, 290], abs=1e-3)
    assert "off this DEM" not in result.warnings


def test_spikes_under_a_stake_are_repaired_unless_that_is_turned_off(read, tmp_path):
    ground = valley(side=0)
    ground[65] = 5000
    asked = {**layers(), "DEM": write_dem(tmp_path / "dem.tif", ground), "SPACING": 250}
    assert read(**asked)[0].ground_at_stakes[1] == pytest.approx(235)
    assert read(**asked, REPAIR_DEM=False)[0].ground_at_stakes[1] == pytest.approx(5000)


@pytest.mark.parametrize(("height", "warns"), [(0.45, False), (0.6, True), (-0.6, True)])
def test_a_node_off_the_ground_is_warned_of(read, tmp_path, height, warns):
    ground = valley(side=0)
    ground[50] += height
    limits = {"MAX_SUPPORT": 3, "MAX_EXCAVATION": 3}  # for which the cells are fine enough
    _, result = read(**layers(), DEM=write_dem(tmp_path / "dem.tif", ground), **limits)
    assert ("A node is 0.6 m off" in result.warnings) == bool(result.warnings) == warns


def test_a_dem_in_another_crs_gives_the_same_ground(read, tmp_path):
    wide = write_dem(tmp_path / "dem.tif", valley(side=0))
    gdal.Warp(str(tmp_path / "degrees.tif"), wide, dstSRS="EPSG:4326", resampleAlg="bilinear")
    pack, _ = read(**layers(), DEM=str(tmp_path / "degrees.tif"), SPACING=250)
    assert pack.ground_at_stakes == pytest.approx([210, 235, 250, 258, 278, 290], abs=0.1)
    assert pack.relief.crs.name == "EPSG:4326"


@pytest.mark.parametrize(
    ("crs", "place", "expected", "note"),
    [
        ("EPSG:4326", (-77.9, 0.5), "EPSG:32618", "in degrees"),
        ("EPSG:4326", (-78.1, -0.5), "EPSG:32717", "in degrees"),
        # UTM's scale is 0.5% too large at 660 km from its central meridian.
        (UTM, (1_130_000, 1_600_000), UTM, ""),
        (UTM, (1_200_000, 1_600_000), "EPSG:32617", "distorts lengths"),
        ("EPSG:2274", (1_968_500, 600_000), "EPSG:2274", ""),  # in feet
    ],
)
def test_the_crs_of_the_stakes(read, crs, place, expected, note):
    (x, y), step = place, 0.001 if crs == "EPSG:4326" else 100
    pack, result = read(**layers([(x, y, 10), (x, y + step, 30)], ROLES[::2], crs))
    assert pack.crs.name == expected and note in result.info
    assert (f"the pack is in {expected}" in result.info) == bool(note)


def test_the_spans_must_end_within_five_centimetres_of_the_nodes(read):
    assert read(**layers(shift=0.04))[0].pipes == ["class 0", "class 1"]
    assert "'Penstock' does not join" in refusal("fieldpack", **layers(shift=0.06))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"roles": ["intake", "bend", "powerhouse"]}, "must hold one layout"),
        ({"roles": ["powerhouse", "intake", "intake"]}, "must hold one layout"),
        ({"crs": ""}, "no map coordinates or no CRS"),
        ({"nodes": [NODES[0], NODES[1], (*NODES[1][:2], 290)]}, "two in one place"),
    ],
)
def test_doubtful_nodes_are_refused(changes, message):
    assert message in refusal("fieldpack", **layers(**changes))


def test_other_doubtful_inputs_are_refused(tmp_path):
    good, flat = layers(), [f"Point({x} {y})" for x, y, _ in NODES]
    without_z = layer_of(*flat, fields="role:string", rows=[(role,) for role in ROLES])
    small = write_dem(tmp_path / "small.tif", valley(rows=60))
    for changes, message in (
        ({"NODES": without_z}, "a node with no elevation"),
        ({"NODES": layer_of(*flat)}, "'Nodes' lacks the fields role"),
        ({"QUANTITIES": without_z}, "lacks the fields item, quantity, unit"),
        ({"SPACING": 0}, "more than 0"),
        ({"DEM": small}, "The route"),
    ):
        assert message in refusal("fieldpack", **{**good, **changes})


def test_stakes_through_a_spur(read):
    """The river bows round a spur. The layout follows it, and the stakes go straight through."""
    dem, river = (
        str(CASES / "penstock" / name) for name in ("bowed_valley.tif", "bowed_river.geojson")
    )
    profile = run("riverprofile", DEM=dem, RIVER=river)["OUTPUT"]
    layout = run("penstocklayout", PROFILE=profile, MIN_POWER=3, RIVER_FLOW=40)
    stored = {name: layout[name] for name in ("NODES", "PENSTOCK", "QUANTITIES")}
    pack, result = read(**stored, DEM=dem, RIVER=river)
    nodes = layout.vertices("NODES")
    pipe = np.linspace(nodes[:-1], nodes[1:], 2000).reshape(-1, 3)
    deepest = (bilinear_ground(dem)(pipe) - pipe[:, 2]).max()
    assert deepest > 6 and f"need a cut up to {deepest:.1f}" in result.warnings
    assert max(one.excess for one in pack.violations) == pytest.approx(deepest - 1.5, abs=0.01)
    depth = np.maximum(bilinear_ground(dem)(pipe) - pipe[:, 2], 0).mean()
    trench = 0.6 * depth * math.dist(*nodes[:, :2])
    assert (
        f"13 m³ of excavation, but the trench along these stakes holds {trench:.0f} m³"
        in result.warnings
    )
    assert "of the gross head" in result.warnings and "\n".join(pack.warnings) == result.warnings
    assert (pack.power, pack.flow) == pytest.approx((3000, layout["FLOW"] / 1000))
    assert len(pack.rivers) == 1


def test_pack_reads_its_own_csv(read, tmp_path):
    ends = {"START": "501005,4002305", "END": "501005,4000505"}
    profile = run("riverprofile", DEM=str(CASES / "penstock/whole.tif"), **ends)["OUTPUT"]
    bill = str(tmp_path / "bill.csv")
    layout = run("penstocklayout", PROFILE=profile, MIN_POWER=15, RIVER_FLOW=80, QUANTITIES=bill)
    pack, _ = read(NODES=layout["NODES"], PENSTOCK=layout["PENSTOCK"], QUANTITIES=bill)
    assert pack.bill()[0].quantity == pytest.approx(layout["LENGTH"])


@pytest.fixture(scope="module")
def ridge(tmp_path_factory):
    """A ridge 2 m high and a gully 3 m deep cross the first span."""
    ground = valley(side=0)
    ground[60] += 2
    ground[70] -= 3
    return write_dem(tmp_path_factory.mktemp("ridge") / "dem.tif", ground)


def checked(dem, nodes=NODES, **changes):
    route = layer_of(line_wkt(*(node[:2] for node in nodes)))
    asked = {"RIVER_FLOW": 20, "DIAMETER": 0.2, **changes}
    result = run("penstockcheck", DEM=dem, ROUTE=route, **asked)
    return {name: result[name] for name in ("NODES", "PENSTOCK", "QUANTITIES")}


def test_the_limits_are_the_users_or_the_designs_or_the_usual_ones(read, ridge, tmp_path):
    def excesses(**parameters):
        return {
            one.kind: round(one.excess, 3) for one in read(**parameters, DEM=ridge)[0].violations
        }

    assert excesses(**layers()) == {"support": 1.5, "excavation": 0.5}
    shapefiles = {name: str(tmp_path / f"{name}.shp") for name in ("NODES", "PENSTOCK")}
    designed = checked(ridge, MAX_SUPPORT=2.2, MAX_EXCAVATION=1.7, **shapefiles)
    assert excesses(**designed) == {"support": 0.8, "excavation": 0.3}
    assert excesses(**designed, MAX_SUPPORT=3.1, MAX_EXCAVATION=0.9) == {"excavation": 1.1}


def test_another_penstocks_bill_is_refused(read, ridge):
    own = checked(ridge)
    assert "bill" not in read(**own, DEM=ridge)[1].warnings
    straight, longer = [NODES[0], NODES[2]], [at(5, 91), *NODES[1:]]
    for other in (checked(ridge, straight), checked(ridge, longer), checked(ridge, DIAMETER=0.21)):
        mixed = {**own, "QUANTITIES": other["QUANTITIES"]}
        assert "is that of another penstock" in refusal("fieldpack", **mixed)
    typed = layer_of(fields="item:string,quantity:string,unit:string", rows=[("Glue", "3", "kg")])
    pack, result = read(**{**own, "QUANTITIES": typed})
    assert pack.bill() == [("Glue", 3, "kg")] and "was not matched" in result.warnings


def test_a_bill_of_several_rivers_gives_the_rows_of_this_one(read, ridge):
    rivers = layer_of(line_wkt(at(5, 10), at(5, 50)), line_wkt(at(30, 10), at(30, 40)))
    profiles = run("riverprofile", DEM=ridge, RIVER=rivers)["OUTPUT"]
    both = run("penstocklayout", PROFILE=profiles, OBJECTIVE=2, RIVER_FLOW=20, DIAMETER=0.2)
    for name in ("NODES", "PENSTOCK"):
        both[name].setSubsetString("source_id = 2")
    pack, _ = read(**{name: both[name] for name in ("NODES", "PENSTOCK", "QUANTITIES")})
    pipes = [row.quantity for row in pack.bill() if row.item.startswith("Pipe")]
    assert pipes == pytest.approx([math.hypot(300, 30)])


def test_the_hydraulic_warnings_reach_the_pack(read, ridge):
    assert len(read(**checked(ridge))[0].warnings) == 1  # only that there is no DEM
    level_top = [at(5, 90), at(5, 10), at(35, 10)]
    _, result = read(**checked(ridge, level_top, RIVER_FLOW=200, DIAMETER=0.2, MIN_POWER=45))
    assert "At B1 the pipe is" in result.warnings and "of the gross head" in result.warnings
    assert "Excessive velocity" in read(**checked(ridge, RIVER_FLOW=400, DIAMETER=0.25))[1].warnings
    over = layers([NODES[0], (*NODES[1][:2], 292), NODES[2]])
    assert "climbs 2.00 m above its intake" in read(**over)[1].warnings


def test_only_rivers_near_the_pipe_are_kept(read):
    near, far = line_wkt(at(0, 0), at(0, 90)), line_wkt(at(900, 0), at(900, 90))
    (line,) = read(**layers(), RIVER=layer_of(far, near))[0].rivers
    assert line == pytest.approx(np.array([at(0, 0), at(0, 90)]))
    assert "No river line lies near" in read(**layers(), RIVER=layer_of(far))[1].warnings
