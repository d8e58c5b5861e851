"""The panel in the real QGIS desktop, under Xvfb."""

import pytest

from support.desktop import in_desktop


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    return in_desktop("drive.py", tmp_path_factory.mktemp("panel"))


def test_two_clicks_give_the_river_and_optimise_lays_it_out(seen):
    assert seen["length"] == pytest.approx(5400, rel=0.05)
    assert (
        "10.00 kW" in seen["optimised"]["text"]
        and "Within every limit" in seen["optimised"]["text"]
    )


def test_the_cursor_goes_from_the_plot_to_the_map_and_back(seen):
    assert seen["cursor"][1] == pytest.approx(seen["cursor"][0], abs=25)


def test_a_drag_updates_the_figures_before_the_button_is_let_go(seen):
    before, during = seen["optimised"], seen["dragging"]
    assert during["nodes"][0] < before["nodes"][0] and during["nodes"][1:] == before["nodes"][1:]
    assert during["cost"] > before["cost"] and "Within every limit" not in during["text"]


def test_nodes_are_added_and_removed(seen):
    assert len(seen["added"]["nodes"]) == len(seen["dragging"]["nodes"]) + 1
    assert seen["removed"]["nodes"] == seen["added"]["nodes"][1:]


def test_the_saved_layers_are_what_the_panel_showed(seen):
    assert seen["saved_nodes"] == pytest.approx(seen["removed"]["nodes"])
    assert seen["saved_cost"] == pytest.approx(seen["removed"]["cost"])


def test_a_refusal_is_shown_and_the_plugin_unloads_cleanly(seen):
    assert (
        "The most power this reach can give" in seen["refusal"]
        and "Traceback" not in seen["refusal"]
    )
    assert seen["items_removed"] == 4 + 1 and seen["reloads"]  # with that of the scheme panel


def test_a_changed_unit_takes_effect_on_the_river_that_was_picked(seen):
    assert seen["head_in_feet"] == pytest.approx(0.3048, rel=0.01)


def test_nothing_lies_over_the_plot(seen):
    assert seen["overlaps"] == [False, False]
