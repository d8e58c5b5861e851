"""The numbers and units in the plant's reports, and the data of their plots."""

import numpy as np
import pytest

from support.gis import at, click, run
from support.outputs import estimate
from support.plant_by_hand import (
    CROSS_FLOW,
    KAPLAN,
    QUIET_KW,
    QUIET_MWH,
    STUDIES,
    Page,
    accounts,
    evaluate,
    quiet_kw,
    retscreen,
    saved,
    steps_file,
    years_file,
)

approx = pytest.approx
PRICES = {"EQUIPMENT_PRICE": 800_000, "PRELIMINARY_COST": 60_000, "DEBT": 40}


def books(mwh, **more):
    return accounts(mwh, 800_000, 1_300_000, 40_000, DEBT=40, **more)


@pytest.fixture
def plots(monkeypatch):
    """The axes of every plot by the label of their y axis. Nothing is rendered."""
    found = {}

    def keep(figure, *arguments, **options):
        for axes in figure.axes:
            found.setdefault(axes.get_ylabel(), []).append(axes)

    monkeypatch.setattr("matplotlib.figure.Figure.savefig", keep)
    return found


def line(axes, label):
    """The x and y values of the first line with this label."""
    return next(np.array(one.get_data(), float) for one in axes.lines if one.get_label() == label)


def span(axes, label, axis=1):
    """The ends of a shaded band."""
    patch = next(one for one in axes.patches if one.get_label() == label)
    corners = patch.get_patch_transform().transform(patch.get_path().vertices)
    return corners[:, axis].min(), corners[:, axis].max()


def heights(bars):
    return [bar.get_height() for bar in bars]


def test_the_report_of_a_plant(tmp_path, plots):
    series = steps_file(tmp_path, (0.05, 40, 20), (0.5, 40.2, 30), (3, 40.8, 50))
    offers = saved(tmp_path, "name,price,turbine,design_head_m|Same,800000,,|Low,900000,Pelton,10")
    asked = {"SERIES": series, "LOSS_COEFFICIENT": 0.2, "ADJUSTED_FLOW": 1, "OFFERS": offers}
    evaluate(tmp_path, **asked, **PRICES, REPORT=str(tmp_path / "r.html"))
    page = Page(tmp_path / "r.html")
    mwh = (quiet_kw(1) * 12 * 0.3 + quiet_kw(2) * 24 * 0.5) * 0.36525 * 0.97 * 0.96
    money = books(mwh)
    assert "1 × Cross-flow, designed for 40.00 m of net head and 2 m³/s in all." in page.text
    assert page.figures == {
        "Capacity": f"{QUIET_KW:.1f} kW",
        "Energy per year": f"{mwh:,.1f} MWh",
        "NPV": estimate(money["NPV"]),
        "IRR": f"{money['IRR']:.1f}%",
        "Payback": f"{money['PAYBACK']:.1f} years",
        "Cost of a MWh": f"{money['LEVELISED_COST']:.1f}",
    }
    details = {
        "Net head at which it runs": "34 to 46 m",
        "Flow of one unit": "0.3 to 2 m³/s",
        "Head loss at the design flow": "0.80 m",
        "Turbine efficiency at the design point": "79.0%",
        "Power of the turbines": f"{9.81 * 80 * 0.79:.1f} kW",
        "Plant factor": f"{mwh / QUIET_KW / 8.766:.1%}",
        "Share of the water turbined": f"{(0.15 + 1) / (0.01 + 0.15 + 1.5):.1%}",
        "Mean running time per day": "15.6 h",
        "Loss coefficient k (s²/m⁵)": "0.2",
    }
    assert {name: page.row(name)[0] for name in details} == details
    assert "Runner diameter, roughly" not in page.rows and "needs six whole years" in page.text
    costs = {"Equipment": 8e5, "Civil works": 4e5, "Studies and permits": 6e4, "Total": 1.3e6}
    for name, cost in {**costs, "Working capital": 4e4, "Of which borrowed": 5.2e5}.items():
        assert page.row(name) == [estimate(cost), estimate(cost / QUIET_KW)]
    assert page.row("Assumption") == ["-20%", "-10%", "As given", "+10%", "+20%"]
    tariffs = (80, 90, 100, 110, 120)
    assert page.row("Tariff") == [estimate(books(mwh, TARIFF=one)["NPV"]) for one in tariffs]
    assert dict(zip(page.row("Offer"), page.row("Same"))) == {
        "Turbines": "1 × Cross-flow",
        "Head (m)": "40.00",
        "Flow (m³/s)": "2",
        "kW": f"{QUIET_KW:.1f}",
        "MWh per year": f"{mwh:,.1f}",
        "Investment": "1,300,000",
        "NPV": page.figures["NPV"],
        "IRR": page.figures["IRR"],
    }
    assert page.row("Low")[::7] == ["1 × Pelton (unsuitable)", "none"]

    (flow,), (head,), (power,) = (plots[name] for name in ("Flow (m³/s)", "Head (m)", "Power (kW)"))
    assert line(flow, "Available") == approx(np.array([[0, 50, 80, 100], [3, 3, 1, 0.15]]))
    assert line(flow, "Turbined")[1] == approx([2, 2, 1, 0])
    assert line(head, "Net head")[1] == approx([40, 40, 40, 40 - 0.2 * 0.15**2])
    assert span(head, "Operating band") == approx((34, 46))
    assert line(power, "Delivered")[1] == approx([QUIET_KW, QUIET_KW, 0.97 * quiet_kw(1), 0])
    assert line(power, "Capacity")[1] == approx(QUIET_KW)
    (cash,) = plots["Money, not discounted"]
    assert heights(cash.patches) == approx(money["net"])
    assert line(cash, "Running total") == approx(np.array([range(31), money["cumulative"]]))
    assert "Energy (MWh)" not in plots  # the steps are not in time order


def test_the_plots_of_the_turbine(tmp_path, plots):
    asked = {"TURBINE": KAPLAN, "UNITS": 2, "DESIGN_FLOW": 6, "TARIFF": 0}
    evaluate(tmp_path, **asked, REPORT=str(tmp_path / "r.html"))
    page = Page(tmp_path / "r.html")
    assert page.row("Runner diameter, roughly") == [f"{0.46 * 3**0.473:.3f} m"]
    assert page.row("Flow of one unit") == ["0.75 to 3 m³/s"]
    assert (page.figures["IRR"], page.figures["Payback"]) == ("none", "never")
    (curves,), (chart,) = plots["Turbine efficiency (%)"], plots["Design head (m)"]
    for label, penalty in (("At 40 m", 0), ("At 28 m", 4.5), ("At 48 m", 2)):
        flows, efficiencies = line(curves, label)
        assert flows[[0, -1]] == approx([0.75, 3])
        assert efficiencies == approx(100 * retscreen(KAPLAN, 40, 3, flows) - penalty)
    assert line(chart, "This plant").ravel() == approx([3, 40])
    watts = 10.0 ** np.arange(2, 9)
    assert [np.prod(one.get_data(), axis=0)[0] for one in chart.lines[:7]] == approx(watts / 7848)
    assert [np.prod(text.get_position()) for text in chart.texts] == approx(watts / 7848)
    assert [text.get_text() for text in chart.texts[::3]] == [" 100W", " 100kW", " 100MW"]
    outline = next(one for one in chart.patches if one.get_label() == "Kaplan")
    assert outline.get_xy()[[0, 3, 4, 7]].tolist() == [[0.5, 2], [10, 70], [300, 70], [50, 2]]
    assert outline.get_linewidth() == max(one.get_linewidth() for one in chart.patches)


def test_the_report_of_a_long_record(tmp_path, plots):
    flows = [2, 2, 1, 1, 1, 1, 1, 2]
    series = years_file(tmp_path, flows)
    found = evaluate(tmp_path, SERIES=series, **PRICES, REPORT=str(tmp_path / "r.html"))
    page = Page(tmp_path / "r.html")
    yearly = np.array([quiet_kw(flow) for flow in flows]) * 8.766 * 0.97 * 0.96
    assert "from its year 3, and mean years follow. That spell is one of 4 in" in page.text
    assert f"is about {found['ACID_LIKELIHOOD']:.1f}%" in page.text
    dry = books(yearly.mean(), first_years=yearly[2:7])
    for name, money in (("Mean years", books(yearly.mean())), ("Worst years first", dry)):
        shown = [float(cell.replace(",", "").strip("% years")) for cell in page.row(name)]
        assert shown[:2] == approx([money["energy_mwh"][:6].sum(), money["NPV"]], rel=2e-3)
        assert shown[2:] == approx([money["IRR"], money["PAYBACK"]], abs=0.1)
    (years,), (months,) = plots["Energy (MWh)"], plots["Mean power (kW)"]
    every_year, dry_years = years.containers
    assert heights(every_year) == approx(yearly, rel=3e-3)
    assert heights(dry_years) == approx(yearly[2:7], rel=3e-3)
    assert [bar.get_x() + 0.4 for bar in dry_years] == approx(range(2003, 2008))
    assert line(years, "Mean")[1] == approx(yearly.mean(), rel=1e-3)
    assert heights(months.patches) == approx([yearly.mean() / 8.766] * 12, rel=2e-3)
    (cash,) = plots["Money, not discounted"]
    worst = line(cash, "Running total, worst years first")[1]
    assert worst == approx(dry["cumulative"], abs=6000)


def test_the_months_of_one_year_that_starts_in_july(tmp_path, plots):
    dates = np.arange("2001-07", "2002-07", dtype="M8[M]")
    rows = "|".join(f"{date}-01,{2 if str(date) == '2002-03' else 0},40" for date in dates)
    evaluate(
        tmp_path,
        SERIES=saved(tmp_path, f"date,flow_m3s,head_m|{rows}"),
        REPORT=str(tmp_path / "r.html"),
    )
    bars = plots["Mean power (kW)"][0].patches
    assert heights(bars) == approx([0, 0, QUIET_KW * 0.96] + [0] * 9)
    assert bars[2].get_x() + 0.4 == approx(3)


@pytest.mark.parametrize(
    ("objective", "title", "label"),
    [(0, "the most energy", "Energy (MWh per year)"), (1, "the greatest NPV", "NPV")],
)
def test_the_report_of_an_optimum(tmp_path, plots, objective, title, label):
    asked = {"TURBINE": CROSS_FLOW, "LOSS_PERCENT": 0, "CIVIL_COST": 400_000, **PRICES}
    asked |= {"HEAD_FROM": 35, "HEAD_TO": 45, "FLOW_FROM": 0.5, "FLOW_TO": 3}
    asked |= {"OBJECTIVE": objective, "MAX_UNITS": 1 + objective}
    series = steps_file(tmp_path, (2, 40, 100), (0, 44, 100))
    run("plantoptimization", SERIES=series, **asked, REPORT=str(tmp_path / "r.html"))
    page = Page(tmp_path / "r.html")
    assert f"<h1>Plant with {title}</h1>" in page.text and "Against a design on" in page.text
    assert "Searched: 35 to 45 m, and 0.5 to 3 m³/s." in page.text
    assert page.row("Optimum")[1:5] == ["40.00", "2", f"{QUIET_KW:.1f}", f"{QUIET_MWH / 2:,.1f}"]
    assert page.row("Customary")[1:3] == ["42.00", "1"]
    assert ("1" in page.rows and "2" in page.rows) == (objective == 1)
    scores = plots["Design head (m)"][0]
    assert line(scores, "Optimum").ravel() == approx([2, 40], rel=1e-3)
    assert line(scores, "Customary design, on the means").ravel() == approx([1, 42])
    best = books(QUIET_MWH / 2)["NPV"] if objective else QUIET_MWH / 2
    mesh = scores.collections[0]
    assert label in plots and mesh.get_clim()[1] == approx(best, rel=1e-3)
    values = mesh.get_array().reshape(100, 100)
    row, column = np.unravel_index(values.argmax(), values.shape)
    assert values.max() == approx(best, rel=0.01)
    assert mesh._coordinates[row, column].tolist() == approx([2, 40], rel=0.05)


def test_the_report_of_a_design_head(tmp_path, plots):
    heads = saved(tmp_path, "net_head_m,duration_days|20,80|30,50|36,20|44,40|55,10")
    asked = {"MIN_RATIO": 0.8, "MAX_RATIO": 1.25, "CLASSES": 2}
    run("designhead", HEADS=heads, **asked, REPORT=str(tmp_path / "r.html"))
    page = Page(tmp_path / "r.html")
    assert "from 0.80 to 1.25 times" in page.text and "from 35.20 to 37.50 m" in page.text
    assert page.figures == {
        "Design head": "36.18 m",
        "Mean head": "30.65 m",
        "Head × time captured": "64.9%",
        "Gain over the mean": "+79.3%",
    }
    assert dict(zip(page.row("Method"), page.row("Exact optimum"))) == {
        "Design head (m)": "36.18",
        "Runs from (m)": "28.95",
        "Runs to (m)": "45.23",
        "Σ Hn·Δt (m × days)": "3,980.0",
        "Share of all": "64.9%",
        "Time in the band": "55.0%",
        "Gain over the mean": "+79.3%",
    }
    (histogram,), (durations,) = plots["Net head (m)"], plots[""]
    (bars,) = histogram.containers
    assert [bar.get_width() for bar in bars] == approx([75, 25])
    assert [bar.get_y() + bar.get_height() / 2 for bar in bars] == approx([28.75, 46.25])
    assert np.array(durations.lines[0].get_data()) == approx(
        np.array([[0, 5, 25, 35, 60, 100], [55, 55, 44, 36, 30, 20]])
    )
    assert span(durations, "Operating band of the optimum") == approx(
        (0.8 * 1990 / 55, 1.25 * 1990 / 55)
    )
    assert [one.get_ydata()[0] for one in histogram.lines] == approx([24.52, 38.3125])
    (capture,) = plots["Σ Hn·Δt (m × days)"]
    design_heads, captured = capture.lines[0].get_data()
    assert design_heads[[0, -1]] == approx([16, 68.75])
    assert (design_heads[captured.argmax()], captured.max()) == approx((35.2, 3980))
    assert span(capture, "Optimal interval", axis=0) == approx((35.2, 37.5))
    assert line(capture, "Time-weighted mean").ravel() == approx([30.65, 2220])


def test_a_record_of_years_has_no_plot_of_months(tmp_path, plots):
    series = saved(tmp_path, "year,flow_m3s,head_m|2003,2,40|2004,2,40")
    evaluate(tmp_path, SERIES=series, REPORT=str(tmp_path / "r.html"))
    assert len(plots["Energy (MWh)"][0].patches) == 2 and "Mean power (kW)" not in plots


@pytest.mark.parametrize("algorithm", STUDIES)
def test_the_label_of_the_plant_on_the_map(tmp_path, algorithm):
    place = str(tmp_path / "plant.shp")
    layer = evaluate(tmp_path, algorithm, SITE=click(at(1, 1)), PLANT=place).layer("PLANT")
    assert layer.labeling().settings().fieldName == (
        """format_number("capacity_k", 0) || ' kW, ' || format_number("energy_mwh", 0) || ' MWh'"""
    )


def test_heads_that_are_classes_already_get_bars_that_do_not_overlap(tmp_path, plots):
    heads = saved(tmp_path, "net_head_m,duration_days|10,5|12,9|100,6")
    run("designhead", HEADS=heads, REPORT=str(tmp_path / "r.html"))
    assert heights(plots["Net head (m)"][0].containers[0]) == approx([1.8] * 3)
    assert Page(tmp_path / "r.html").figures["Gain over the mean"] == "the mean captures nothing"
