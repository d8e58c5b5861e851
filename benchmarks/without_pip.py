"""A workbook through GDAL against openpyxl, and a LAS file with no package against laspy."""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path

import numpy as np
import laspy
import openpyxl
from harness import header, row, timed

from hydrodesign.hydrodesign_plugin.monitor import Monitor
from hydrodesign.hydrodesign_plugin.tables.formats.reader import read_tables
from hydrodesign.hydrodesign_plugin.tables.survey.las import LasFile
from hydrodesign.processing_algorithms.reading.workbooks import read_sheets
from support.terrain import write_las


def workbook(path: Path) -> None:
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for day in np.arange("1970", "2020", dtype="datetime64[D]").tolist():
        sheet.append([day, day.month / 7])
    book.save(path)
    peer, expected = timed(lambda: read_tables(path, Monitor()), 2)
    sys.modules["openpyxl"] = None
    ours, found = timed(lambda: read_tables(path, Monitor(), gdal=read_sheets), 2)
    assert found == expected
    row("50 years of days, XLSX", f"{ours:.2f} s", f"{ours / peer:.1f}")


def cloud(path: Path) -> None:
    write_las(path, *np.random.default_rng(0).uniform(0, 1000, (3, 2_000_000)))
    peer, expected = timed(lambda: laspy.read(path).xyz, 2)
    ours, found = timed(lambda: list(LasFile.open(path, Monitor()).chunks(only_ground=False)), 2)
    assert np.array_equal(np.concatenate(found), expected)
    row("2 million points, LAS", f"{ours:.2f} s", f"{ours / peer:.1f}")


if __name__ == "__main__":
    header("File", "Time", "÷ reading it with the package")
    with tempfile.TemporaryDirectory() as folder:
        workbook(Path(folder, "flows.xlsx"))
        cloud(Path(folder, "cloud.las"))
