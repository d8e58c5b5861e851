"""The real QGIS desktop under Xvfb, with the plugin installed from its zip in an empty profile."""

import json
import os
import shutil
import subprocess

from headless import ROOT
from support.process import install_zip

# No version check, news or font downloads.
OFFLINE = r"""
[qgis]
checkVersion=false
[core]
NewsFeed\httpsfeedqgisorg\disabled=true
[app]
news-feed\items\httpsfeedqgisorg\enabled=false
[fonts]
downloadMissingFonts=false
"""


def in_desktop(script, home):
    """What a script of tests/desktop saw. Its screenshots are left in `home`."""
    install_zip(home)
    (home / "temporary").mkdir()
    settings = home / "profiles" / "default" / "QGIS" / "QGIS3.ini"
    settings.parent.mkdir(parents=True)
    settings.write_text(OFFLINE)
    environment = {
        **os.environ,
        "PATH": "/usr/bin:/bin",
        "QT_QPA_PLATFORM": "xcb",
        "QGIS_PLUGINPATH": str(home / "plugins"),
        "TMPDIR": str(home / "temporary"),  # or QGIS warns that the sample's layers will be lost
        "HYDRODESIGN_SEEN": str(home),
        "PYTHONPATH": str(ROOT / "tests" / "desktop"),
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
        "-screen 0 1366x768x24",
        "timeout",
        "300",
        *desktop,
        "--code",
        ROOT / "tests" / "desktop" / script,
    ]
    subprocess.run(command, env=environment, cwd=home, check=True)
    result = json.loads((home / "seen.json").read_text())
    assert result["errors"] == [], result["errors"]
    return result
