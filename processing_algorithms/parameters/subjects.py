"""The subjects by which a dialog's advanced parameters are ordered and labelled.

QGIS has no headings among parameters, so each label begins with its subject. Errors and reports
use the setting's own label, which has none.
"""

from __future__ import annotations

from ...hydrodesign_plugin.i18n import tr

SITE, RULES, FLOW, DEMAND = tr("Site"), tr("Rules"), tr("Flow"), tr("Demand")
WORKS, PIPE, LOSSES, EQUIPMENT = tr("Works"), tr("Pipe"), tr("Losses"), tr("Equipment")
DAM, SPILLWAY, SEDIMENT = tr("Dam"), tr("Spillway"), tr("Sediment")
RESERVOIR, POOLS, OPERATION = tr("Reservoir"), tr("Pools"), tr("Operation")
PRICES, RUNNING, FINANCE, LOAN = tr("Prices"), tr("Running costs"), tr("Finance"), tr("Loan")
METHOD, SEARCH, GENETIC = tr("Method"), tr("Search"), tr("Genetic search")
GAUGES, SYNTHETIC = tr("Gauges"), tr("Synthetic flows")
SURVEY, GROUND_FILTER, DEM = tr("Survey"), tr("Ground filter"), tr("DEM")
RECORD, TABLES, FEATURES = tr("Record"), tr("Tables"), tr("Many features")


def about(subject: str, *names: str) -> dict[str, str]:
    """The subject of each of these parameters. A text may hold several names."""
    return dict.fromkeys(" ".join(names).split(), subject)


def with_subject(label: str, subject: str) -> str:
    """A label that names a subject of its own is left as it is.

    >>> with_subject("Highest support (m)", "Rules"), with_subject("MIP region", "Flow")
    ('Rules: highest support (m)', 'Flow: MIP region')
    """
    if ": " in label:
        return label
    is_acronym = label[1].isupper()
    return f"{subject}: {label if is_acronym else label[0].lower() + label[1:]}"
