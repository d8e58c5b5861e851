"""The aliases and the rounding of fields, wherever the results are kept."""

import pytest
from qgis.core import QgsApplication

from hydrodesign.hydrodesign_plugin.desktop.qml import apply_qml
from hydrodesign.hydrodesign_plugin.report.fields.display import display_of
from hydrodesign.hydrodesign_plugin.report.scheme.map_styles import stored_style
from hydrodesign.hydrodesign_plugin.workflows.scheme import scheme_outputs
from support.gis import at, click, layer_of, run, valley, write_dem


def shown(layer, index):
    """A field's heading and its last value, as the attribute table has them."""
    setup, value = layer.editorWidgetSetup(index), list(layer.getFeatures())[-1][index]
    formatter = QgsApplication.fieldFormatterRegistry().fieldFormatter(setup.type())
    text = formatter.representValue(layer, index, setup.config(), None, value)
    return layer.attributeDisplayName(index), text


def test_every_declared_field_has_an_alias_that_no_other_in_its_layer_has(qgis):
    algorithms = qgis[0].processingRegistry().providerById("hydrodesign").algorithms()
    studies = [one.STUDY for one in algorithms if hasattr(one, "STUDY")]
    outputs = [one for study in studies for one in study.outputs if hasattr(one, "fields")]
    assert [name for one in outputs for name in one.fields if name not in one.displays] == []
    for output in outputs:
        aliases = [display.alias for display in output.displays.values()]
        assert [alias for alias in aliases if aliases.count(alias) > 1] == []


@pytest.mark.parametrize(
    ("name", "kind", "expected"),
    [
        ("drop_m", float, ("Fall (m)", 2)),
        ("drop_pct", float, ("Voltage drop (%)", 1)),
        ("cost_per_kw", float, ("Cost per kW", 2)),
        ("bore_m", float, ("Inside diameter (m)", 4)),
        ("span", int, ("Span", None)),
        ("owner_m", float, None),
    ],
)
def test_the_unit_and_the_decimals_follow_from_the_name(name, kind, expected):
    assert display_of(name, kind) == expected


@pytest.mark.parametrize("file", ["", "a.gpkg", "a.shp", "a.geojson"])
def test_a_value_is_shown_rounded_and_stored_whole(tmp_path, file):
    dem = write_dem(tmp_path / "dem.tif", valley() + 0.123456)
    ends = {"START": click(at(20, 10)), "END": click(at(20, 22))}
    output = str(tmp_path / file) if file else "TEMPORARY_OUTPUT"
    layer = run("riverprofile", DEM=dem, **ends, OUTPUT=output).layer()
    [index] = [i for i, name in enumerate(layer.fields().names()) if name.startswith("elevation")]
    assert shown(layer, index) == ("Elevation (m)", "290.12")
    assert list(layer.getFeatures())[-1][index] == pytest.approx(290.123456, abs=1e-4)


@pytest.mark.parametrize(
    ("output", "shapes", "field", "alias"),
    [
        (scheme_outputs.WATERWAY, ["LineString(0 0,1 1)"], "length_m", "Length (m)"),
        (scheme_outputs.QUANTITIES, [], "amount", "Amount"),
    ],
)
def test_the_styles_of_the_scheme_file_hold_them(output, shapes, field, alias):
    layer = layer_of(*shapes, fields=f"{field}:double", rows=[[12.3456]])
    apply_qml(stored_style(output.name.lower(), output.displays), layer)
    assert shown(layer, 0) == (alias, "12.35")
    assert not shapes or layer.renderer().classAttribute() == "part"
