"""A study's settings. Each states its label, unit, default and range once, for every door.

A setting is declared on a class, and read from an instance of it:

    class PipeSettings(Settings):
        nozzle = optional_number(tr("Nozzle diameter (mm)"), tr("…"), unit=si.MM, maximum=5000)

`settings.nozzle` is then in metres. QGIS calls it NOZZLE, Python `nozzle` and the command
`--nozzle`, and all three take it in millimetres.

A released default never changes, because scripts count on it. Where a better value is known,
`number(…, 90).offering(60)` makes the dialogs begin with that one.

In a study of many features, a number may be a `Formula`: a field, or one of QGIS's expressions.
Only the settings of one case, from `for_feature`, can read it.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, ClassVar, Generic, TypeVar, cast, overload

from ...errors import InputError, SettingError
from ...i18n import numeral, tr
from ...monitor import Monitor
from .door import Door
from .origins import Formula, Origin

T = TypeVar("T")
S = TypeVar("S", bound="Setting[Any]")
Own = TypeVar("Own", bound="Settings")


class VariesByFeatureError(SettingError):
    """A setting that comes from a field was needed where there is no feature."""


class Setting(Generic[T]):
    """One parameter of a study. A subclass says how its value is checked and converted."""

    default: Any = None  # as the user would give it
    offered: Any = None  # what a dialog begins with, if that is not the default
    may_vary = False  # from feature to feature
    left_out: Any = None  # what the workflow gets when there is no value and no default

    def __init__(self, label: str, help_text: str, is_required: bool = False) -> None:
        self.label, self.help, self.is_required = label, help_text, is_required

    def offering(self: S, value: Any) -> S:
        """This setting, for which dialogs offer `value`. A script that omits it is not affected."""
        self.offered = value
        return self

    @property
    def dialog_default(self) -> Any:
        """What a dialog begins with, as the user would give it."""
        return self.default if self.offered is None else self.offered

    def __set_name__(self, owner: type, attribute: str) -> None:
        self.attribute, self.name = attribute, attribute.upper()

    @overload
    def __get__(self: S, settings: None, owner: type) -> S: ...

    @overload
    def __get__(self, settings: Settings, owner: type) -> T: ...

    def __get__(self, settings: Settings | None, owner: type) -> Any:
        if settings is None:
            return self
        value = self.left_out
        if settings.shared and self.name not in settings.own_values:
            value = getattr(settings.shared, self.attribute)
        elif isinstance(given := self.given(settings.door), Formula):
            raise self.varying()
        elif given is not None:
            value, settings.used[self.name] = self.read_among(settings, given)
        vars(settings)[self.attribute] = value  # from now on it is an ordinary attribute
        return value

    def given(self, door: Door) -> Any:
        """What the user gave, or else the default. None if there is neither, and that may be."""
        value = door.value(self.name)
        value = self.default if value is None else value
        if value is None and self.is_required:
            raise self.error(tr("is needed. Give it a value."))
        return value

    def check(self, door: Door) -> None:
        """Refuse what is wrong even if the study has no use for this setting. It opens no file."""
        self.given(door)

    def doubt(self, door: Door) -> str:
        """Why a value that passes `check` may not be what the user meant; else empty."""
        return ""

    def read(self, given: Any, door: Door) -> tuple[Any, str]:
        """The value for the engine, and the way that a report shows it."""
        raise NotImplementedError

    def read_among(self, settings: Settings, given: Any) -> tuple[Any, str]:
        """As `read`, for a setting whose value depends on another."""
        return self.read(given, settings.door)

    def error(self, problem: str) -> SettingError:
        """An error whose message is the label, followed by `problem`."""
        return SettingError(self.label, problem)

    def varying(self) -> VariesByFeatureError:
        return VariesByFeatureError(
            self.label, tr("cannot come from the fields of features here. Give it one value.")
        )


class _DoorWith:
    """A door at which a few settings have other values."""

    def __init__(self, door: Door, values: Mapping[str, Any]) -> None:
        self._door, self._values = door, values

    def value(self, name: str) -> Any:
        return self._values[name] if name in self._values else self._door.value(name)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._door, name)


class Settings:
    """The settings of one run. Each is read when the workflow first uses it.

    So a report lists only those that mattered, and an unused file is never opened.
    """

    CASES: ClassVar[str] = ""  # the setting whose features are cases, if the study has any
    SAME_FOR_ALL: ClassVar[tuple[str, ...]] = ("BAND",)  # needed before the features are read

    def __init__(self, door: Door) -> None:
        self.door = door
        self.used: dict[str, str] = {}  # as shown, by name
        # For one case: the settings of the whole run, and the values that differ from those.
        self.shared: Settings | None = None
        self.own_values: Mapping[str, Any] = {}
        self.origin = Origin()

    @classmethod
    @cache  # QGIS asks for each parameter of each algorithm that it creates
    def declared(cls) -> Mapping[str, Setting[Any]]:
        """Every setting by name, those of the base classes first."""
        found: dict[str, Setting[Any]] = {}
        for base in reversed(cls.__bases__):
            if issubclass(base, Settings):
                found = {**base.declared(), **found}
        found |= {one.name: one for one in vars(cls).values() if isinstance(one, Setting)}
        return {name: getattr(cls, one.attribute) for name, one in found.items()}

    @classmethod
    def offered_values(cls) -> dict[str, Any]:
        """By name, the values that a script must give to get the same answer as the dialog."""
        declared = cls.declared().items()
        return {name: one.offered for name, one in declared if one.offered is not None}

    @classmethod
    def layer_that_may_give(cls, name: str) -> str:
        """The setting whose fields may give this number for each feature; else empty."""
        may_vary = cls.declared()[name].may_vary and name not in cls.SAME_FOR_ALL
        return cls.CASES if may_vary else ""

    def check(self, monitor: Monitor) -> None:
        for name, setting in self.declared().items():
            if not self.varies(setting):
                self._check(setting, monitor)
            elif not self.layer_that_may_give(name):
                raise setting.varying()

    def _check(self, setting: Setting[Any], monitor: Monitor) -> None:
        setting.check(self.door)
        if doubt := setting.doubt(self.door):
            monitor.warn(f"'{setting.label}' {doubt}")

    def varies(self, setting: Setting[Any]) -> bool:
        """Whether each feature has its own value."""
        return isinstance(setting.given(self.door), Formula)

    def for_feature(self: Own, origin: Origin, monitor: Monitor) -> Own:
        """The settings of one case. Those that come from fields are worked out and checked."""
        own = self.with_values({})
        own.origin = origin
        for name, setting in self.declared().items():
            if setting.may_vary and isinstance(formula := setting.given(self.door), Formula):
                self.used[name] = formula.text
                value = formula.value_for(origin, setting.label)
                own = own.with_values({name: value})
                shown = numeral(value, ".10g") if isinstance(value, float) else str(value)
                found = tr("It is {value}, from {formula}.", value=shown, formula=formula.text)
                try:
                    own._check(setting, monitor)
                except SettingError as error:
                    raise InputError(f"{error} {found}") from error
                monitor.info(f"{setting.label}: {found}")
        return own

    def with_values(self: Own, values: Mapping[str, Any]) -> Own:
        """The same, but for these values, which are by name and as the user would give them."""
        own = type(self)(cast(Door, _DoorWith(self.door, values)))
        own.shared, own.own_values, own.origin = self, values, self.origin
        return own

    def text_encoding(self) -> str:
        """The code page that the user gave for the study's text files; else empty."""
        return ""

    def is_given(self, setting: Setting[Any]) -> bool:
        """Whether an optional setting has a value. It is not read, nor listed in the report."""
        return setting.given(self.door) is not None

    def is_any_given(self, *settings: Setting[Any]) -> bool:
        return any(map(self.is_given, settings))

    def listed(self, order: Sequence[str] = ()) -> list[tuple[str, str]]:
        """The label and value of each setting that was used, as declared or in this order."""
        declared = self.declared()
        names = (name for name in order or declared if name in self.used)
        return [(declared[name].label, self.used[name]) for name in names]
