"""qgis_process, in an empty profile."""

import json
import os
import shutil
import subprocess
import sys
import zipfile

from headless import ROOT

# Debian 12's wrapper script passes an option that its binary does not know.
QGIS_PROCESS = shutil.which("qgis_process.bin") or shutil.which("qgis_process")


def qgis_process(home, *arguments, **environment):
    environment = {
        **os.environ,
        "PATH": "/usr/bin:/bin",
        "QT_QPA_PLATFORM": "offscreen",
        "QGIS_CUSTOM_CONFIG_PATH": str(home / "profile"),
        "QGIS_PLUGINPATH": str(home / "plugins"),
        **environment,
    }
    return subprocess.run(
        [QGIS_PROCESS, *arguments],
        env=environment,
        cwd=home,
        capture_output=True,
        text=True,
        timeout=300,
    )


def run(home, algorithm, **parameters):
    done = qgis_process(
        home,
        "--json",
        "run",
        algorithm,
        "--",
        *(f"{key}={value}" for key, value in parameters.items()),
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout[done.stdout.index("{") :])["results"]


def install_zip(home):
    subprocess.run(
        [
            sys.executable,
            ROOT / "scripts" / "package",
            "--output",
            home / "plugin.zip",
            "--email",
            "a@example.org",
        ],
        check=True,
    )
    with zipfile.ZipFile(home / "plugin.zip") as archive:
        archive.extractall(home / "plugins")
        return archive.namelist()
