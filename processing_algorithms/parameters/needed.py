"""Labels that do not say "[optional]" of what a user must fill in.

QGIS must take a parameter as optional if another may stand in for it, or it could not be left
empty. Such a parameter keeps QGIS's own widget, in every dialog, and only its label changes.
"""

from __future__ import annotations

from typing import Any

from qgis.PyQt import sip

from ...hydrodesign_plugin.i18n import tr

_WIDGET = "widget_wrapper"  # QGIS's key in a parameter's metadata
_IN_PLACE_OF = "in_place_of"


def show_as_needed(parameter: Any, in_place_of: str = "") -> None:
    """`in_place_of` is the label of the parameter for which it may stand in."""
    metadata = parameter.metadata()
    widget = {**metadata.get(_WIDGET, {}), "class": f"{__name__}.{Relabelled.__name__}"}
    parameter.setMetadata({**metadata, _WIDGET: widget, _IN_PLACE_OF: in_place_of})


def is_shown_as_needed(parameter: Any) -> bool:
    return _IN_PLACE_OF in parameter.metadata()


def plain_widget(parameter: Any) -> dict[str, Any]:
    """The metadata for QGIS's own widget and label."""
    widget = parameter.metadata().get(_WIDGET, {})
    return {_WIDGET: {key: value for key, value in widget.items() if key != "class"}}


class Relabelled:
    """QGIS calls this class to get a parameter's widget."""

    def __new__(cls, parameter: Any, dialog: Any, row: int, column: int, **_: Any) -> Any:
        from processing.gui.wrappers import WidgetWrapperFactory  # qgis_process has no widgets

        metadata = parameter.metadata()
        parameter.setMetadata(plain_widget(parameter))
        wrapper = WidgetWrapperFactory.create_wrapper(parameter, dialog, row, column)
        parameter.setMetadata(metadata)
        # The designer's widget has the second method, and a batch has no labels.
        if label := (getattr(wrapper, "createWrappedLabel", None) or wrapper.createLabel)():
            text = parameter.description()
            if other := metadata[_IN_PLACE_OF]:
                text = tr("{label} [in place of: {other}]", label=text, other=other)
            label.setText(text)
            label.setWordWrap(True)  # or a long one would widen the whole form
            sip.transferto(label, None)  # the wrapper keeps it until the dialog asks for it
        return wrapper
