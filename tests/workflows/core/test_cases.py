"""Many features in one run."""

from types import SimpleNamespace

import numpy as np
import pytest

from hydrodesign.hydrodesign_plugin.errors import CancelledError, InputError
from hydrodesign.hydrodesign_plugin.monitor import Monitor
from hydrodesign.hydrodesign_plugin.report.page import Heading, Listing, Report
from hydrodesign.hydrodesign_plugin.workflows.core.cases import (
    CaseSettings,
    for_each_case,
    outputs_by_case,
)
from hydrodesign.hydrodesign_plugin.workflows.core.origins import Origin
from hydrodesign.hydrodesign_plugin.workflows.core.outputs import FigureOutput
from hydrodesign.hydrodesign_plugin.workflows.core.results import Layer, Results


def compute(count, settings, monitor):
    """So many points; a negative count fails."""
    monitor.progress(0.5)
    if count < 0:
        raise InputError(f"Bad {count}.")
    points = Layer({"n": range(count)}, np.full((count, 2), count))
    report = Report("Points", f"Has {count}.", [("Count", f"{count} points")], ["More."])
    return Results({"OUTPUT": points}, {"COUNT": count}, lambda: report)


def each(counts, monitor):
    """`counts` are by id, and every setting has its default."""
    cases = {Origin(key): count for key, count in counts.items()}
    return for_each_case(cases, compute, CaseSettings(SimpleNamespace(value={}.get)), monitor)


def test_results_keep_their_ids_and_the_figures_are_of_the_first_that_succeeds():
    shown = []
    monitor = Monitor(shown.append)
    results = each({9: -1, 4: 2, 7: -5, 5: 3}, monitor)
    assert shown == [index / 8 for index in range(8)]
    assert results.figures == {"COUNT": 2, "FAILED": 2}
    points = results.layers["OUTPUT"]
    assert points.columns == {
        "n": [0, 1, 0, 1, 2],
        "source_id": [4, 4, 5, 5, 5],
        "source_name": [None] * 5,
    }
    assert [shape[0] for shape in points.shapes] == [2, 2, 3, 3, 3]
    assert results.layers["SUMMARY"].columns == {
        "source_id": [9, 4, 7, 5],
        "count": [None, 2, None, 3],
        "error": ["Bad -1.", None, "Bad -5.", None],
        "source_name": [None] * 4,
    }
    *warnings, last = (note.text for note in monitor.notes)
    assert warnings == ["Feature 9: Skipped. Bad -1.", "Feature 7: Skipped. Bad -5."]
    assert "those of Feature 4." in last


def test_the_report_has_a_part_for_each_result():
    report = each({9: -1, 4: 2, 5: 3}, Monitor()).report()
    assert (report.title, report.summary) == ("Points", "")
    assert report.figures == [("Results", "2"), ("Features that failed", "1")]
    figures = Listing([("Item", None), ("Value", "s")], [("Count", "3 points")])
    assert report.blocks[4:] == [Heading("Feature 5"), "Has 3.", figures, "More."]


@pytest.mark.parametrize("count", [30, 31])
def test_the_report_stops_at_thirty(count):
    report = each(dict.fromkeys(range(count), 1), Monitor()).report()
    assert len(report.blocks) == 4 * 30 and report.figures[0] == ("Results", str(count))
    assert report.summary.startswith("The first 30 results") == (count == 31)


def test_when_all_fail_three_reasons_are_given():
    with pytest.raises(InputError) as caught:
        each({key: -key for key in range(1, 6)}, Monitor())
    assert str(caught.value) == (
        "None of the 5 features gave a result. "
        "Feature 1: Bad -1. Feature 2: Bad -2. Feature 3: Bad -3."
    )


def test_cancelling_is_no_failure_of_one_feature():
    def cancel_late(fraction):
        if fraction > 0.5:
            raise CancelledError

    with pytest.raises(CancelledError):
        each({1: 2, 2: 3}, Monitor(cancel_late))


def test_the_summary_has_a_field_for_each_figure():
    *_, summary, _ = outputs_by_case(FigureOutput("N", "", int), FigureOutput("KIND", "", str))
    types = {name: field.type for name, field in summary.fields.items()}
    assert types == {"source_id": int, "n": float, "kind": str, "error": str, "source_name": str}
    assert not summary.by_default
