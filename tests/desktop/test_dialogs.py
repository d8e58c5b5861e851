"""A chain of studies, and every dialog, in the real QGIS desktop."""

import pytest

from support.desktop import in_desktop


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    return in_desktop("dialogs.py", tmp_path_factory.mktemp("dialogs"))


@pytest.mark.parametrize(
    ("algorithm", "layer"),
    [
        ("riverprofile", "Profile points"),
        ("penstocklayout", "Nodes"),
        ("penstockroute", "Penstock"),
        ("storagecurve", "Pools"),
        ("demtopenstock", "Nodes"),
        ("fieldpack", None),
    ],
)
def test_each_step_runs_from_its_dialog(seen, algorithm, layer):
    assert seen[algorithm]["ran"] and "Traceback" not in seen[algorithm]["log"], seen[algorithm][
        "log"
    ]
    assert layer is None or layer in seen[algorithm]["layers"]


def test_a_seed_repeats_in_the_batch_dialog(seen):
    assert "Traceback" not in seen["batch_log"]
    assert seen["batch_log"].count("Execution failed after") == 1
    first, second = seen["batch"]
    assert first == second and "Pipe" in first


def test_every_algorithm_opens_alone_in_a_batch_and_in_the_modeller(seen):
    assert {"screensites", "plantoptimization", "damtoplant"} <= set(seen["opened"])


@pytest.mark.parametrize(
    ("algorithm", "label"),
    [
        ("designscheme", "Power needed (kW)"),
        ("designscheme", "Or the number of households"),
        ("designscheme", "Village [optional]"),
        ("designscheme", "Rules: highest support (m)"),
        ("fieldpack", "Nodes [in place of: Scheme file]"),
        ("soundingstodem", "Water level (m)"),
        ("demtoscheme", "Or a flow record or duration curve"),
    ],
)
def test_only_what_may_be_left_empty_is_called_optional(seen, algorithm, label):
    alone, _, in_designer = seen["opened"][algorithm]
    assert label in alone and label in in_designer


def test_check_installation_lists_the_packages(seen):
    assert seen["installation"]["The genetic algorithms"].startswith("Works, with DEAP")


def test_both_menus_and_the_help_buttons_open_the_manual(seen):
    assert seen["help"] == [*["The HydroDesign manual"] * 2, "Stream network", "DEM to penstock"]


def test_a_batch_with_reports_and_a_failed_row_ends_and_names_each_after_its_run(seen):
    assert seen["batch_ended"]
    assert [seen["reports"][f"report{row}.html"] for row in range(2)] == [
        "perfil: Penstock layout",
        "perfil, run 2: Penstock layout",
    ]
