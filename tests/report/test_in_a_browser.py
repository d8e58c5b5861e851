"""Every kind of report in a real browser: on a desktop, on a phone, and printed."""

import html
import json
import os
import re
import shutil
import subprocess
import sys

import pytest

from hydrodesign.hydrodesign_plugin.workflows.registry import STUDIES

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(
        not (shutil.which("chromium") and shutil.which("pdftotext")), reason="needs chromium"
    ),
]

PAPERS = {"A4": 210, "Letter": 215.9}  # mm wide
MEASURE = """<script>onload = () => document.body.textContent = JSON.stringify(
[...document.querySelectorAll("iframe")].map(({title, contentDocument: page}) => ({
  title,
  excess: page.documentElement.scrollWidth - page.documentElement.clientWidth,
  scrolling: [...page.querySelectorAll(".scroll")].filter(
    one => one.scrollWidth > one.clientWidth + 1).length,
  cut: [...page.querySelectorAll(".map")].some(one => one.scrollWidth > one.clientWidth + 1),
  plot: Math.min(9999, ...[...page.querySelectorAll(":not(.map)>img")].map(one => one.width)),
})))</script>"""


@pytest.fixture(scope="module", params=["en_US", "es_CO"])
def reports(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    settings = {"HYDRODESIGN_LOCALE": request.param, "PYTHONPATH": os.pathsep.join(sys.path)}
    command = [sys.executable, "-m", "support.every_report", folder]
    subprocess.run(command, env={**os.environ, **settings}, check=True)
    return {path.stem: path.read_text(encoding="utf-8") for path in sorted(folder.glob("*.html"))}


def chromium(folder, page, option):
    (folder / "page.html").write_text(page, encoding="utf-8")
    quiet = (
        "--headless --no-sandbox --disable-gpu --disable-background-networking --hide-scrollbars"
    )
    command = ["chromium", *quiet.split(), f"--user-data-dir={folder}/profile", *option.split()]
    done = subprocess.run([*command, folder / "page.html"], capture_output=True, check=True)
    return done.stdout.decode()


def measured(folder, pages, width):
    frames = (
        f'<iframe title="{name}" width="{width}" srcdoc="{html.escape(page)}"></iframe>'
        for name, page in pages.items()
    )
    page = chromium(folder, f'<meta charset="utf-8">{"".join(frames)}{MEASURE}', "--dump-dom")
    found = json.loads(re.search(r"<body>(.*)</body>", page)[1])
    assert len(found) == len(pages)
    return found


def words(page):
    return html.unescape(re.sub(r"(?s)<style>.*?</style>|<.*?>", " ", page))


def test_every_study_that_has_a_report_is_here(reports):
    with_reports = [
        one for one in STUDIES.values() if any(out.name == "REPORT" for out in one.outputs)
    ]
    assert len(reports) == len(with_reports) + 1  # a screening has two kinds


def test_numbers_have_the_marks_of_the_language(reports):
    is_spanish = all('<html lang="es">' in page for page in reports.values())
    # Not in the version, the names of pipes, points to be typed, or the English source of a price.
    kept = r".*NPR.*|HydroDesign [\d.]+|(PVC|HDPE|SDR|Steel) [\d.]+|\S+ \[EPSG|secci.n [\d.]+"
    foreign = r"\S*\d\.\d\S*" if is_spanish else r"\d\u202f\d"
    found = {
        name: re.findall(foreign, re.sub(kept, "", words(page))) for name, page in reports.items()
    }
    assert {name: numbers for name, numbers in found.items() if numbers} == {}


def test_nothing_scrolls_sideways_on_a_desktop(reports, tmp_path):
    found = measured(tmp_path, reports, 1366)
    assert [one for one in found if one["excess"] or one["scrolling"]] == []


def test_a_phone_keeps_the_page_still_and_the_plots_legible(reports, tmp_path):
    found = measured(tmp_path, reports, 360)
    # A plot is 720 points wide with letters of 10, so this keeps them 10 pixels high.
    assert [one for one in found if one["excess"] or one["cut"] or one["plot"] < 720] == []


def test_no_table_is_wider_than_the_narrower_paper(reports, tmp_path):
    """A browser would hide that by shrinking the whole print."""
    as_printed = {
        name: page.replace("@media screen", "@media tv").replace("@media print", "@media all")
        for name, page in reports.items()
    }
    found = measured(tmp_path, as_printed, int((min(PAPERS.values()) - 30) / 25.4 * 96))
    assert [one for one in found if one["excess"] or one["scrolling"]] == []


@pytest.mark.parametrize("paper", PAPERS)
def test_every_cell_is_printed(reports, tmp_path, paper):
    marked = (f'<p style="break-before:page">@@</p>{page}' for page in reports.values())
    page = f'<!DOCTYPE html><meta charset="utf-8">{"".join(marked)}'
    pdf = tmp_path / "all.pdf"
    option = f"--no-pdf-header-footer --print-to-pdf={pdf}"
    chromium(tmp_path, f"{page}<style>@page{{size:{paper}}}</style>", option)
    text = subprocess.run(["pdftotext", "-raw", pdf, "-"], capture_output=True, check=True).stdout
    _, *prints = text.decode().split("@@")
    assert len(prints) == len(reports)
    for (name, page), printed in zip(reports.items(), prints):
        squeezed = re.sub(r"\s", "", printed)
        for row in re.findall(r"<tr>(.*?)</tr>", page):
            assert re.sub(r"\s", "", words(row)) in squeezed, name
