"""What the penstock algorithms add to their studies: the dialog, and the layers' styles."""

import pytest
from qgis.core import QgsProcessingAlgorithm

from hydrodesign.processing_algorithms.common import styles
from hydrodesign.processing_algorithms.common.scheme_styles import (
    SCHEME_STYLES,
    structures_close_up,
)
from hydrodesign.processing_algorithms.penstock import ALGORITHMS
from hydrodesign.processing_algorithms.scheme import FieldPackAlgorithm, ScreenSitesAlgorithm

LAYOUT = {"NODES": styles.nodes, "PENSTOCK": styles.penstock}
STYLES = {
    "penstocklayout": {**LAYOUT, "VIOLATIONS": styles.violations},
    "penstockfront": LAYOUT,
    "penstockcompare": {**LAYOUT, "PENSTOCK": styles.compared_penstocks},
    "penstockroute": {**LAYOUT, "VIOLATIONS": styles.violations},
    "penstockcheck": {**LAYOUT, "VIOLATIONS": styles.violations},
    "screensites": {"OUTPUT": styles.schemes, "STRUCTURES": structures_close_up}
    | {name: SCHEME_STYLES[name] for name in ("WATERWAY", "LINES")},
}


@pytest.mark.parametrize("algorithm", [*ALGORITHMS, ScreenSitesAlgorithm])
def test_a_dialog_has_each_setting_once_and_hides_none_that_is_needed(algorithm):
    settings = algorithm.STUDY.settings.declared()
    assert sorted([*algorithm.MAIN, *algorithm.ADVANCED]) == sorted(settings)
    assert not any(settings[name].is_required for name in algorithm.ADVANCED)


@pytest.mark.parametrize("algorithm", [*ALGORITHMS, ScreenSitesAlgorithm])
def test_each_layer_on_the_map_has_its_style(algorithm):
    assert STYLES[algorithm.STUDY.id] == algorithm.STYLES


def test_the_field_pack_runs_on_the_main_thread(qgis):
    assert FieldPackAlgorithm().flags() & QgsProcessingAlgorithm.Flag.FlagNoThreading
