"""Survey files of the less common kinds."""

import numpy as np
import pytest

from hydrodesign.hydrodesign_plugin.errors import InputError
from hydrodesign.hydrodesign_plugin.monitor import Monitor
from hydrodesign.hydrodesign_plugin.tables.formats.reader import read_tables
from hydrodesign.hydrodesign_plugin.tables.parsing.columns import Overrides
from hydrodesign.hydrodesign_plugin.tables.survey import gpx, las
from hydrodesign.hydrodesign_plugin.tables.survey.coordinate_order import CoordinateOrder, Placement
from hydrodesign.hydrodesign_plugin.tables.survey.points import survey_from_table
from hydrodesign.hydrodesign_plugin.tables.survey.profiles import check_points, profile_from_table
from support.terrain import write_las, write_rows


@pytest.fixture
def read(tmp_path):
    def read(*rows, columns=None, **placement):
        monitor = Monitor()
        (table,) = read_tables(write_rows(tmp_path / "points.csv", *rows), monitor)
        survey = survey_from_table(table, Overrides(columns or {}), Placement(**placement), monitor)
        return survey, " ".join(note.text for note in monitor.notes)

    return read


@pytest.mark.parametrize(
    ("as_read", "swapped", "x", "doubt"),
    [
        (4.1, 3, 5000, ""),
        (3, 4.1, 1000, ""),
        (3.9, 3, 1000, "guess"),
        (50, 9.9, 5000, ""),
        (50, 10.1, 1000, "far outside"),
    ],
)
def test_an_order_must_be_a_degree_nearer_to_the_crs(read, as_read, swapped, x, doubt):
    survey, log = read(
        (1000, 5000, 80), degrees_outside=lambda point: as_read if point[0] == 1000 else swapped
    )
    assert survey.points[0, 0] == x and doubt in log and ("guess" in log) == bool(doubt)


@pytest.mark.parametrize(
    ("northing", "easting", "is_swapped"),
    [
        (1_010_000, 161_000, True),
        (9_990_000, 839_000, True),
        (990_000, 500_000, False),
        (10_010_000, 500_000, False),
        (2_000_000, 841_000, False),
    ],
)
def test_the_limits_of_what_looks_like_utm(read, northing, easting, is_swapped):
    survey, _ = read((northing, easting, 80))
    assert survey.points[0, 0] == (easting if is_swapped else northing)


def test_named_points_that_look_like_utm_need_no_order(read):
    survey, log = read(("A", 1_600_000, 500_000, 80))
    assert survey.points.tolist() == [[500_000, 1_600_000, 80]] and "guess" in log


def test_labels_follow_their_rows_past_an_incomplete_one(read):
    rows = ("a,1000,5000,80,bed,wet", "b,1010,5020,,top,dry", "c,1020,5040,82,toe,mud")
    survey, _ = read("name,x,y,z,code,note", *rows)
    assert (survey.names, survey.codes, survey.rows) == (["a", "c"], ["bed", "toe"], [2, 4])
    assert survey.other_columns == {"note": ["wet", "mud"]} and survey.points[1, 2] == 82


def test_one_named_column_in_a_file_with_no_header(read):
    rows = ((1000.5, 5000, 7, 80, "bed"), (1010.5, 5020, 9, 81, "toe"))
    survey, _ = read(*rows, columns={"elevation": "4"}, order=CoordinateOrder.NORTHING_FIRST)
    assert survey.points[0].tolist() == [5000, 1000.5, 80]
    assert (survey.names, survey.codes) == (["", ""], ["bed", "toe"])


def test_each_coordinate_has_its_own_unit(read):
    survey, _ = read("x (km),y (m),z (ft)", (3.048, 6096, 100), metres_per_unit=0.3048)
    assert survey.points[0] == pytest.approx([10_000, 20_000, 30.48])


def test_longitudes_may_count_right_round_the_earth(read):
    assert read("lon,lat,z", (359, -14, 80))[0].points.tolist() == [[359, -14, 80]]
    for impossible in ((-361, 14, 80), (20, -91, 80)):
        with pytest.raises(InputError, match="row 4: that is no longitude"):
            read("lon,lat,z", (20, 14, 80), (21, 15, 80), impossible)


def test_values_too_far_below_zero_are_refused(read):
    with pytest.raises(InputError, match="too large for coordinates"):
        read("x,y,z", (1000, -2_000_000_000, 80))
    with pytest.raises(InputError, match="column 'z': no ground lies at -30,001 m"):
        read("x,y,z", (1000, 5000, -30_001))


def test_gpx_in_utf_16_is_read_across_batches(monkeypatch):
    monkeypatch.setattr(gpx, "_BATCH", 3)
    point = (
        '<g:rtept lat="14.5" lon="-87.25"><g:ele>1234.5</g:ele><g:name>Intake</g:name></g:rtept>'
    )
    content = f'<gpx xmlns:g="urn:g"><g:rte/><g:rte>{point}</g:rte></gpx>'.encode("utf-16")
    survey = gpx.survey_from_gpx(content, "a.gpx", Monitor())
    assert gpx.is_gpx(content) and survey.points.tolist() == [[-87.25, 14.5, 1234.5]]
    assert (survey.names, survey.other_columns) == (["Intake"], {"segment": ["route.2"]})


def test_a_cloud_in_degrees_with_its_ground_in_the_last_chunk(tmp_path, monkeypatch):
    monkeypatch.setattr(las, "CHUNK", 2)
    x, path = np.arange(5.0), tmp_path / "a.las"
    write_las(path, x, 2 * x, 70 + x, geo_keys={2048: 4269}, classification=[1, 7, 1, 18, 2])
    file = las.LasFile.open(path, Monitor())
    assert (file.header.declarations[0].crs, file.header.count) == (
        "EPSG:4269",
        5,
    ) and file.has_ground_class(Monitor())
    assert np.concatenate(list(file.chunks(only_ground=False)))[:, 2].tolist() == [70, 72, 74]


def test_a_lack_of_memory_is_not_called_damage(tmp_path):
    x, path = np.arange(5.0), tmp_path / "a.las"
    write_las(path, x, x, x)
    with pytest.raises(MemoryError), las._reading(path):
        raise MemoryError
    assert las.is_las(path) and not las.is_las(tmp_path / "missing.las")


def test_the_limit_on_the_points_of_a_profile():
    check_points("a.csv", 500_000)
    with pytest.raises(InputError, match=r"500,001 usable point.* from 2 to 500,000"):
        check_points("a.csv", 500_001)


def profile_of(folder, *rows):
    monitor = Monitor()
    (table,) = read_tables(write_rows(folder / "profile.csv", *rows), monitor)
    return profile_from_table(table, Overrides(), monitor), " ".join(n.text for n in monitor.notes)


@pytest.mark.parametrize(("heading", "size", "metres"), [("ft", 10, 3.048), ("m", 0, None)])
def test_the_cell_size_of_a_profile_is_in_metres(tmp_path, heading, size, metres):
    profile, _ = profile_of(tmp_path, f"s,z,cell_size_{heading}", (0, 5, size), (70, 9, size))
    assert profile.cell_size == pytest.approx(metres)


def test_a_profile_that_starts_below_zero_or_counts_stations_in_a_stated_unit(tmp_path):
    profile, log = profile_of(tmp_path, "station (km),z", (-1, 5), (0, 9), (1, 20))
    assert profile.chainage.tolist() == [0, 1000, 2000] and "-1,000.00 m" in log
    assert "counts up" not in profile_of(tmp_path, "station (m),z", (1, 5), (2, 6), (3, 7))[1]
    assert "counts up" not in profile_of(tmp_path, "station,z", (1, 5), (2, 6), (4, 7))[1]
