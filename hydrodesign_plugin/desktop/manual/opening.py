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

from ...i18n import tr
from ...shipped import MANUAL, version
from .pages import html_name, write_pages

_ROOT = MANUAL.parent


def open_manual(page: str = "README") -> None:
    """`page` is its name in docs/, such as "panel" or "reference/designscheme"."""
    QDesktopServices.openUrl(QUrl(manual_url(page)))


def manual_url(page: str) -> str:
    language = QgsApplication.locale()[:2].lower()
    name = _source(page, language)
    folder = Path(QgsApplication.qgisSettingsDirPath(), "hydrodesign-manual", language).absolute()
    try:
        _update(folder, language)
    except OSError:  # a full disk or a read-only profile must not stop a dialog from opening
        return (_ROOT / name).as_uri()
    return (folder / html_name(name)).as_uri()


def _source(page: str, language: str) -> str:
    """The translation of a page, where there is one."""
    translated = f"docs/{language}/{page}.md"
    return translated if (_ROOT / translated).is_file() else f"docs/{page}.md"


def _update(folder: Path, language: str) -> None:
    stamp = folder / "edition.txt"
    with suppress(FileNotFoundError):
        if stamp.read_bytes() == _edition():
            return
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True, exist_ok=True)
    pages = {
        path.relative_to(_ROOT).as_posix(): path.read_text(encoding="utf-8")
        for path in _sources()
        if path.suffix == ".md"
    }
    menu = {
        tr("Manual"): _source("README", language),
        tr("Algorithms"): _source("reference/README", language),
        tr("Glossary"): _source("glossary", language),
    }
    write_pages(pages, menu, _ROOT, folder)
    stamp.write_bytes(_edition())  # last, so that a manual that was left half written is not kept


def _sources() -> list[Path]:
    """Without hidden files, such as those that macOS leaves on a memory stick."""
    return sorted([*_ROOT.glob("[!.]*.md"), *MANUAL.rglob("[!.]*.*")])


@cache
def _edition() -> bytes:
    """It changes with an update from a zip or by git, even if the version does not."""
    stats = (path.stat() for path in (*_sources(), *sorted(Path(__file__).parent.glob("*.py"))))
    return repr([version(), *((one.st_size, one.st_mtime_ns) for one in stats)]).encode()
