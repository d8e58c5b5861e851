"""The readers' limits, their progress, and files that are nearly something else."""

import codecs

import pytest
from pytest import approx

from hydrodesign.hydrodesign_plugin.errors import InputError
from hydrodesign.hydrodesign_plugin.monitor import Monitor
from hydrodesign.hydrodesign_plugin.tables.decoding import encoding
from hydrodesign.hydrodesign_plugin.tables.formats.reader import read_tables
from hydrodesign.hydrodesign_plugin.tables.formats.text import read_text, xml_as_utf8
from hydrodesign.hydrodesign_plugin.tables.parsing import columns, entries, table
from hydrodesign.hydrodesign_plugin.tables.parsing.body import find_body
from hydrodesign.hydrodesign_plugin.tables.parsing.headings import Quantity
from hydrodesign.hydrodesign_plugin.tables.plant.durations import find_time_columns
from hydrodesign.hydrodesign_plugin.tables.values import dates
from hydrodesign.hydrodesign_plugin.tables.values.decimal_marks import mark_by_magnitude
from hydrodesign.hydrodesign_plugin.tables.values.numbers import read_number
from hydrodesign.hydrodesign_plugin.units import LENGTH_UNITS, METRE

Z = Quantity("level", ("level z",), LENGTH_UNITS, METRE)


def table_of(text):
    """A slash ends a line."""
    return read_text(text.replace(" / ", "\n").encode(), "a.csv", Monitor())


def test_a_file_that_cannot_be_opened_is_named(tmp_path):
    with pytest.raises(InputError, match=r"Cannot open .*absent\.csv: No such file"):
        read_tables(tmp_path / "absent.csv", Monitor())


def test_a_table_may_be_as_large_as_its_limits():
    table.check_size("a.csv", rows=1_000_000, size=200_000_000)
    table.check_cells("a.csv", 15_000_000)
    with pytest.raises(InputError, match="200 MB"):
        table.check_size("a.csv", size=200_000_001)


def test_a_files_size_in_bytes_is_checked(tmp_path, monkeypatch):
    monkeypatch.setattr(table, "MAX_BYTES", 10)
    (tmp_path / "a.csv").write_bytes(b"1;2\n3;4\n5;6")
    with pytest.raises(InputError, match="over the limit"):
        read_tables(tmp_path / "a.csv", Monitor())


def test_cells_between_commas_count_towards_the_limit(monkeypatch):
    monkeypatch.setattr(table, "MAX_CELLS", 7)
    assert len(table_of("1,5;2,5;3,5 / 4,5;5,5;6,5 / 7,5;8,5;9").rows) == 3
    with pytest.raises(InputError, match="more than 7 values"):
        table_of("1,2,3,4,5 / 1,2,3,4,5")


def test_a_long_table_reports_its_progress():
    seen = []
    monitor = Monitor(on_progress=seen.append)
    body = find_body(read_text(b"\n".join(b"%dm" % n for n in range(8000)), "a.csv", monitor), [Z])
    columns.read_column(body, 0, Z, columns.Overrides(), monitor)
    assert seen == [0.625, 0, 0.625]


def test_a_long_sheet_can_be_cancelled_and_keeps_its_row_numbers(tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    book.active["B1200"] = 0
    book.save(tmp_path / "a.xlsx")
    seen = []
    (sheet,) = read_tables(tmp_path / "a.xlsx", Monitor(on_progress=seen.append))
    assert sheet.rows == [table.Row(1200, ("", 0.0))] and seen == [0]


def test_big_endian_text_with_its_mark():
    for mark, name in ((codecs.BOM_UTF16_BE, "utf-16-be"), (codecs.BOM_UTF32_BE, "utf-32-be")):
        assert encoding.decode(mark + "año;1".encode(name), "a.csv", Monitor()) == "año;1"


def test_windows_text_keeps_its_euro_sign_and_loses_its_padding():
    assert encoding.decode(b"price (\x80);\x0012", "a.csv", Monitor()) == "price (€);12"


def test_text_may_have_a_twentieth_of_control_characters_and_two_more():
    assert len(encoding.decode(b"\x01" * 12 + b"a" * 188, "a.csv", Monitor())) == 200
    with pytest.raises(InputError, match="neither text"):
        encoding.decode(b"\x01" * 13 + b"a" * 187, "a.csv", Monitor())


@pytest.mark.parametrize("declared", ["UTF-16", "no-such-page"])
def test_xml_that_declares_the_wrong_encoding_is_read_by_its_bytes(declared):
    content = f'<?xml version="1.0" encoding="{declared}"?><a>río</a>'.encode()
    assert xml_as_utf8(content, "a", Monitor()).decode().endswith('"UTF-8"?><a>río</a>')


def test_rows_after_a_note_of_two_lines_keep_their_numbers():
    rows = table_of('1;2 / 3;"a / b" / 5;6').rows
    assert [row.number for row in rows] == [1, 2, 4]


def test_a_quotation_that_runs_on_for_ever_is_named_by_its_row():
    table_of(f"1;2 / 3;{'a' * 200_000}")  # which raises csv's limit for the whole process
    with pytest.raises(InputError, match="row 2: a quotation mark"):
        table_of('1;2 / 3;"' + " / ".join(["a" * 1000] * 140))


def test_one_very_long_cell_does_not_decide_the_separator():
    assert table_of('1;2 / 3;"' + "a" * 30_000 + '"').rows[1].cells == ("3", "a" * 30_000)


@pytest.mark.parametrize(
    "text, first",
    [('"Bed level" z / 1 2 / 3 4', ("Bed level", "z")), ("# x z / 1 2 / 3 4", ("#x", "z")),
     ('"a b"   "c" / 1   2 / 3   4', ("a b", "c")), ("1, / 2, / 3,", ("1",))],
)  # fmt: skip
def test_the_cells_of_a_first_row(text, first):
    assert table_of(text).rows[0].cells == first


@pytest.mark.parametrize("filled, numeric", [(2, [0]), (3, [0, 1])])
def test_a_column_is_numeric_if_over_a_third_of_it_is(filled, numeric):
    text = " / ".join(["1;2"] * filled + ["1;a"] * (6 - filled))
    assert find_body(table_of(text), [Z]).numeric == numeric


def test_a_layers_first_row_is_its_header_even_if_it_is_numbers():
    rows = [table.Row(0, ("1990", "name")), table.Row(1, (5.0, "a"))]
    body = find_body(table.Table("layer", rows, has_field_names=True), [Z])
    assert (body.headings, body.rows) == (["1990", "name"], rows[1:])


def test_a_quoted_cell_proves_a_decimal_comma_between_commas():
    body = find_body(table_of('x,z / "1,5",1.097 / "2,5",1.098'), [Z])
    column = columns.read_column(body, 1, Z, columns.Overrides(), Monitor())
    assert column.values == approx([1097, 1098])


def test_negative_neighbours_settle_a_mark_by_their_size():
    assert mark_by_magnitude([read_number(cell) for cell in ("-950", "-1.097")]) == ","


@pytest.mark.parametrize(
    "number, day",
    [(3000, None), (3001, (1908, 3, 19)), (100_000, None), (100_001, (1000, 1, 1)),
     (900_012, (9000, 12, 1)), (900_013, None), (10_000_101, (1000, 1, 1)), (90_001_232, None)],
)  # fmt: skip
def test_the_ranges_of_dates_that_are_numbers(number, day):
    assert dates.read_numeric_date(float(number)) == (day and (day, day))


def test_a_table_with_only_a_total_or_no_known_heading_has_no_entries():
    price = entries.money("price", "price")
    for text in ("name;price / Total;5", "name;mass / A;5"):
        with pytest.raises(table.ColumnsNotFoundError, match="no rows of values under known"):
            entries.read_entries(table_of(text), [], [price], None, Monitor())
    with pytest.raises(table.ColumnsNotFoundError, match="has no rows of values"):
        find_time_columns(table_of("name;z / Total;5"), [Z], columns.Overrides(), None)


def test_a_large_plain_number_is_no_percentage_and_a_numeric_name_is_used():
    count, monitor = entries.plain("count", "count"), Monitor()
    (entry,) = entries.read_entries(
        table_of("name;count [-] / 12;40"), [count], [], None, monitor, [entries.NAME]
    )
    assert (entry.number(count), entry.text(entries.NAME)) == (40, "12")
    assert not any(note.is_warning for note in monitor.notes)
