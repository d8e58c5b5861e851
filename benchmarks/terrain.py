"""Storage curves against QGIS's own volumes, a large cloud, and a DEM too large for memory."""

from __future__ import annotations

import tempfile
from pathlib import Path

import laspy
import numpy as np
from harness import DATA, header, in_fresh_process, line_file, row, timed, timed_algorithm
from osgeo import gdal

from support.gis import EAST, NORTH, UTM, at, click, valley, write_dem


def curve(folder: Path) -> None:
    dem, source = str(folder / "dem.tif"), str(DATA / "dem" / "bigtujunga_srtm30_utm11.tif")
    gdal.Warp(dem, source, xRes=10, yRes=10, resampleAlg="bilinear", outputType=gdal.GDT_Float32)
    dam = line_file(folder / "dam.gpkg", "EPSG:32611", (390_150, 3_795_750), (391_300, 3_794_400))
    asked = {"DEM": dem, "DAM": dam, "MIN_LEVEL": 650, "MAX_LEVEL": 749.5, "STEP": 0.5}
    ours, results = timed_algorithm("storagecurve", asked, 2)
    assert results["TOP_LEVEL"] == 749.5
    levels = (650 + 0.5 * np.arange(200)).tolist()
    peer = sum(
        timed_algorithm(
            "native:rastersurfacevolume", {"INPUT": dem, "BAND": 1, "LEVEL": z, "METHOD": 1}
        )[0]
        for z in levels
    )
    header("200 levels, 6.9 million cells", "200 runs of Raster surface volume", "Times faster")
    row(f"{ours:.2f} s", f"{peer:.1f} s", f"{peer / ours:.1f}")


def cloud(folder: Path) -> None:
    random, path = np.random.default_rng(0), str(folder / "cloud.laz")
    x, y = random.uniform(0, 1000, (2, 10_000_000))
    trees = (np.hypot(x % 23 - 11, y % 29 - 14) < 4) * random.uniform(3, 12, x.size)
    las = laspy.create(point_format=0, file_version="1.2")
    las.header.offsets, las.header.scales = [EAST, NORTH, 0], [0.001] * 3
    las.x, las.y, las.z = x + EAST, y + NORTH, 500 + 30 * np.sin(x / 90) * np.cos(y / 130) + trees
    las.write(path)
    reading = timed(lambda: len(laspy.read(path).points), 2)[0]
    header("10 million points", "Time", "÷ reading it with laspy", "Memory")
    for name, options in (
        ("default cells", {}),
        ("1 m cells", {"CELL_SIZE": 1}),
        ("ground filter", {"GROUND_FILTER": True}),
    ):
        (seconds, _), memory = in_fresh_process(
            timed_algorithm, "surveytodem", {"FILE": path, "CRS": UTM, **options}
        )
        row(name, f"{seconds:.1f} s", f"{seconds / reading:.0f}", f"{memory:.0f} MB")


def huge(folder: Path) -> None:
    """A small valley in a 40,000 × 40,000 mosaic, beside the same valley alone."""
    small, large = (
        write_dem(folder / "small.tif", valley(rows=1500, columns=1501)),
        str(folder / "huge.vrt"),
    )
    gdal.BuildVRT(
        large,
        [small],
        outputBounds=(EAST - 2e5, NORTH - 2e5, EAST + 2e5, NORTH + 2e5),
        VRTNodata=-9999,
    ).FlushCache()
    dam = line_file(folder / "wall.gpkg", UTM, at(730, 800), at(770, 800))
    header("40,000 × 40,000 cells", "Time", "Memory", "÷ memory on 1,500 × 1,500")
    for algorithm, asked in (
        ("riverprofile", {"START": click(at(750, 700)), "END": click(at(750, 800))}),
        ("storagecurve", {"DAM": dam}),
    ):
        ((seconds, _), memory), (_, least) = (
            in_fresh_process(timed_algorithm, algorithm, {"DEM": dem, **asked})
            for dem in (large, small)
        )
        row(algorithm, f"{seconds:.1f} s", f"{memory:.0f} MB", f"{memory / least:.2f}")


if __name__ == "__main__":
    for benchmark in (curve, cloud, huge):
        with tempfile.TemporaryDirectory() as scratch:
            benchmark(Path(scratch))
