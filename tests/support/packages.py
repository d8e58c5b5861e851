"""Python without its optional packages, and small wheels for pip to install."""

import sys
import zipfile

OPTIONAL = ("pulp", "highspy", "deap", "openpyxl", "laspy", "lazrs", "totalopenstation")


def block(monkeypatch, *packages):
    """Until the test ends, importing them fails as if they were not installed."""
    for name in [*packages, *(one for one in sys.modules if one.split(".")[0] in packages)]:
        monkeypatch.setitem(sys.modules, name, None)


def write_wheel(folder, name, version="1.0", needs=(), code="", tag="py3-none-any"):
    info = f"{name}-{version}.dist-info"
    requirements = "".join(f"Requires-Dist: {one}\n" for one in needs)
    files = {
        f"{name}/__init__.py": f"__version__ = '{version}'\n{code}",
        f"{name}/tools.py": "",
        f"{info}/METADATA": (
            f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n{requirements}"
        ),
        f"{info}/WHEEL": f"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: {tag}\n",
    }
    folder.mkdir(exist_ok=True)
    with zipfile.ZipFile(folder / f"{name}-{version}-{tag}.whl", "w") as wheel:
        for path, text in files.items():
            wheel.writestr(path, text)
        wheel.writestr(f"{info}/RECORD", "".join(f"{path},,\n" for path in files))
    return folder
