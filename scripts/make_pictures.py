"""Remake the manual's pictures from real runs. Needs Debian's chromium and poppler-utils."""

from __future__ import annotations

import base64
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import demo
from PIL import Image

from headless import ROOT

IMAGES = ROOT / "docs" / "images"
GREYS = (*range(0, 252, 4), 255)  # with no 252, which Pillow would take for white


def keep(source: Path, name: str) -> None:
    """With a palette, which makes it a third of the size. Its greys keep shaded relief smooth."""
    picture, palette = Image.open(source).convert("RGB"), Image.new("P", (1, 1))
    colours = picture.quantize(256 - len(GREYS), Image.Quantize.MAXCOVERAGE).getpalette()
    greys = [grey for grey in GREYS for _ in "RGB"]
    palette.putpalette(greys + colours[: 3 * (256 - len(GREYS))])
    picture = picture.quantize(palette=palette, dither=Image.Dither.NONE)
    picture.save(IMAGES / f"{name}.png", optimize=True)


def plot_of(report: Path, index: int = 0) -> Path:
    data = re.findall('base64,([^"]*)', report.read_text(encoding="utf-8"))[index]
    report.with_suffix(".png").write_bytes(base64.b64decode(data))
    return report.with_suffix(".png")


def map_over_section(folder: Path) -> Path:
    """The middle of a scheme's map, above the long section of its report."""
    plan, section = Image.open(folder / "map.png"), Image.open(plot_of(folder / "scheme.html", 1))
    plan = plan.crop((0, plan.height // 5, plan.width, plan.height * 5 // 6))
    section = section.resize(
        (plan.width, section.height * plan.width // section.width), Image.Resampling.LANCZOS
    )
    both = Image.new("RGB", (plan.width, plan.height + section.height))
    both.paste(plan)
    both.paste(section, (0, plan.height))
    both.save(folder / "both.png")
    return folder / "both.png"


def screenshot(report: Path, height: int) -> Path:
    picture = report.with_name("page.png")
    quiet = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
    options = [
        *quiet.split(),
        "--disable-component-update",
        "--hide-scrollbars",
        *["--no-sandbox"] * (os.geteuid() == 0),
    ]
    where = [
        f"--user-data-dir={report.with_name('browser')}",
        f"--screenshot={picture}",
        f"--window-size=1060,{height}",
    ]
    subprocess.run(["chromium", *options, *where, report.as_uri()], check=True, capture_output=True)
    return picture


def first_page(pdf: Path) -> Path:
    options = "-png -singlefile -r 100".split()
    subprocess.run(["pdftoppm", *options, pdf, pdf.with_suffix("")], check=True)
    return pdf.with_suffix(".png")


def penstock_sheet(folder: Path) -> Path:
    """Of the field tutorial's route."""
    site = {"DEM": str(folder / "dem.asc"), "RIVER": f"{folder / 'demo.gpkg'}|layername=river"}
    layers = {name: str(folder / f"{name}.gpkg") for name in ("NODES", "PENSTOCK", "QUANTITIES")}
    need = {"MIN_POWER": 25, "RIVER_FLOW": 80, "EFFICIENCY": 60, "MAX_LOSS": 10}
    demo.run("penstockroute", **site, **layers, **need)
    demo.run("fieldpack", **site, **layers, FOLDER=str(folder / "penstock-pack"))
    return folder / "penstock-pack" / "sheet.pdf"


def main(folder: Path) -> None:
    demo.main(folder)
    from hydrodesign.hydrodesign_plugin.workflows.screening.settings import ScreenSitesSettings

    demo.run(
        "screensites",
        DEM=str(folder / "dem.asc"),
        SPECIFIC_RUNOFF=10,
        MIN_POWER=25,
        REPORT=str(folder / "screening.html"),
        **{**ScreenSitesSettings.offered_values(), "FULL_DESIGNS": 3},
    )
    keep(map_over_section(folder / "made-up-valley"), "valley")
    keep(screenshot(folder / "scheme.html", 1040), "report")
    for name in ("curve", "screening"):
        keep(plot_of(folder / f"{name}.html"), name)

    sys.path.append(str(ROOT / "tests"))
    from support.desktop import in_desktop

    for script in ("drive", "first_tutorial"):
        (folder / script).mkdir()
        in_desktop(f"{script}.py", folder / script)
    keep(folder / "drive" / "panel.png", "panel")
    for name in ("site", "drag", "compare"):
        keep(folder / "first_tutorial" / f"{name}.png", name)
    keep(first_page(penstock_sheet(folder)), "sheet")
    keep(first_page(folder / "made-up-valley" / "field-pack" / "sheet.pdf"), "scheme-sheet")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
