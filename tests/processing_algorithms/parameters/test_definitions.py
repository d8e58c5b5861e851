"""What a dialog is told of each setting and output."""

import pytest
from qgis.core import QgsProcessing, QgsProcessingParameterDefinition

from hydrodesign.hydrodesign_plugin.workflows.core import inputs, outputs, values
from hydrodesign.hydrodesign_plugin.workflows.core.outputs import Geometry
from hydrodesign.hydrodesign_plugin.workflows.core.settings import Settings
from hydrodesign.processing_algorithms.parameters import definitions

TYPES = QgsProcessing.SourceType


class Weir(Settings):
    share = values.number("Share (%)", "Of the flow.", 35, maximum=100)
    length = values.number("Length (m)", "", 12, maximum=101)
    height = values.number("Height (m)", "", 2).offering(1.5)
    seepage = values.optional_number("Seepage (L/s)", "").offering(0)
    banks = inputs.layer("Banks", "", Geometry.LINE, Geometry.POLYGON)


def test_only_a_large_number_shows_fewer_decimals(qgis):
    assert definitions.parameter_for(Weir.share).metadata() == {}
    metadata = definitions.parameter_for(Weir.length).metadata()
    assert metadata == {"widget_wrapper": {"decimals": 4}}


def test_an_advanced_parameter_has_its_subject_before_its_label(qgis):
    parameter, flag = (
        definitions.parameter_for(Weir.share),
        QgsProcessingParameterDefinition.Flag.FlagAdvanced,
    )
    assert (parameter.description(), parameter.help()) == ("Share (%)", "Of the flow.")
    assert not parameter.flags() & flag
    definitions.make_advanced(parameter, "Rules")
    assert parameter.flags() & flag and parameter.description() == "Rules: share (%)"
    assert definitions.plain_label(parameter) == "Share (%)"


def test_a_dialog_offers_one_value_and_a_script_keeps_another(qgis):
    parameters = [definitions.parameter_for(one) for one in (Weir.share, Weir.height, Weir.seepage)]
    assert [one.defaultValueForGui() for one in parameters] == [35, 1.5, 0]
    assert [one.defaultValue() for one in parameters] == [35, 2, None]
    assert Weir.offered_values() == {"HEIGHT": 1.5, "SEEPAGE": 0}


def test_a_layer_input_offers_its_geometries(qgis):
    offered = definitions.parameter_for(Weir.banks).dataTypes()
    assert offered == [TYPES.TypeVectorLine, TYPES.TypeVectorPolygon]


@pytest.mark.parametrize(
    ("geometry", "kind", "by_default"),
    [
        (Geometry.NONE, TYPES.TypeVector, True),
        (Geometry.POINT, TYPES.TypeVectorPoint, False),
        (Geometry.POINT_Z, TYPES.TypeVectorPoint, True),
        (Geometry.LINE_Z, TYPES.TypeVectorLine, False),
    ],
)
def test_a_layer_output(qgis, geometry, kind, by_default):
    sink = definitions.destination_for(outputs.LayerOutput("A", "", "", {}, geometry, by_default))
    assert (sink.dataType(), sink.createByDefault()) == (kind, by_default)


def test_the_report_is_made_unless_it_is_declined(qgis):
    report = definitions.destination_for(outputs.REPORT)
    assert report.createByDefault() and report.defaultFileExtension() == "html"
    assert report.flags() & QgsProcessingParameterDefinition.Flag.FlagOptional
