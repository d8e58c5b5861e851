"""The parameters of the cash flow: income, running costs, debt and tax."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from ...hydrodesign_plugin.i18n import tr
from ...hydrodesign_plugin.plant.finance import Terms
from ..common import parameters
from ..common.job import Job


class _Kind(NamedTuple):
    scale: float  # from the dialog's unit to the engine's
    low: float
    high: float
    whole: bool = False


_MONEY, _PERCENT, _DRIFT = _Kind(1, 0, 1e12), _Kind(0.01, 0, 100), _Kind(0.01, -20, 100)
_YEARS, _YEARS_OR_NONE = _Kind(1, 1, 100, whole=True), _Kind(1, 0, 100, whole=True)

# Each parameter is named after its field of `Terms`, which holds the default.
_MAIN = (
    (
        "TARIFF",
        _MONEY,
        tr("Value of a MWh"),
        tr(
            "The tariff, or the cost of the energy that it replaces; 0.10 a kWh is 100. Use one "
            "currency throughout."
        ),
    ),
    (
        "DISCOUNT_RATE",
        _PERCENT,
        tr("Discount rate (%)"),
        tr("The return that the owner requires, including inflation if you set any."),
    ),
)
_ADVANCED = (
    ("LIFE", _YEARS, tr("Life (years)"), tr("Of operation, after a year of building.")),
    ("STAFF", _MONEY, tr("Staff, a year"), tr("Wages and other fixed costs.")),
    ("MAINTENANCE", _MONEY, tr("Maintenance, a MWh"), tr("Costs that grow with the energy.")),
    (
        "UPKEEP",
        _PERCENT,
        tr("Upkeep, a year (%)"),
        tr("Of the investment. Set it to 0 if staff and maintenance cover everything."),
    ),
    ("OVERHAUL", _PERCENT, tr("Cost of an overhaul (%)"), tr("Of the equipment.")),
    ("OVERHAUL_YEARS", _YEARS, tr("Years between overhauls"), tr("Counted from the start.")),
    (
        "DEBT",
        _PERCENT,
        tr("Share borrowed (%)"),
        tr("Of the investment. NPV, IRR and payback are those of the owner's own money."),
    ),
    ("INTEREST", _PERCENT, tr("Interest (%)"), tr("A year, on what is still owed.")),
    ("GRACE_YEARS", _YEARS_OR_NONE, tr("Years of grace"), tr("Only interest is paid in them.")),
    (
        "LOAN_YEARS",
        _YEARS,
        tr("Term of the loan (years)"),
        tr("Including the grace. The principal is repaid in equal parts."),
    ),
    ("TAX", _PERCENT, tr("Tax on profit (%)"), tr("Losses are not carried forward.")),
    (
        "HOLIDAY_YEARS",
        _YEARS_OR_NONE,
        tr("Tax holiday (years)"),
        tr("From the first year of operation."),
    ),
    (
        "DEPRECIATION_YEARS",
        _YEARS,
        tr("Depreciation (years)"),
        tr("In a straight line. It affects only the tax."),
    ),
    ("INFLATION", _DRIFT, tr("Inflation of costs (%)"), tr("A year, from the year of building.")),
    ("ESCALATION", _DRIFT, tr("Rise in the tariff (%)"), tr("A year, from the year of building.")),
)


def declare_main() -> Iterator[Any]:
    return (_parameter(*row) for row in _MAIN)


def declare_details() -> Iterator[Any]:
    yield from parameters.advanced(*(_parameter(*row) for row in _ADVANCED))


def read_terms(job: Job) -> Terms:
    values: dict[str, Any] = {}
    for name, kind, *_ in (*_MAIN, *_ADVANCED):
        value = job.number(name, kind.scale)
        values[name.lower()] = int(value) if kind.whole else value
    if 0 < values["tariff"] < 2:
        job.monitor.warn(tr("The value of energy looks like that of a kWh. Give that of a MWh."))
    return Terms(**values)


def _parameter(name: str, kind: _Kind, label: str, help_text: str) -> Any:
    default = getattr(Terms, name.lower())
    default = default if kind.whole else round(default / kind.scale, 9)
    return parameters.number(
        name, label, help_text, default, low=kind.low, high=kind.high, whole=kind.whole
    )
