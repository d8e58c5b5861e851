"""The samples and the first tutorial, in the real QGIS desktop."""

import pytest

from support.desktop import in_desktop


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    return in_desktop("first_tutorial.py", tmp_path_factory.mktemp("tutorial"))


def test_the_menu_opens_a_dialog_that_leaves_the_map_free(seen):
    assert seen["menu"] == ["hydrodesign:designscheme", False]
    assert (
        "households" in seen["empty"].rpartition("Input parameters")[2]
        and "Traceback" not in seen["empty"]
    )


def test_the_menu_opens_the_blank_field_books(seen):
    assert {"level_book.pdf", "libreta_de_nivelacion.xlsx"} <= set(seen["forms"])


@pytest.mark.parametrize(
    ("step", "name"), [("sample", "Made-up village"), ("valley", "Made-up valley")]
)
def test_a_sample_opens_on_its_scheme_in_the_panel(seen, step, name):
    opened = seen[step]
    labels = {text.split("\n")[0] for text in opened["labels"]}
    assert {"Intake", "Powerhouse", "Start point", "End point"} <= labels
    assert opened["name"] == name and "Keeps every rule" in opened["text"]
    assert opened["messages"] == []


def test_forty_households_get_their_own_scheme_and_its_report(seen):
    designed = seen["designed"]
    assert not seen["is_still_picking"]
    assert designed["name"] == "Upper village" and designed["cost"] > seen["sample"]["cost"]
    assert designed["power"] == pytest.approx(40 * 200, rel=0.01)
    assert "Upper village" in seen["report"] and "Reconnaissance" in seen["report"]


def test_too_many_households_are_refused_with_the_most_power(seen):
    assert "The most that this reach can give" in seen["too_many"]["text"]
    assert seen["too_many"]["cost"] == seen["designed"]["cost"]


def test_opening_a_sample_asks_before_it_drops_unsaved_work(seen):
    assert "save" in seen["question"] and seen["kept"] == "Upper village"


def test_a_bend_that_is_dragged_into_a_field_is_found_and_undone(seen):
    assert "excluded land" in seen["in_a_field"]["text"]
    assert seen["undone"]["cost"] == seen["valley"]["cost"] != seen["in_a_field"]["cost"]


def test_a_higher_intake_takes_less_water(seen):
    before, after = seen["valley"], seen["higher"]
    assert after["gross_head"] > before["gross_head"] and after["flow"] < before["flow"]


def test_the_tutorials_prices_change_the_currency(seen):
    assert "PEN" in seen["priced"]["text"] and "Keeps every rule" in seen["priced"]["text"]
    assert seen["priced"]["cost"] == pytest.approx(3.75 * seen["valley"]["cost"], rel=0.25)


def test_the_panel_makes_a_field_pack(seen):
    assert {"sheet.pdf", "stakeout.csv"} <= set(seen["pack"])
