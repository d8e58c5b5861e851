"""Errors meant for users: each message names the cause and the remedy."""

from __future__ import annotations

import importlib
from types import ModuleType

from .i18n import tr
from .installation import how_to_install


class HydroDesignError(Exception):
    """Base of every error that is shown without a traceback."""


class InputError(HydroDesignError):
    """The data or a setting cannot be used."""


class SettingError(InputError):
    """One setting cannot be used. The message is its label, followed by the problem."""

    def __init__(self, label: str, problem: str) -> None:
        super().__init__(label, problem)

    def __str__(self) -> str:
        label, problem = self.args
        return f"'{label}' {problem}"


class NoLayoutError(HydroDesignError):
    """The input is sound, but no layout meets the limits."""


class MissingPackageError(HydroDesignError):
    """An optional package is not installed."""


class CancelledError(HydroDesignError):
    """The user stopped the work."""


def can_import(*modules: str) -> bool:
    try:
        for module in modules:
            importlib.import_module(module)
    except Exception:  # one built for another NumPy fails in many ways
        return False
    return True


def require(package: str, purpose: str, otherwise: str, module: str = "") -> ModuleType:
    """Import an optional package, or say how to install it and what to do without it."""
    try:
        return importlib.import_module(module or package)
    except ImportError as error:
        raise MissingPackageError(
            tr(
                "{purpose} needs the Python package '{package}', which could not be loaded "
                "({error}). Without it, {otherwise}. {how}",
                purpose=purpose,
                package=package,
                error=error,
                how=how_to_install([package]),
                otherwise=otherwise,
            )
        ) from error
