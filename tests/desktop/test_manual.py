"""The offline manual, built from the files of the zip."""

import json
import re
import runpy
import shutil
from html import unescape
from pathlib import Path
from urllib.parse import urldefrag, urljoin

import pytest
from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QTextDocument

from headless import ROOT
from hydrodesign.hydrodesign_plugin.desktop.manual import opening
from hydrodesign.hydrodesign_plugin.desktop.manual.markdown import Markup
from hydrodesign.hydrodesign_plugin.i18n import use_language
from support.process import install_zip, qgis_process


def path_of(url):
    return Path(QUrl(url).toLocalFile())


def read(url):
    return path_of(url).read_text(encoding="utf-8")


@pytest.fixture
def plugin(qgis, tmp_path, monkeypatch):
    """A copy of what the zip holds besides code, and a profile, both under awkward names."""
    root = tmp_path / "José Peña #1 100%" / "hydrodesign"
    for path in runpy.run_path(str(ROOT / "scripts" / "package"))["shipped_files"]():
        if path.suffix != ".py":
            copy = root / path.relative_to(ROOT)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, copy)
    monkeypatch.setattr(opening, "MANUAL", root / "docs")
    monkeypatch.setattr(QgsApplication, "qgisSettingsDirPath", lambda: str(root.parent / "perfil"))
    opening._edition.cache_clear()
    yield root
    speak("en")
    opening._edition.cache_clear()


def speak(locale):
    use_language(ROOT / "resources" / "translations", locale)


@pytest.mark.parametrize("locale", ["en_US", "es_HN"])
def test_every_page_is_reached_and_every_link_anchor_and_picture_exists(plugin, locale):
    speak(locale)
    front = opening.manual_url("README")
    pages, waiting, links = {}, [front], set()
    while waiting:
        if (url := waiting.pop()) in pages:
            continue
        pages[url] = read(url)
        assert not re.search(r'<script|<link|src="\w+:|url\(|@import', pages[url]), url
        for target in set(re.findall(r'(?:href|src)="(?!https?:)(.*?)"', pages[url])):
            address, anchor = urldefrag(urljoin(url, target))
            links.add((address, anchor))
            if address.endswith(".html"):
                waiting.append(address)
    for address, anchor in links:
        assert path_of(address).is_file(), address
        assert not anchor or f'id="{anchor}"' in pages[address], (address, anchor)
    reached = {"/".join(path_of(url).with_suffix(".md").parts[-2:]) for url in pages}
    assert {"/".join(path.parts[-2:]) for path in (ROOT / "docs").rglob("*.md")} <= reached


def test_every_algorithm_and_model_has_its_page(qgis, plugin):
    for algorithm in qgis[0].processingRegistry().providerById("hydrodesign").algorithms():
        url = algorithm.create().helpUrl()
        assert url.startswith("file:") and url.endswith(".html")
        assert f">{algorithm.displayName()}</h1>" in read(url)


def test_an_algorithms_page_leads_to_the_page_that_explains_it(plugin):
    assert 'docs/scheme.html">Whole schemes</a>' in read(
        opening.manual_url("reference/designscheme")
    )


def test_a_page_is_in_the_users_language_where_there_is_one(plugin):
    speak("es_HN")
    assert ">Manual de HydroDesign</h1>" in read(opening.manual_url("README"))
    assert ">Units</h1>" in read(opening.manual_url("units"))
    speak("fr")
    assert ">The HydroDesign manual</h1>" in read(opening.manual_url("README"))


def test_the_pages_are_written_again_only_after_an_update(plugin):
    page = path_of(opening.manual_url("units"))
    page.write_text("kept")
    opening._edition.cache_clear()  # as when QGIS starts again
    assert read(opening.manual_url("units")) == "kept"

    (plugin / "docs" / "units.md").write_text("# New units")
    (plugin / "docs" / "._units.md").write_bytes(b"\x00\x05\x16\x07\xff")
    (plugin / "docs" / "pipes.md").unlink()
    opening._edition.cache_clear()
    assert ">New units</h1>" in read(opening.manual_url("units"))
    assert not page.with_name("pipes.html").exists()


def test_the_source_is_shown_if_the_profile_cannot_be_written(plugin):
    (plugin.parent / "perfil").write_text("a file, where a folder is needed")
    assert path_of(opening.manual_url("units")) == plugin / "docs" / "units.md"


def test_every_page_has_the_words_that_qt_reads_in_it(qgis):
    """So a page that uses Markdown which our reader lacks fails here."""
    for path in (*ROOT.glob("*.md"), *(ROOT / "docs").rglob("*.md")):
        if path.parent.name == "reference" and path.stem not in ("designscheme", "importflows"):
            continue  # they are all alike, and Qt is slow on long tables
        markdown = re.sub(r"<br>|\\\|", " ", path.read_text(encoding="utf-8"))  # Qt misreads them
        document = QTextDocument()
        document.setMarkdown(re.sub(r"<!--.*?-->|!\[[^]]*\]\(.*?\)", "", markdown))
        ours = unescape(re.sub("<.*?>", "", Markup(markdown, str).html))
        theirs = document.toPlainText()
        assert "".join(ours.split()) == "".join(theirs.split()), path.name


@pytest.mark.parametrize(
    ("markdown", "html"),
    [
        ("a < b & `*c* <br>`", "<p>a &lt; b &amp; <code>*c* &lt;br&gt;</code></p>"),
        (
            "**[a `b`](c)** *d*",
            '<p><strong><a href="c">a <code>b</code></a></strong> <em>d</em></p>',
        ),
        ('![a "b"](c.png)', '<p><img src="c.png" alt="a &quot;b&quot;"></p>'),
        ("## Año 1\n## Año 1", '<h2 id="año-1">Año 1</h2>\n<h2 id="año-1-1">Año 1</h2>'),
        (
            "3. a\n   - b\n\n   ```sh\n   # c\n   ```\n4. d\n\ne",
            '<ol start="3"><li><p>a</p>\n<ul><li><p>b</p></li></ul>\n<pre># c\n</pre></li>'
            "<li><p>d</p></li></ol>\n<p>e</p>",
        ),
        (
            "| a | b |\n|---|---|\n| `c\\|d`<br>e | |",
            "<table><thead><tr><th>a</th><th>b</th></tr></thead>\n"
            "<tr><td><code>c|d</code><br>e</td><td></td></tr></table>",
        ),
    ],
)
def test_markdown_becomes_html(markdown, html):
    assert Markup(markdown, str).html == html


def test_the_zip_gives_spanish_help_to_qgis_process(tmp_path):
    home = tmp_path / "José Peña"
    install_zip(home)
    settings = home / "profile" / "profiles" / "default" / "QGIS" / "QGIS3.ini"
    settings.parent.mkdir(parents=True)
    settings.write_text(
        "[PythonPlugins]\nhydrodesign=true\n[locale]\noverrideFlag=true\nuserLocale=es_HN\n"
    )
    done = qgis_process(home, "--json", "help", "hydrodesign:streamnetwork", LC_ALL="C.UTF-8")
    details = json.loads(done.stdout[done.stdout.index("{") :])["algorithm_details"]
    page = read(details["help_url"])
    assert f">{details['name']}</h1>" in page and details["name"] != "Stream network"
    assert ">Parámetros avanzados</h2>" in page and "Pies" in page
