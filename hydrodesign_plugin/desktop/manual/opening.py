"""Find a page of the manual, and open it in the user's browser.

QGIS asks for an algorithm's page whenever it opens the dialog. So the pages are kept in the user's
profile, and are written again only when the plugin has changed.
"""

from __future__ import annotations

import shutil
from contextlib import suppress
from functools import cache
from pathlib import Path

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QDesktopServices

from ...i18n import language, numeral, tr
from ...shipped import MANUAL, RESOURCES, version
from .algorithms import translated_pages, with_further_reading
from .pages import write_pages


def open_manual(page: str = "README") -> None:
    """`page` is its name in docs/, such as "panel" or "reference/designscheme"."""
    QDesktopServices.openUrl(QUrl(manual_url(page)))


def manual_url(page: str) -> str:
    """Of its translation, where there is one."""
    folder = Path(QgsApplication.qgisSettingsDirPath(), "hydrodesign-manual", language()).absolute()
    try:
        _update(folder)
    except OSError:  # a full disk or a read-only profile must not stop a dialog from opening
        return _url(MANUAL / f"{page}.md")
    translated = folder / "docs" / language() / f"{page}.html"
    return _url(translated if translated.is_file() else folder / "docs" / f"{page}.html")


def _url(path: Path) -> str:
    return bytes(QUrl.fromLocalFile(str(path)).toEncoded()).decode()


def _update(folder: Path) -> None:
    stamp = folder / "edition.txt"
    with suppress(FileNotFoundError):
        if stamp.read_bytes() == _edition():
            return
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True, exist_ok=True)
    pages = {
        path.relative_to(MANUAL.parent).as_posix(): path.read_text(encoding="utf-8")
        for path in _sources()
        if path.suffix == ".md"
    }
    home = "docs"
    if language() != "en":
        pages.update(translated_pages())
        home = f"docs/{language()}"
    front = f"{home}/README.md"
    menu = {
        tr("Manual"): front if front in pages else "docs/README.md",
        tr("Algorithms"): f"{home}/reference/README.md",
        tr("Glossary"): "docs/glossary.md",
    }
    write_pages(with_further_reading(pages), menu, MANUAL.parent, folder)
    stamp.write_bytes(_edition())  # last, so that a manual that was left half written is not kept


def _sources() -> list[Path]:
    """Without hidden files, such as those that macOS leaves on a memory stick."""
    return [*MANUAL.parent.glob("[!.]*.md"), *sorted(MANUAL.rglob("[!.]*.*"))]


@cache
def _edition() -> bytes:
    """It changes with an update from a zip or by git, even if the version does not."""
    files = (*_sources(), *RESOURCES.glob("translations/*"), *Path(__file__).parent.glob("*.py"))
    stats = sorted((one.st_size, one.st_mtime_ns) for one in map(Path.stat, files))
    return repr([version(), numeral(0.5, "g"), stats]).encode()
