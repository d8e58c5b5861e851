"""A shipped model takes its words from its steps."""

from itertools import combinations

import pytest
from qgis.core import QgsProcessingModelAlgorithm
from qgis.PyQt.QtCore import QPointF, QRectF

from hydrodesign.hydrodesign_plugin.shipped import RESOURCES
from hydrodesign.processing_algorithms.models import MODELS


def algorithm(qgis, name):
    return qgis[0].processingRegistry().createAlgorithmById(f"hydrodesign:{name}")


def test_a_shared_parameter_is_described_by_the_last_step_that_takes_it(qgis):
    model = algorithm(qgis, "damtoplant")
    for name, step in (("MAX_LEVEL", "reservoiroperation"), ("TURBINE", "plantoptimization")):
        original = algorithm(qgis, step)
        ours, theirs = model.parameterDefinition(name), original.parameterDefinition(name)
        assert (ours.description(), ours.help()) == (theirs.description(), theirs.help())
    assert ours.options() == theirs.options()


def test_a_models_title_help_and_reports(qgis):
    model = algorithm(qgis, "damtoplant")
    assert (model.displayName(), model.group()) == ("Dam site to plant", "7. Models")
    assert model.shortDescription().startswith("From a DEM, one dam line")
    assert "resources/models/damtoplant.model3" in model.shortHelpString()
    title = algorithm(qgis, "designhead").displayName()
    assert model.parameterDefinition("designhead:REPORT").description() == title
    assert model.outputDefinition("designhead:REPORT").description() == title


@pytest.mark.parametrize("name", MODELS)
def test_a_models_file_is_valid_in_the_designer_and_no_boxes_overlap(qgis, name):
    model = QgsProcessingModelAlgorithm()
    assert model.fromFile(str(RESOURCES / "models" / f"{name}.model3"))
    assert model.validate() == (True, [])
    steps = list(model.childAlgorithms().values())
    outputs = [one for step in steps for one in step.modelOutputs().values()]
    boxes = []
    for one in (*model.parameterComponents().values(), *steps, *outputs):
        boxes.append(QRectF(QPointF(), one.size()))
        boxes[-1].moveCenter(one.position())
    assert not any(one.intersects(other) for one, other in combinations(boxes, 2))
