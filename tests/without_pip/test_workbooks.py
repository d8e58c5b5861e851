"""GDAL gives the rows that openpyxl gives, through both doors."""

import datetime as dt
import zipfile

import pytest

from headless import ROOT
from hydrodesign.hydrodesign_plugin.errors import InputError
from hydrodesign.hydrodesign_plugin.monitor import Monitor
from hydrodesign.hydrodesign_plugin.tables.formats.reader import read_tables
from hydrodesign.processing_algorithms.reading.workbooks import read_sheets
from support.doors import assert_same_results
from support.packages import block

openpyxl = pytest.importorskip("openpyxl")


def rows_of(path, sheet=None, reader=read_sheets):
    tables = read_tables(path, Monitor(), sheet, gdal=reader)
    return {table.source.split("'")[1]: [tuple(row) for row in table.rows] for table in tables}


@pytest.fixture(params=["qgis", "python"])
def reader(request):
    if request.param == "qgis":
        return read_sheets
    pytest.importorskip("geopandas")
    from hydrodesign.hydrodesign_plugin.files.reading import workbooks

    return workbooks.read_sheets


def same_rows(path, sheet=None, reader=read_sheets):
    expected = rows_of(path, sheet, None)
    with pytest.MonkeyPatch.context() as patch:
        block(patch, "openpyxl")
        assert rows_of(path, sheet, reader) == expected
    return expected


def with_rows(path, rows):
    """A workbook whose sheet is this XML, as openpyxl would never write it."""
    book = openpyxl.Workbook()
    book.active["A1"] = dt.datetime(2020, 1, 1)  # so that style 1 is a date's
    book.save(blank := path.with_suffix(".zip"))
    main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    sheet = f'<worksheet xmlns="{main}"><sheetData>{rows}</sheetData></worksheet>'
    with zipfile.ZipFile(blank) as old, zipfile.ZipFile(path, "w") as new:
        for name in old.namelist():
            new.writestr(name, sheet if name.endswith("sheet1.xml") else old.read(name))
    return path


@pytest.mark.parametrize("epoch", [dt.datetime(1899, 12, 30), dt.datetime(1904, 1, 1)])
def test_every_kind_of_cell_and_sheet(tmp_path, reader, epoch):
    book = openpyxl.Workbook()
    book.epoch, sheet, moment = epoch, book.active, dt.datetime(2021, 3, 4, 5, 6, 7)
    sheet["B3"] = "Río <Frío> & co"
    sheet.merge_cells("B3:D4")
    sheet.append([None, "1.234", 1.234, "007", "2020/01/02", True, False, -1e-7, 2**53 + 2, "#N/A"])
    sheet.append([None, moment, moment.date(), moment.time(), dt.time(0), dt.date(1905, 2, 1)])
    codes = ("d/m/yy", "mmm", "h:mm", "[$-C0A]d\\-mmm", '0.0" days added"', "[Red]0.00", "0%")
    for column, code in enumerate(codes, start=1):
        sheet.cell(9, column, 44_000.25).number_format = code
    sheet["A20000"].number_format = "0.0"  # as a whole column's format leaves it
    book.create_sheet("Empty")
    book.create_sheet("Old & unseen").append(["one row"])
    book["Old & unseen"].sheet_state = "hidden"
    book.create_sheet("Año 2")["C2"] = 5
    book.save(path := tmp_path / "book.txt")
    found = same_rows(path, reader=reader)
    assert list(found) == ["Sheet", "Año 2"] and found["Año 2"] == [(2, ("", "", 5.0))]
    assert found["Sheet"][1][1][1:3] == ("1.234", 1.234)
    assert found["Sheet"][2][1][1:4] == ("2021-03-04 05:06:07", "2021-03-04 00:00:00", "05:06:07")
    assert same_rows(path, "OLD & unseen", reader) == {"Old & unseen": [(1, ("one row",))]}


def test_formulas_give_their_saved_values(tmp_path):
    cells = (
        '<c r="A1"><f>1+1</f><v>2</v></c>'
        '<c r="B1" s="1" t="str"><f>"1."&amp;"50"</f><v>1.50</v></c>'
        '<c r="C1" t="e"><f>1/0</f><v>#DIV/0!</v></c><c r="D1" t="b"><f t="shared"/><v>1</v></c>'
        '<c r="E1" s="1"><f>TODAY()</f><v>43831</v></c><c r="F1"><f>A1</f><v/></c>'
        '<c r="G1" t="inlineStr"><is><r><t>1</t></r><r><t xml:space="preserve">0 m</t></r></is></c>'
        '<c r="H1" s="1" t="d"><v>2020-05-06T07:08:09</v></c><c r="I1" s="1"><v>31</v></c>'
    )
    ((_, found),) = same_rows(with_rows(tmp_path / "a.xlsx", f'<row r="1">{cells}</row>'))["Sheet"]
    assert found[:7] == (2.0, "1.50", "#DIV/0!", "True", "2020-01-01 00:00:00", "", "10 m")


def test_the_shipped_forms():
    forms = sorted((ROOT / "resources" / "forms").glob("*.xlsx"))
    assert len(forms) == 6 and all(map(same_rows, forms))


@pytest.mark.parametrize(
    "rows",
    [
        '<row r="1"><c r="A1"><v>1</v></c></row><row r="50000"><c r="A50000"><v>2</v></c></row>',
        '<row r="1"><c r="A1"><v>1</v></c></row><row r="2"><c r="A2"><v>2</c></row>',
    ],
    ids=["gap", "damaged"],
)
def test_what_gdal_cannot_read_whole_is_refused(tmp_path, monkeypatch, rows):
    path = with_rows(tmp_path / "a.xlsx", rows)
    block(monkeypatch, "openpyxl")
    with pytest.raises(InputError, match=r"a\.xlsx cannot be read as a workbook.*CSV"):
        rows_of(path)


def write_ods(path, *rows):
    def sheet(name, style, content):
        return (
            f'<table:table table:name="{name}" table:style-name="{style}">{content}</table:table>'
        )

    lines = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    lines += (  # as LibreOffice fills a sheet up
        '<table:table-row table:number-rows-repeated="65000">'
        '<table:table-cell table:number-columns-repeated="16384"/></table:table-row>'
    )
    spaces = " ".join(
        f'xmlns:{one}="urn:oasis:names:tc:opendocument:xmlns:{one}:1.0"'
        for one in ("office", "table", "text", "style")
    )
    styles = "".join(
        f'<style:style style:name="{shown}"><style:table-properties table:display="{shown}"/>'
        "</style:style>"
        for shown in ("true", "false")
    )
    with zipfile.ZipFile(path, "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:automatic-styles>{styles}"
            "</office:automatic-styles><office:body><office:spreadsheet>"
            f"{sheet('Old', 'false', lines)}{sheet('New', 'true', lines)}"
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return path


def ods_cell(kind, shown, more=""):
    start = f'<table:table-cell office:value-type="{kind}" {more}>'
    return f"{start}<text:p>{shown}</text:p></table:table-cell>"


def test_ods(tmp_path, reader):
    cells = (
        ods_cell("string", "1.234", 'table:number-columns-spanned="2"'),
        "<table:covered-table-cell/>",
        ods_cell("float", "1,23", 'office:value="1.234" table:formula="of:=1234/1000"'),
        ods_cell("date", "4/3/21", 'office:date-value="2021-03-04"'),
        ods_cell("time", "5:06", 'office:time-value="PT05H06M07S"'),
    )
    path = write_ods(tmp_path / "a.ods", "<table:table-cell/>", "".join(cells))
    expected = ("1.234", "", 1.234, "2021-03-04 00:00:00", "05:06:07")
    assert rows_of(path, reader=reader) == {"New": [(2, expected)]}


def test_xls():
    assert rows_of(ROOT / "tests" / "cases" / "tables" / "three_days.xls") == {
        "Caudales": [
            (2, ("", "Río Frío")),
            (4, ("", "fecha", "caudal (m3/s)")),
            (5, ("", "2020-02-28 00:00:00", 1.234)),
            (6, ("", "2020-02-29 00:00:00", 2.0)),
            (7, ("", "2020-03-01 00:00:00", 0.1)),
        ],
        "Notas": [(1, ("007",))],
    }


def test_a_study_finds_the_table_under_the_title_of_an_ods_sheet(tmp_path):
    headings = ods_cell("string", "chainage (m)") + ods_cell("string", "elevation (m)")
    points = (
        "".join(ods_cell("float", "", f'office:value="{one}"') for one in point)
        for point in ((0, 100), (250, 150), (500, 200))
    )
    path = write_ods(tmp_path / "a.ods", ods_cell("string", "Our river"), headings, *points)
    asked = {"PROFILE": str(path), "MIN_POWER": 5, "RIVER_FLOW": 70}
    assert assert_same_results("penstocklayout", tmp_path, **asked)["POWER"] == pytest.approx(5)
