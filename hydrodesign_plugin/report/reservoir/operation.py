"""The report of a reservoir's run."""

from __future__ import annotations

from collections.abc import Iterator

from ... import si
from ...i18n import numeral, tr
from ...reservoir.deficit_criteria import DeficitCriterion, deficit_criteria
from ...reservoir.ensemble import Ensemble
from ...reservoir.optimal.foresight import Foresight
from ...reservoir.performance import firm_power, reliability, water_use
from ...reservoir.policies import OperatingPlan, Policy
from ...reservoir.simulation import ReservoirRun
from ..axes import ESTIMATE, energy_scale, flow_scale, percent, power_scale
from ..page import OF_THE_PRICES, Block, Heading, Listing, Report
from .ledger import ledger_blocks, year_blocks
from .operation_plots import ensemble_picture, run_picture
from .rule import rule_blocks


def operation_report(
    run: ReservoirRun, plan: OperatingPlan, ensemble: Ensemble | None, foresight: Foresight | None
) -> Report:
    energy, measures = energy_scale(run.annual_energy), reliability(run)
    criteria = deficit_criteria(run.timeline, run.demand.amounts, run.shortfall)
    figures = [
        (tr("Firm energy per year"), energy(run.annual_firm)),
        (tr("Secondary"), energy(run.annual_secondary)),
        (tr("Total"), energy(run.annual_energy)),
    ]
    if run.demand.amounts.any():
        share, steps = measures.by_occurrence, run.timeline.step.plural
        figures.append(
            (tr("Demand met in full"), tr("{share:.1%} of {steps}", share=share, steps=steps))
        )
    if run.plant.is_limited:
        figures.append((tr("Plant factor"), numeral(run.plant_factor, ".2f")))
    if plan.reliability:
        power = firm_power(run, plan.reliability)
        label = tr("Firm power at {share:.4g}%", share=plan.reliability / si.PER_CENT)
        figures.append((label, power_scale(power)(power)))
    if plan.prices:
        figures.append((tr("Revenue per year"), numeral(run.annual_revenue(plan.prices), ESTIMATE)))
    if foresight:
        revenue = foresight.revenue  # with prices, it is what the rule seeks
        bound = energy(foresight.energy) if revenue is None else numeral(revenue, ESTIMATE)
        figures.append((tr("Bound with foresight"), bound))
    return Report(
        tr("Reservoir operation"),
        " ".join(_summary_sentences(run, plan, criteria)),
        figures,
        [
            run_picture(run),
            *(rule_blocks(run, run.rule, foresight) if run.rule else ()),
            *_reliability_blocks(run),
            *_criteria_blocks(criteria),
            *(_ensemble_blocks(run, ensemble) if ensemble else ()),
            *ledger_blocks(run),
            *year_blocks(run),
        ],
        currency=OF_THE_PRICES if plan.prices else "",
    )


def _describe_demand(run: ReservoirRun, policy: Policy) -> str:
    mean, monthly = run.mean_demand, run.monthly_demand
    if policy.has_firm_target:
        return tr(
            "The firm target is {energy} per month, a mean of {power}.",
            energy=energy_scale(monthly)(monthly),
            power=power_scale(mean)(mean),
        )
    if policy is Policy.CONSTANT_POWER:
        return tr("The demand is a steady {power}.", power=power_scale(mean)(mean))
    flow = flow_scale(mean)(mean)
    if policy is Policy.CONSTANT_RELEASE:
        return tr("The demand is a steady {flow}.", flow=flow)
    return tr("The demand follows a schedule, with a mean of {flow}.", flow=flow)


def _summary_sentences(
    run: ReservoirRun, plan: OperatingPlan, criteria: list[DeficitCriterion]
) -> Iterator[str]:
    if run.rule:
        yield (
            tr("The reservoir follows the rule that earns the most revenue.")
            if plan.prices
            else tr("The reservoir follows the rule that gives the most energy.")
        )
    yield _describe_demand(run, plan.policy)
    yield tr(
        "Over {span}, {deficit:.1%} of it is not met.",
        span=run.timeline.span(),
        deficit=run.deficit,
    )
    failed = sum(criterion.passes is False for criterion in criteria)
    tested = sum(criterion.passes is not None for criterion in criteria)
    yield tr(
        "The deficits pass {passed} of {count} criteria.", passed=tested - failed, count=tested
    )
    yield tr(
        "The pool starts at {start:,.2f} m, and moves between {low:,.2f} and {high:,.2f} m, with a "
        "mean of {mean:,.2f} m.",
        start=run.level[0],
        low=run.level.min(),
        high=run.level.max(),
        mean=run.mean_level,
    )
    if run.plant.is_limited:
        yield tr(
            "The turbines take up to {flow}, at a design head of {head:,.1f} m.",
            flow=flow_scale(run.plant.design_flow)(run.plant.design_flow),
            head=run.plant.design_head,
        )


def _reliability_blocks(run: ReservoirRun) -> Iterator[Block]:
    measures, use = reliability(run), water_use(run)
    rows = [
        (
            tr("Reliability by occurrence"),
            measures.by_occurrence,
            tr("Steps with the demand met in full"),
        ),
        (tr("Reliability by duration"), measures.by_duration, tr("Time with the demand met")),
        (tr("Reliability by volume"), measures.by_volume, tr("Share of the demand delivered")),
        (
            tr("Resilience"),
            measures.resilience,
            tr("Chance that a failed step is followed by a good one"),
        ),
        (
            tr("Vulnerability"),
            measures.vulnerability,
            tr("Worst deficit of a typical spell of failure"),
        ),
        (
            tr("Theoretical use"),
            use.theoretical_use,
            tr("Water demanded, as a share of the inflow"),
        ),
        (
            tr("Real use"),
            use.real_use,
            tr("Water delivered for the demand, as a share of the inflow"),
        ),
        (tr("Spills"), use.spills, tr("As a share of the inflow")),
        (tr("Net evaporation"), use.evaporation, tr("As a share of the inflow")),
        (tr("Deficits"), use.deficit, tr("Water missing, as a share of the water demanded")),
    ]
    yield Heading(tr("Reliability and use of the water"))
    yield Listing([(tr("Measure"), None), (tr("Value"), ".1%"), (tr("Meaning"), None)], rows)


def _criteria_blocks(criteria: list[DeficitCriterion]) -> Iterator[Block]:
    yield Heading(tr("Deficit criteria"))
    yield tr("The limits of Mexican practice (Huerta Loera 2010, section 4.11).")
    yield Listing(
        [(tr("Criterion"), None), (tr("Found"), ".0f"), (tr("Limit"), ".0f"), (tr("Result"), None)],
        [_criterion_row(criterion) for criterion in criteria],
    )


def _criterion_row(criterion: DeficitCriterion) -> tuple[object, ...]:
    verdict = {True: tr("Pass"), False: tr("FAIL"), None: tr("Cannot be told")}[criterion.passes]
    if criterion.is_share:
        return criterion.name, percent(criterion.value), numeral(criterion.limit, ".0%"), verdict
    return criterion.name, criterion.value, criterion.limit, verdict


def _ensemble_blocks(run: ReservoirRun, ensemble: Ensemble) -> Iterator[Block]:
    energy = energy_scale(run.annual_energy)
    yield Heading(tr("On synthetic records"))
    yield tr(
        "The same demand was run on {count:,} records as likely as the real one. Nine in ten give "
        "at least {firm} of firm energy per year and {total} in all, with a deficit of "
        "{deficit:.1%} or less.",
        count=len(ensemble.firm),
        firm=energy(ensemble.firm_p90),
        total=energy(ensemble.total_p90),
        deficit=ensemble.deficit_p90,
    )
    yield ensemble_picture(run, ensemble)
