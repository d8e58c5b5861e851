"""Parameter factories. Each takes help text, so that none is left without it."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingOutputBoolean,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterCrs,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterNumber,
    QgsProcessingParameterPoint,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
)

from ...hydrodesign_plugin.i18n import tr

TABLE = QgsProcessing.SourceType.TypeVector
POINTS = QgsProcessing.SourceType.TypeVectorPoint
LINES = QgsProcessing.SourceType.TypeVectorLine
POLYGONS = QgsProcessing.SourceType.TypeVectorPolygon

FigureOutput, TextOutput, FlagOutput = (
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProcessingOutputBoolean,
)


class _TableSource(QgsProcessingParameterFeatureSource):
    """Also accepts a file that QGIS cannot open, which our own reader then reads or explains."""

    def checkValueIsAcceptable(self, value: Any, context: Any = None) -> bool:
        if isinstance(value, str) and os.path.isfile(value.split("|")[0]):
            return True
        return super().checkValueIsAcceptable(value, context)

    def createFileFilter(self) -> str:
        return tr("All files") + " (*.*)"


def explained(parameter: Any, help_text: str) -> Any:
    parameter.setHelp(help_text)
    return parameter


def advanced(*parameters: Any) -> Sequence[Any]:
    for parameter in parameters:
        parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return parameters


def number(
    name: str,
    label: str,
    help_text: str,
    default: float | None = None,
    *,
    low: float = 0.0,
    high: float = 1e12,
    required: bool = False,
    whole: bool = False,
) -> Any:
    """With no default it is optional, unless `required`."""
    kinds = QgsProcessingParameterNumber.Type
    kind = kinds.Integer if whole else kinds.Double
    is_optional = default is None and not required
    high = min(high, 2**31 - 1) if whole else high
    parameter = QgsProcessingParameterNumber(name, label, kind, default, is_optional, low, high)
    if high > 100:  # QGIS shows six decimals, which only small coefficients need
        parameter.setMetadata({"widget_wrapper": {"decimals": 3}})
    return explained(parameter, help_text)


def choice(name: str, label: str, help_text: str, options: Sequence[str], default: int = 0) -> Any:
    return explained(
        QgsProcessingParameterEnum(name, label, list(options), False, default), help_text
    )


def switch(name: str, label: str, help_text: str, default: bool = False) -> Any:
    return explained(QgsProcessingParameterBoolean(name, label, default), help_text)


def text(name: str, label: str, help_text: str) -> Any:
    return explained(QgsProcessingParameterString(name, label, optional=True), help_text)


def point(name: str, label: str, help_text: str) -> Any:
    return explained(QgsProcessingParameterPoint(name, label, optional=True), help_text)


def raster(name: str, label: str, help_text: str, optional: bool = False) -> Any:
    return explained(QgsProcessingParameterRasterLayer(name, label, optional=optional), help_text)


def file(name: str, label: str, help_text: str, optional: bool = False) -> Any:
    return explained(QgsProcessingParameterFile(name, label, optional=optional), help_text)


def crs(name: str, label: str, help_text: str) -> Any:
    return explained(QgsProcessingParameterCrs(name, label, optional=True), help_text)


def raster_destination(name: str, label: str, help_text: str) -> Any:
    return explained(QgsProcessingParameterRasterDestination(name, label), help_text)


def folder(name: str, label: str, help_text: str) -> Any:
    return explained(QgsProcessingParameterFolderDestination(name, label), help_text)


def excluded_areas() -> Any:
    return features(
        "EXCLUDED",
        tr("Excluded areas"),
        tr("Houses, reserves, or land that may not be crossed."),
        POLYGONS,
        optional=True,
    )


def features(name: str, label: str, help_text: str, *kinds: Any, optional: bool = False) -> Any:
    source = QgsProcessingParameterFeatureSource(name, label, list(kinds), optional=optional)
    return explained(source, help_text)


def table(name: str, label: str, help_text: str, optional: bool = False) -> Any:
    return explained(_TableSource(name, label, [TABLE], optional=optional), help_text)


def sink(name: str, label: str, help_text: str, kind: Any = TABLE, by_default: bool = True) -> Any:
    parameter = QgsProcessingParameterFeatureSink(name, label, kind, None, True, by_default)
    return explained(parameter, help_text)


def report() -> Any:
    files = tr("HTML files") + " (*.html)"
    return explained(
        QgsProcessingParameterFileDestination("REPORT", tr("Report"), files, None, True, True),
        tr("One HTML file with the results, plots, warnings and inputs. It opens offline."),
    )
