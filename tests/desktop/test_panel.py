"""The panel in the real QGIS desktop, under Xvfb."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

from headless import ROOT


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    home = Path(os.environ.get("HYDRODESIGN_SEEN") or tmp_path_factory.mktemp("desktop"))
    (home / "plugins").mkdir()
    (home / "plugins" / "hydrodesign").symlink_to(ROOT)
    settings = home / "profiles" / "default" / "QGIS" / "QGIS3.ini"
    settings.parent.mkdir(parents=True)
    settings.write_text(
        "[qgis]\ncheckVersion=false\n[core]\nNewsFeed\\httpsfeedqgisorg\\disabled=true\n[app]\nnews-feed\\items\\httpsfeedqgisorg\\enabled=false\n"
    )
    environment = {
        **os.environ,
        "PATH": "/usr/bin:/bin",
        "QT_QPA_PLATFORM": "xcb",
        "QGIS_PLUGINPATH": str(home / "plugins"),
        "HYDRODESIGN_SEEN": str(home),
    }
    environment.pop("QGIS_CUSTOM_CONFIG_PATH", None)
    desktop = [
        shutil.which("qgis.bin") or "qgis",
        "--nologo",
        "--noversioncheck",
        "--profiles-path",
        home,
    ]
    command = [
        "xvfb-run",
        "-a",
        "-s",
        "-screen 0 1400x900x24",
        "timeout",
        "200",
        *desktop,
        "--code",
        Path(__file__).with_name("drive.py"),
    ]
    subprocess.run(command, env=environment, cwd=home, check=True)
    result = json.loads((home / "seen.json").read_text())
    assert result["errors"] == []
    return result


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
    assert seen["items_removed"] == 4 and seen["reloads"]
