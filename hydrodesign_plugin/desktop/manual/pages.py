"""Write the manual as a folder of HTML pages, which need no script and no network."""

from __future__ import annotations

import posixpath
import re
import shutil
from collections.abc import Mapping
from pathlib import Path

from ...i18n import tr
from .markdown import Markup

_STYLE = """
body{font:16px/1.5 system-ui,'Segoe UI',sans-serif;color:#1d2730;background:#fff;margin:0}
nav{background:#eef4f8;padding:1rem 1.2rem;font-size:.92rem;box-sizing:border-box}
nav a{display:block;padding:.15rem 0;text-decoration:none} nav b{display:block;margin-top:1rem}
main{padding:0 1.2rem 3rem;max-width:64rem} main>p,li{max-width:48rem} li p{margin:.35rem 0}
a{color:#0a5c9e} h1{font-size:1.8rem} h2{font-size:1.3rem;margin-top:2.2rem} img{max-width:100%}
code,pre{font:.88em ui-monospace,Consolas,monospace;background:#f2f4f6;border-radius:3px}
code{padding:.1em .2em} p code{overflow-wrap:anywhere} pre{padding:.8rem;overflow-x:auto}
table{display:block;overflow-x:auto;border-collapse:collapse;font-size:.92rem;margin:1rem 0}
th,td{padding:.35rem .6rem;border-bottom:1px solid #dde3e8;text-align:left;vertical-align:top}
th{background:#eef4f8}
@media screen and (min-width:60rem){
nav{position:fixed;top:0;width:15rem;height:100%;overflow-y:auto} main{margin-left:16rem}}
@media print{nav{display:none} table{display:table} pre{white-space:pre-wrap}
tr,img{break-inside:avoid} h2,h3{break-after:avoid}}
"""


def _html_name(name: str) -> str:
    """Of a page, or of a link to one. Any other name stays as it is."""
    return re.sub(r"\.md(?=#|$)", ".html", name)


def write_pages(
    pages: Mapping[str, str], menu: Mapping[str, str], root: Path, folder: Path
) -> None:
    """`pages` holds the Markdown of each, by its path from `root`.

    Every page links to those of `menu`, under their labels. The pictures and forms that they use
    are copied from `root`.
    """
    files: set[str] = set()
    for name, markdown in pages.items():
        path = folder / _html_name(name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(_page(name, markdown, menu, files), encoding="utf-8")
    for name in files - pages.keys():
        if (root / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(root / name, folder / name)


def _page(name: str, markdown: str, menu: Mapping[str, str], files: set[str]) -> str:
    """What it links to is added to `files`."""

    def address(target: str) -> str:
        if "://" in target:
            return target
        files.add(posixpath.normpath(posixpath.join(posixpath.dirname(name), target)))
        return _html_name(target)

    markup = Markup(markdown, address)
    title = re.sub("<.*?>", "", markup.headings[0][2])
    to_root = "../" * name.count("/")
    links = [f'<a href="{to_root}{_html_name(page)}">{label}</a>' for label, page in menu.items()]
    contents = [f'<a href="#{to}">{text}</a>' for level, to, text in markup.headings if level <= 2]
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html><head><meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width,initial-scale=1">',
            f"<title>{title} · HydroDesign</title><style>{_STYLE}</style></head><body>",
            "<nav><strong>HydroDesign</strong>",
            *links,
            f"<b>{tr('On this page')}</b>",
            *contents,
            f"</nav><main>{markup.html}</main></body></html>\n",
        ]
    )
