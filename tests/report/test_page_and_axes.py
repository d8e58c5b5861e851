import numpy as np
import pytest
from matplotlib.figure import Figure

from hydrodesign.hydrodesign_plugin.hydrology.timeline import Step, Timeline
from hydrodesign.hydrodesign_plugin.monitor import Note
from hydrodesign.hydrodesign_plugin.report import axes, canvas
from hydrodesign.hydrodesign_plugin.report.page import Heading, Listing, Picture, Report, render


@pytest.mark.parametrize(
    "scale, value, shown",
    [
        (axes.energy_scale, 3.6e12, "1.000 GWh"),
        (axes.energy_scale, 3.6e11, "100.0 MWh"),
        (axes.energy_scale, 1.8e6, "0.5000 kWh"),
        (axes.power_scale, 1.2345e9 + 1, "1,235 MW"),
        (axes.power_scale, 999e3, "999.0 kW"),
        (axes.volume_scale, 2.5e7, "25.00 hm³"),
        (axes.volume_scale, 987_654, "987,700 m³"),
        (axes.flow_scale, 1, "1.000 m³/s"),
        (axes.flow_scale, 0, "0.0 L/s"),
        (axes.flow_scale, np.nan, "–"),
    ],
)
def test_each_unit_of_a_report(scale, value, shown):
    assert scale(value)(value) == shown


def test_a_share_is_shown_in_per_cent():
    assert (axes.percent(0.1234), axes.percent(np.nan)) == ("12.3%", "–")


def test_a_long_record_is_thinned_but_keeps_its_peaks():
    values = np.zeros(100_000)
    values[[12_345, 67_891]] = 9, -9
    kept = axes.outline(values)
    assert {0, 12_345, 67_891, 100_000} <= set(kept) and len(kept) < 3000


@pytest.mark.parametrize("count, label", [(4, "1970-01-01"), (5, "1970-01"), (39, "1970")])
def test_steps_are_drawn_from_their_first_day_to_their_last(count, label):
    timeline, values = Timeline(Step.MONTH, np.datetime64("1970-01-01"), count), np.arange(count)
    plot = Figure().subplots()
    axes.draw_steps(plot, timeline, values)
    axes.dress_time(plot, timeline, "Flow")
    (line,) = plot.lines
    assert line.get_drawstyle() == "steps-post" and line.get_ydata().tolist() == [
        *values,
        count - 1,
    ]
    assert plot.get_xlim() == (0, timeline.days.sum())
    assert plot.xaxis.get_major_formatter()(0) == label


def test_labels_go_on_their_own_axes_and_a_legend_names_each_line_once():
    left, right = Figure().subplots(2)
    for plot, label in ((left, "a"), (left, "a"), (right, "b")):
        plot.plot([0, 1], label=label)
    canvas.dress(left, "across", "up")
    canvas.legend(left, right)
    assert (left.get_xlabel(), left.get_ylabel()) == ("across", "up")
    assert [text.get_text() for text in left.get_legend().get_texts()] == ["a", "b"]


def test_a_page_escapes_every_text_and_sets_warnings_apart():
    listing = Listing([("<c>", None), ("n", ",.1f")], [("<v>", 1234.56), (None, np.nan)])
    blocks = [Heading("<h>"), "<x>", Picture(b"png", '<"d">'), listing]
    notes = [Note("<w>", is_warning=True), Note("<i>", is_warning=False)]
    report = Report("<t>", "<s>", [("<l>", "<f>")], blocks)
    page = render(report, [("<k>", "<g>")], notes, project="<z>")
    for letter in "cvhxwitslfkgz":
        assert f"<{letter}>" not in page and f"&lt;{letter}&gt;" in page
    assert page.count('class="warning"') == page.count("&lt;w&gt;") == 1
    assert '<p class="warning">&lt;w&gt;' in page and "<p>&lt;i&gt;" in page
    assert '<td class="number">1,234.6</td>' in page and page.count(">–</td>") == 2
    assert 'alt="&lt;&quot;d&quot;&gt;" src="data:image/png;base64,cG5n"' in page
