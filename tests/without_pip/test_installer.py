"""Real pip, with wheels that are made here. Nothing leaves this computer."""

import importlib
import importlib.util
import os
import socket
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from qgis.PyQt.QtTest import QTest

from hydrodesign.hydrodesign_plugin import installation, own_packages
from hydrodesign.hydrodesign_plugin.desktop import installer
from hydrodesign.hydrodesign_plugin.errors import CancelledError
from hydrodesign.hydrodesign_plugin.monitor import Monitor
from hydrodesign.hydrodesign_plugin.own_packages import (
    InstallationError,
    has_packages_of_another_python,
    install_packages,
    use_packages,
)
from hydrodesign.hydrodesign_plugin.report import installation as report
from support.packages import OPTIONAL, block, write_wheel


@pytest.fixture(autouse=True)
def homes(tmp_path, monkeypatch):
    for name in [one for one in os.environ if one.startswith("PIP_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("PIP_CONFIG_FILE", os.devnull)
    monkeypatch.setattr(sys, "path", list(sys.path))
    yield [tmp_path / "plugin folder", tmp_path / "profile"]
    for name in ("weir", "gate"):
        sys.modules.pop(name, None)


def install(homes, wheels, *packages, monitor=None):
    return install_packages(packages, homes, wheels, monitor or Monitor(), lambda line: None)


def refusal(homes, wheels, *packages):
    with pytest.raises(InstallationError) as caught:
        install(homes, wheels, *packages)
    assert not [path for home in homes for path in home.glob("*/*")]
    return str(caught.value)


def wait_for(dialog):
    while dialog.stop.text() == "Cancel":
        QTest.qWait(50)


@pytest.fixture
def dialog(qgis, homes, monkeypatch):
    def one_ability():
        return [report.Ability("Weirs", "weir", report._loaded("weir"))]

    monkeypatch.setattr(installer, "abilities", one_ability)
    return installer.InstallerDialog(None, homes)


def test_one_click_installs_what_fits_this_numpy_and_it_works_at_once(
    dialog, homes, tmp_path, monkeypatch
):
    wheels = write_wheel(
        tmp_path / "my wheels ñ", "weir", needs=["gate", "numpy"], code="import gate"
    )
    write_wheel(wheels, "gate", "1.0", ["numpy>=1"])
    write_wheel(wheels, "gate", "2.0", ["numpy>=99"])
    write_wheel(wheels, "numpy", "99.0")
    monkeypatch.setattr(installer.QFileDialog, "getExistingDirectory", lambda *_: str(wheels))
    assert dialog.table.topLevelItem(0).text(1) == "Needs weir"
    dialog.from_folder.click()
    wait_for(dialog)
    assert "They work now. An update of the plugin removes" in dialog.status.text()
    assert dialog.table.topLevelItem(0).text(1) == "Works, with weir 1.0"
    assert "Successfully installed" in dialog.log.toPlainText()
    assert not dialog.from_network.isEnabled()
    installed = {path.name for path in homes[0].glob("*/*/*")}
    assert installed == {"weir", "gate", "weir-1.0.dist-info", "gate-1.0.dist-info"}


def test_closing_the_dialog_cancels(dialog, homes, tmp_path):
    dialog.show()
    dialog.install(write_wheel(tmp_path / "wheels", "weir"))
    dialog.close()
    wait_for(dialog)
    assert dialog.status.text() == "The installation was cancelled. Nothing was changed."
    assert not list(homes[0].glob("*/*")) and dialog.from_network.isEnabled()


def test_with_no_pip_and_no_right_to_write_it_uses_pips_wheel_and_the_profile(
    homes, tmp_path, monkeypatch
):
    homes[0].write_text("")  # so that not even root can make a folder there
    wheels = write_wheel(tmp_path / "wheels", "pip")
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    assert own_packages._pip(wheels) == str(wheels / "pip-1.0-py3-none-any.whl")
    assert homes[1] in own_packages._new_folder(homes).parents
    monkeypatch.setattr(Path, "glob", lambda *_: [])
    assert "has no pip" in refusal(homes, None, "weir")


def test_nowhere_to_write(homes):
    for home in homes:
        home.write_text("")
    assert "Ask for permission" in refusal(homes, None, "weir")


def test_a_wheel_for_another_platform_stops_them_all(homes, tmp_path):
    wheels = write_wheel(tmp_path / "wheels", "weir")
    write_wheel(wheels, "gate", tag="cp39-cp39-win32")
    assert "has no wheel of gate for Python 3." in refusal(homes, wheels, "weir", "gate")


def test_a_package_that_needs_another_numpy_is_refused(homes, tmp_path):
    wheels = write_wheel(tmp_path / "wheels", "weir", needs=["numpy>=99"])
    write_wheel(wheels, "numpy", "99.0")
    assert f"such as NumPy {np.__version__}" in refusal(homes, wheels, "weir")


def test_a_package_that_does_not_load_is_not_kept(homes, tmp_path):
    wheels = write_wheel(tmp_path / "wheels", "weir", code="raise ValueError('dtype size')")
    assert "does not load in this QGIS (ValueError: dtype size)" in refusal(homes, wheels, "weir")


def test_no_network(homes, monkeypatch):
    with socket.socket() as deaf:  # bound, so that no other program has the port
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv("PIP_INDEX_URL", f"http://127.0.0.1:{deaf.getsockname()[1]}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        assert "internet could not be reached" in refusal(homes, None, "weir")


def test_cancelling_leaves_nothing(homes, tmp_path):
    def cancel(fraction):
        raise CancelledError

    with pytest.raises(CancelledError):
        install(homes, write_wheel(tmp_path / "wheels", "weir"), "weir", monitor=Monitor(cancel))
    assert not list(homes[0].glob("*/*"))


def test_only_finished_folders_of_this_python_are_used_and_they_come_last(homes):
    before, here = list(sys.path), homes[0] / own_packages._this_python()
    for folder in (here / "1", here / "unfinished2"):
        folder.mkdir(parents=True)
    assert not has_packages_of_another_python(homes)
    (homes[1] / "py3.7-win32-numpy1" / "3").mkdir(parents=True)
    use_packages(homes)
    use_packages(homes)
    assert sys.path == [*before, str(here / "1")] and has_packages_of_another_python(homes)


@pytest.mark.parametrize(
    ("prefix", "running", "python"),
    [
        ("OSGeo4W/apps/Python312", "OSGeo4W/bin/qgis-bin.exe", "OSGeo4W/apps/Python312/python.exe"),
        ("QGIS.app/MacOS", "QGIS.app/MacOS/QGIS", "QGIS.app/MacOS/bin/python3"),
        ("QGIS.app/Frameworks", "QGIS.app/MacOS/QGIS", "QGIS.app/MacOS/python"),
        ("usr", "conda/bin/python", "usr/bin/python3.12"),
    ],
)
def test_qgiss_own_python_is_found(tmp_path, monkeypatch, prefix, running, python):
    for file in (tmp_path / running, tmp_path / python):
        file.parent.mkdir(parents=True, exist_ok=True)
        file.touch()
    system = SimpleNamespace(
        prefix=tmp_path / prefix, executable=tmp_path / running, version_info=(3, 12)
    )
    monkeypatch.setattr(installation, "sys", system)
    assert installation.find_python() == tmp_path / python


def test_another_version_of_python_installs_nothing(homes, tmp_path, monkeypatch):
    monkeypatch.setattr(own_packages, "python_version", lambda: "3.1")
    assert "is not Python 3.1" in refusal(homes, write_wheel(tmp_path / "wheels", "weir"), "weir")


def test_the_command_for_another_computer_names_this_one(monkeypatch):
    monkeypatch.setattr(installation, "sys", SimpleNamespace(platform="win32", version_info=(3, 9)))
    monkeypatch.setattr(
        installation, "sysconfig", SimpleNamespace(get_platform=lambda: "win-amd64")
    )
    assert installation.download_command(["laspy"]).endswith(
        f"--platform win_amd64 --python-version 3.9 pip laspy lazrs numpy=={np.__version__}"
    )


def test_what_works_with_no_optional_package(monkeypatch):
    block(monkeypatch, *OPTIONAL)
    monkeypatch.setattr(report, "solver_name", report.solver_name.__wrapped__)
    monkeypatch.setattr(report, "find_pdal", lambda: Path("pdal"))
    means = {one.package: one.means.partition(" ")[0] for one in report.abilities()}
    assert [means[name] for name in ("openpyxl", "laspy", "pulp")] == ["GDAL", "PDAL", "SciPy"]
    assert [name for name in means if not means[name]] == ["totalopenstation", "deap"]
