"""What holds for the labels and the order of every dialog."""

from itertools import groupby

import pytest
from qgis.core import QgsProcessingParameterDefinition

from hydrodesign.hydrodesign_plugin.workflows.registry import STUDIES
from support.gis import at, click, refusal, valley, write_dem

FLAG = QgsProcessingParameterDefinition.Flag


@pytest.fixture(scope="module")
def algorithms(qgis):
    provider = qgis[0].processingRegistry().providerById("hydrodesign")
    return {one.name(): one for one in provider.algorithms()}


def test_the_advanced_parameters_of_one_subject_come_together(algorithms):
    for name in STUDIES:
        algorithm = algorithms[name]
        subjects = [subject for subject, _ in groupby(algorithm.ADVANCED.values())]
        assert len(subjects) == len(set(subjects)), name
        assert not any(
            STUDIES[name].settings.declared()[one].is_required for one in algorithm.ADVANCED
        )


def test_every_advanced_label_has_one_subject(algorithms):
    for algorithm in algorithms.values():
        advanced = [
            one for one in algorithm.parameterDefinitions() if one.flags() & FLAG.FlagAdvanced
        ]
        assert {one.description().count(": ") for one in advanced} == {1}, algorithm.name()


def test_every_dialog_shows_something_as_needed(algorithms):
    for name, study in STUDIES.items():
        required = [one for one in study.settings.declared().values() if one.is_required]
        assert required or algorithms[name].NEEDED, name


def test_an_error_names_a_parameter_without_its_subject(tmp_path):
    dem, prices = write_dem(tmp_path / "dem.tif", valley()), tmp_path / "prices.csv"
    prices.write_text("item,price\n")
    asked = {"DEM": dem, "START": click(at(20, 10)), "PRICES": str(prices)}
    assert "overwrite 'Price table'" in refusal("designscheme", **asked, QUANTITIES=str(prices))
