"""Numbers in the reader's locale."""

from datetime import date

import numpy as np
import pytest
import translations

from hydrodesign.hydrodesign_plugin import i18n
from hydrodesign.hydrodesign_plugin.i18n import number_list, numeral, tr
from hydrodesign.hydrodesign_plugin.report import canvas
from hydrodesign.hydrodesign_plugin.workflows.core.values import with_decimal_points


@pytest.fixture
def speak(monkeypatch):
    monkeypatch.setattr(i18n, "_reader", i18n._Reader())
    return lambda locale, mark: i18n.use_language(translations.FOLDER, locale, mark)


@pytest.mark.parametrize(
    ("locale", "mark", "shown"),
    [
        ("en_US", ".", "1,029.5 m"),
        ("es_MX", ".", "1\u202f029.5 m"),
        ("es_CO", ",", "1\u202f029,5 m"),
        ("de_DE", ",", "1\u202f029,5 m"),
    ],
)
def test_a_number_has_the_marks_of_the_locale(speak, locale, mark, shown):
    speak(locale, mark)
    assert numeral(1029.5, ",.1f", "m") == shown
    for value in (1029.5, np.float32(1029.5), np.array(1029.5)):
        assert tr("{length:,.1f} m", length=value) == shown


def test_names_and_dates_keep_their_points(speak):
    speak("es", ",")
    shown = tr("{a} {b} {c:%d.%m} {d}", a="1.5.csv", b=np.str_("2.5"), c=date(2020, 3, 4), d=0.5)
    assert shown == "1.5.csv 2.5 04.03 0,5"


@pytest.mark.parametrize(("mark", "shown"), [(".", "1.5, 20"), (",", "1,5; 20")])
def test_lists_and_coordinates_stay_unambiguous(speak, mark, shown):
    speak("es", mark)
    assert tr("{x:.8g}, {y:.8g}", x=1.5, y=20) == shown
    assert number_list(numeral(one, "g") for one in (1.5, 20)) == shown


@pytest.mark.parametrize("mark", ".,")
def test_examples_in_a_translation_follow_the_locale_and_can_be_typed(speak, mark):
    speak("es", mark)
    texts = i18n._reader.texts
    example = texts["must be in metres, such as 0.08, 0.10, 0.15."].split("como ")[1][:-1]
    assert example.startswith(f"0{mark}08")
    assert with_decimal_points(example) == "0.08; 0.10; 0.15"
    assert any("-87.2,14.1 [EPSG:4326]" in text for text in texts.values())


def test_ticks_and_colour_bars_have_the_decimal_mark(speak):
    speak("es", ",")
    figures = []

    def draw(figure):
        figures.append(figure)
        figure.set_dpi(20)
        figure.colorbar(figure.subplots().imshow([[0, 0.5]], extent=(0, 0.1, 0, 0.1)))

    canvas.picture("", draw, height=2)
    for axes in figures[0].axes:
        labels = [label.get_text() for label in axes.get_yticklabels()]
        assert labels and all("," in label for label in labels)


def test_the_font_of_plots_has_the_space_between_thousands():
    from matplotlib import font_manager

    font = font_manager.get_font(font_manager.findfont("DejaVu Sans"))
    assert font.get_char_index(ord(i18n.THIN_SPACE))
