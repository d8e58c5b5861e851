"""The scheme panel in the real QGIS desktop, with a real mouse, on a small screen."""

import pytest

from support.desktop import in_desktop
from support.scheme import write_valley


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    home = tmp_path_factory.mktemp("scheme_panel")
    write_valley(home)
    return in_desktop("scheme_by_mouse.py", home)


def test_two_clicks_and_two_numbers_give_a_scheme(seen):
    assert not seen["site"]["has_map_moved"]
    assert "5.0 kW" in seen["designed"]["text"] and "Keeps every rule" in seen["designed"]["text"]
    assert seen["designed"]["title"] == "HydroDesign: La Loma"


def test_it_fits_the_screen_and_leaves_room_for_the_map(seen):
    assert seen["width"] == seen["width_with_both"] == 1366 and seen["heights"]["window"] == 700
    assert seen["heights"]["map"] >= 280
    assert seen["site"]["cut_off"] == seen["raised"]["cut_off"] == []


def test_a_drag_on_the_map_is_priced_before_the_button_is_let_go(seen):
    before, during = seen["designed"], seen["dragging"]
    assert during["points"][-1][0] > before["points"][-1][0] + 5
    assert f"{during['cost'] - before['cost']:+,.0f} since saved" in during["text"]


def test_the_key_undoes_and_the_button_redoes(seen):
    assert seen["undone"] == seen["designed"]
    assert seen["redone"]["points"] == seen["dragging"]["points"]
    assert seen["redone"]["title"].endswith("*")


def test_a_bend_is_added_and_raised_in_the_section_and_removed_on_the_map(seen):
    assert seen["cursor"][0] == seen["cursor"][1] > 0
    assert len(seen["added"]["points"]) == len(seen["redone"]["points"]) + 1
    assert "✗ Height above the ground" in seen["raised"]["text"]
    assert seen["removed"]["points"] == seen["redone"]["points"]


def test_the_first_alternative_comes_back_and_reopens_with_the_project(seen):
    assert seen["compared"] == ["La Loma", "Lower"]
    assert seen["switched"] == seen["designed"]
    assert seen["closed"] and seen["reopened"] == {**seen["designed"], "is_shown": True}


def test_unloading_leaves_nothing(seen):
    assert seen["left"] == {"items": 0, "docks": 0}
