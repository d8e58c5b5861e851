"""The small modules that everything else stands on."""

import json
import math
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from hydrodesign.hydrodesign_plugin import arrays, i18n, installation, si, units
from hydrodesign.hydrodesign_plugin.errors import MissingPackageError, require
from hydrodesign.hydrodesign_plugin.inert import guard_for, inert
from hydrodesign.hydrodesign_plugin.monitor import Monitor, Note, interruptibly


def test_the_size_of_each_unit():
    assert (si.HECTARE, si.KM2, si.HM3) == (100**2, 1000**2, 100**3)
    assert (si.DAY, si.YEAR) == (86_400, 31_557_600)
    assert (si.KWH, si.MWH, si.GWH) == (3.6e6, 3.6e9, 3.6e12)
    assert math.sin(30 * si.DEGREE) == pytest.approx(0.5)


def test_an_interval_is_never_left_without_a_part():
    assert arrays.grid_counts(np.array([2, 2, 8.003]), 3).tolist() == [1, 3]
    assert [arrays.round_step(least) for least in (0.2, 2.01, 5.01)] == [0.2, 5, 10]


def test_progress_is_kept_within_its_part():
    shown = []
    monitor = Monitor(shown.append).part(0.2, 0.7).part(0.4, 0.6).about("Dam")
    for fraction in (-3, 0.25, 8):
        monitor.progress(fraction)
    assert shown == pytest.approx([0.4, 0.425, 0.5])


def test_a_note_is_passed_on_once_with_its_subject():
    heard = []
    monitor = Monitor(on_note=heard.append)
    for _ in range(2):
        monitor.about("Dam").warn("low")
        monitor.part(0, 0.5).info("read")
    assert heard == monitor.notes == [Note("Dam: low", True), Note("read", False)]


def test_background_work_gives_its_result_or_its_error():
    assert interruptibly(lambda: 7, Monitor()) == 7
    with pytest.raises(ZeroDivisionError):
        interruptibly(lambda: 1 / 0, Monitor())


def test_only_what_a_spreadsheet_would_run_is_quoted():
    for text in ("=A1", "+A1", "-2+3", "@SUM(A1)", " \t=A1"):
        assert inert(text) == f"'{text}"
    for value in ("-1,5", "+2.5e-3", "a=b", "", -3.0, None):
        assert inert(value) == value


@pytest.mark.parametrize(
    ("path", "text", "written"),
    [
        ("a.b.CSV", "=1", "'=1"),
        ("a.kmz", "<b>", "&lt;b&gt;"),
        ("a.kml", "1 < 2", "1 < 2"),
        ("a.ods", "=1", "=1"),
        ("a.gpkg", "=<b>", "=<b>"),
    ],
)
def test_each_format_has_its_own_guard(path, text, written):
    assert guard_for(path)(text) == written


@pytest.mark.parametrize(
    ("stated", "declared", "in_feet", "metres", "origin", "warning"),
    [
        (None, "", False, 1, "assumed", ""),
        (None, "", True, 1, "assumed", "metres are assumed"),
        (None, "cubits", False, 1, "assumed", "metres are assumed"),
        (None, "cm", True, 0.01, "as declared", ""),
        (units.METRE, "cubits", True, 1, "as chosen", ""),
        (units.FOOT, "US survey foot", False, 0.3048, "as chosen", ""),
        (units.FOOT, "m", False, 0.3048, "as chosen", "declares metres, not feet"),
        (units.METRE, "ft", False, 1, "as chosen", "declares feet, not metres"),
    ],
)
def test_the_unit_of_elevations(stated, declared, in_feet, metres, origin, warning):
    monitor = Monitor()
    unit = units.choose_z_unit(stated, declared, in_feet, "dem", monitor)
    info, *warnings = monitor.notes
    assert unit.to_si == metres and f"dem: elevations in {unit.name} ({origin}" in info.text
    assert [warning in note.text and note.is_warning for note in warnings] == [True] * bool(warning)


def test_a_unit_is_about_a_size_within_a_thousandth():
    near = [units.FOOT.is_about(0.3048 * ratio) for ratio in (0.998, 0.9995, 1.0005, 1.002)]
    assert near == [False, True, True, False]


def test_a_language_is_taken_up_and_dropped(tmp_path, monkeypatch):
    monkeypatch.setattr(i18n, "_reader", i18n._Reader())
    texts = {"Dam {n}": "Presa {n}", "Weir": ""}
    (tmp_path / "es.json").write_text(json.dumps({"texts": texts}))
    i18n.use_language(tmp_path, "ES_HN")
    assert (i18n.tr("Dam {n}", n=3), i18n.tr("Weir")) == ("Presa 3", "Weir")
    i18n.use_language(tmp_path, "fr")
    assert i18n.tr("Dam {n}", n=3) == "Dam 3"


def test_a_missing_package_says_what_needs_it_and_what_to_do():
    expected = (
        r"^Routing needs the Python package 'deap'.*Without it, draw a line\. To install.*deap"
    )
    with pytest.raises(MissingPackageError, match=expected):
        require("deap", "Routing", "draw a line", module="deap.absent")


@pytest.mark.parametrize(
    ("is_debian", "base", "packages", "expected"),
    [
        (True, "/py", ["pulp", "deap"], "sudo apt install python3-pulp coinor-cbc python3-deap"),
        (
            True,
            "/py",
            ["deap", "laspy"],
            "sudo apt install python3-pip && "
            "PIP_BREAK_SYSTEM_PACKAGES=1 /py/bin/python3 -m pip install deap laspy lazrs "
            "numpy==1.2 --user",
        ),
        (True, "/usr", ["deap"], '"/py/bin/python3" -m pip install deap numpy==1.2'),
        (False, "/py", ["deap"], '"/py/bin/python3" -m pip install deap numpy==1.2'),
    ],
)
def test_the_install_command_on_linux(monkeypatch, is_debian, base, packages, expected):
    python = SimpleNamespace(prefix="/py", base_prefix=base)
    with monkeypatch.context() as patch:
        patch.setattr(installation, "sys", python)
        patch.setattr(installation, "np", SimpleNamespace(__version__="1.2"))
        patch.setattr(installation, "find_python", lambda: "/py/bin/python3")
        patch.setattr(Path, "exists", lambda path: is_debian or path.name != "debian_version")
        found = installation.install_command(packages, "linux")
    assert found == expected
