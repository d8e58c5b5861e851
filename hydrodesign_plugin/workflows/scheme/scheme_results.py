"""Everything that a scheme study gives, from its appraisal."""

from __future__ import annotations

from functools import partial
from typing import Any

from ... import si
from ...monitor import Monitor
from ...report.scheme.feasibility import feasibility_report
from ...scheme.appraisal import Appraisal
from ..core.crs import Crs
from ..core.results import Results
from .scheme_layers import scheme_layers
from .scheme_warnings import add_scheme_warnings
from .storage.writing import write_scheme_file
from .terms import TermsSettings


def scheme_results(
    appraisal: Appraisal, settings: TermsSettings, crs: Crs, file_output: str, monitor: Monitor
) -> Results:
    """`file_output` names the output that is the scheme file."""
    add_scheme_warnings(appraisal, monitor)
    layers, figures = scheme_layers(appraisal, crs), _figures(appraisal)
    write = partial(write_scheme_file, appraisal, settings, crs, layers, figures)
    left_out = "VIOLATIONS" if appraisal.alternatives else "ALTERNATIVES"
    return Results(
        layers={name: layer for name, layer in layers.items() if name != left_out},
        figures=figures,
        report=lambda: feasibility_report(appraisal, crs.name),
        files={file_output: write},
        detail=appraisal,
        name=appraisal.name,
    )


def _figures(appraisal: Appraisal) -> dict[str, Any]:
    scheme, service, machines = appraisal.scheme, appraisal.service, appraisal.scheme.machines
    return {
        "COST": scheme.cost,
        "COST_PER_KW": scheme.cost / (scheme.power / si.KW),
        "POWER": scheme.power / si.KW,
        "FLOW": scheme.flow / si.LITRE,
        "GROSS_HEAD": scheme.gross_head,
        "NET_HEAD": scheme.net_head,
        "EFFICIENCY": machines.efficiency / si.PER_CENT,
        "TURBINE": int(machines.kind.turbine),
        "JETS": machines.kind.jets,
        "ENERGY": service.energy / si.MWH,
        "ENERGY_USED": service.energy_used / si.MWH,
        "LEVELISED_COST": service.levelised_cost * si.KWH,
        "GRADE": int(appraisal.grade),
        "PASSES": appraisal.verdict.passes,
        "CURRENCY": scheme.brief.prices.currency,
        "DRY_FLOW": appraisal.regime.dry_flow / si.LITRE,
        "SHORT_MONTHS": len(service.months.short) if service.months else None,
        "HEAD_ERROR": appraisal.head_error,
        "SPEED": machines.speed,
        "RUNNER": machines.runner / si.MM,
        "GENERATOR": machines.generator_rating / si.KW,
        "VOLTAGE_DROP": scheme.line.drop / si.PER_CENT if scheme.line else None,
    }
