"""QGIS's parameter for each kind of setting and output that a study declares."""

from __future__ import annotations

import os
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
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProcessingParameterPoint,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
    QgsPropertyDefinition,
)

from ...hydrodesign_plugin.i18n import tr
from ...hydrodesign_plugin.workflows.core import inputs, outputs, values
from ...hydrodesign_plugin.workflows.core.outputs import Geometry
from ...hydrodesign_plugin.workflows.core.settings import Setting
from .subjects import with_subject

_PLAIN_LABEL = "plain_label"  # in a parameter's metadata
_SOURCE_TYPES = {
    Geometry.NONE: QgsProcessing.SourceType.TypeVector,
    Geometry.POINT: QgsProcessing.SourceType.TypeVectorPoint,
    Geometry.POINT_Z: QgsProcessing.SourceType.TypeVectorPoint,
    Geometry.LINE: QgsProcessing.SourceType.TypeVectorLine,
    Geometry.LINE_Z: QgsProcessing.SourceType.TypeVectorLine,
    Geometry.POLYGON: QgsProcessing.SourceType.TypeVectorPolygon,
}
_PLAIN_PARAMETERS = {
    values.Text: QgsProcessingParameterString,
    values.NumberList: QgsProcessingParameterString,
    inputs.RasterInput: QgsProcessingParameterRasterLayer,
    inputs.FileInput: QgsProcessingParameterFile,
    inputs.PointInput: QgsProcessingParameterPoint,
    inputs.CrsInput: QgsProcessingParameterCrs,
}
_FIGURES = {str: QgsProcessingOutputString, bool: QgsProcessingOutputBoolean}


class _TableParameter(QgsProcessingParameterFeatureSource):
    """Also accepts a file that QGIS cannot open, which our own reader then reads or explains."""

    def checkValueIsAcceptable(self, value: Any, context: Any = None) -> bool:
        if isinstance(value, str) and os.path.isfile(value.split("|")[0]):
            return True
        return super().checkValueIsAcceptable(value, context)

    def createFileFilter(self) -> str:
        return tr("All files") + " (*.*)"


class _RasterListParameter(QgsProcessingParameterMultipleLayers):
    """Accepts any list, so that our own message says which of its rasters does not open."""

    def checkValueIsAcceptable(self, value: Any, context: Any = None) -> bool:
        return isinstance(value, list) or super().checkValueIsAcceptable(value, context)


def parameter_for(setting: Setting[Any], cases: str = "") -> Any:
    """`cases` names the layer whose fields may give a number."""
    parameter = _parameter(setting)
    if cases and isinstance(setting, values.Number):
        template = QgsPropertyDefinition.StandardPropertyTemplate.Double
        parameter.setIsDynamic(True)
        parameter.setDynamicLayerParameterName(cases)
        parameter.setDynamicPropertyDefinition(
            QgsPropertyDefinition(setting.name, setting.label, template)
        )
    parameter.setHelp(setting.help)
    if setting.offered is not None:
        parameter.setGuiDefaultValueOverride(setting.offered)
    return parameter


def make_advanced(parameter: Any, subject: str) -> None:
    parameter.setMetadata({**parameter.metadata(), _PLAIN_LABEL: parameter.description()})
    parameter.setDescription(with_subject(parameter.description(), subject))
    parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)


def plain_label(parameter: Any) -> str:
    """Without its subject."""
    return parameter.metadata().get(_PLAIN_LABEL, parameter.description())


def _parameter(setting: Setting[Any]) -> Any:
    name, label, default = setting.name, setting.label, setting.default
    optional = default is None and not setting.is_required
    if isinstance(setting, values.Number):
        return _number(setting, optional)
    if isinstance(setting, values.Choice):
        labels = [option.label for option in setting.options]
        return QgsProcessingParameterEnum(name, label, labels, False, default, optional)
    if isinstance(setting, values.Switch):
        return QgsProcessingParameterBoolean(name, label, default)
    if isinstance(setting, inputs.TableInput):
        return _TableParameter(name, label, [_SOURCE_TYPES[Geometry.NONE]], optional=optional)
    if isinstance(setting, inputs.LayerInput):
        types = [_SOURCE_TYPES[geometry] for geometry in setting.geometries]
        return QgsProcessingParameterFeatureSource(name, label, types, optional=optional)
    if isinstance(setting, inputs.RasterList):
        rasters = QgsProcessing.SourceType.TypeRaster
        return _RasterListParameter(name, label, rasters, optional=optional)
    return _PLAIN_PARAMETERS[type(setting)](name, label, optional=optional)


def _number(setting: values.Number[Any], optional: bool) -> Any:
    types = QgsProcessingParameterNumber.Type
    parameter = QgsProcessingParameterNumber(
        setting.name,
        setting.label,
        types.Integer if setting.is_whole else types.Double,
        setting.default,
        optional,
        setting.minimum,
        setting.maximum,
    )
    # QGIS shows six decimals, which only small coefficients need. Three would look like thousands.
    if setting.maximum > 100:
        parameter.setMetadata({"widget_wrapper": {"decimals": 4}})
    return parameter


def figure_for(figure: outputs.FigureOutput) -> Any:
    return _FIGURES.get(figure.type, QgsProcessingOutputNumber)(figure.name, figure.label)


def destination_for(output: outputs.Destination) -> Any:
    name, label = output.name, output.label
    if isinstance(output, outputs.LayerOutput):
        parameter = QgsProcessingParameterFeatureSink(
            name, label, _SOURCE_TYPES[output.geometry], None, True, output.by_default
        )
    elif isinstance(output, outputs.RasterOutput):
        parameter = QgsProcessingParameterRasterDestination(name, label)
    elif isinstance(output, outputs.FolderOutput):
        parameter = QgsProcessingParameterFolderDestination(name, label)
    elif isinstance(output, outputs.FileOutput):
        files = f"{output.format} (*.{output.suffix})"
        parameter = QgsProcessingParameterFileDestination(name, label, files, None, True, True)
    else:
        files = tr("HTML files") + " (*.html)"
        parameter = QgsProcessingParameterFileDestination(name, label, files, None, True, True)
    parameter.setHelp(output.help)
    return parameter
