"""A fleet's plan, on one page."""

import numpy as np

from econlife.defaults import DISCOUNT_RATE
from econlife.display.figures import Chart, chart, short, styled
from econlife.display.first_page import (
    CHART_HEIGHT,
    DEFAULT,
    GIVEN,
    LONGEST_NAME,
    NO_TURN,
    READ,
    Assumption,
    Figures,
    FirstPage,
    in_money,
)
from econlife.display.rounding import roughly, rounded_parts, step_for
from econlife.display.text import SKY, about, count, number, percent
from econlife.errors import Caution
from econlife.fleet.costs.steps import FleetCosts
from econlife.fleet.plan import past, words
from econlife.fleet.plan.charts import name_years
from econlife.fleet.plan.lives import KIND, POLICY
from econlife.fleet.plan.planner import BudgetPlan
from econlife.fleet.plan.reserve import Reserve
from econlife.fleet.plan.tables import past_table
from econlife.fleet.plan.totals import schedule_of

# These were set by judgement.
MOST_LISTED = 6  # lines in the first year's list
DECISIVE_SHARE = 0.1  # A doubt matters once it reaches this share of the fleet's price.
MOST_NEED_SHOWN = 2.5  # times the budget; a larger need is written out, so that the bars stay readable
LABELLED_YEARS = 12  # Up to this horizon, each bar has its count of machines.


def _first_years_list(plan: BudgetPlan, currency: str) -> Figures:
    """By machine if they are few, or else by class."""
    rows = (
        schedule_of(plan.options, plan.best.plans)
        .query("year == 1")
        .sort_values("price", ascending=False, kind="stable")
    )
    title = in_money(f"To replace in {words.year_name(plan.options.fleet, 0)}", currency)
    if rows.empty:
        return Figures(title, [], [["No machine"]])
    if len(rows) <= MOST_LISTED:
        headings = ["Machine", "Age", "Price"]
        lines = [(short(row.asset, 32), f"{row.age_years:.0f}", row.price) for row in rows.itertuples()]
        machines = ""
    else:
        headings = ["Class", "Machines", "Price"]
        classes = (
            rows.groupby("class")
            .price.agg(["size", "sum"])
            .sort_values("sum", ascending=False, kind="stable")
        )
        listed = classes if len(classes) <= MOST_LISTED else classes.head(MOST_LISTED - 1)
        lines = [(short(name, 32), f"{size:,}", price) for name, size, price in listed.itertuples()]
        if len(rest := classes.iloc[len(listed) :]):
            lines.append((f"{len(rest):,} other classes", f"{rest['size'].sum():,}", rest["sum"].sum()))
        machines = f"{len(rows):,}"
    prices = rounded_parts([price for *_, price in lines], step_for(rows.price.sum() / len(lines), 0))
    shown = [(name, figure, number(price)) for (name, figure, _), price in zip(lines, prices, strict=True)]
    return Figures(title, headings, [*shown, ("In all", machines, number(sum(prices)))], totals=[len(shown)])


def _beside_the_past(beside: past.PastAndPlan, currency: str) -> Figures:
    table = past_table(beside, currency)
    rows = [(label.replace("Mean", "Average"), *figures) for label, *figures in table.frame.to_numpy()]
    return Figures(table.title, list(table.frame.columns), rows)


@styled
def _money_chart(plan: BudgetPlan, currency: str) -> Chart:
    title = "Purchases by year, against the budget" if plan.has_budget else "Purchases by year"
    figure, axes = chart(title, "Budget year", in_money("Purchases", currency), CHART_HEIGHT)
    rows = plan.by_year
    years = np.arange(len(rows))
    bars = axes.bar(years, rows.spend, 0.7, color=SKY, label="Purchases, with\nthe count of machines")
    if len(rows) <= LABELLED_YEARS:
        counts = [f"{machines:,}" if machines else "" for machines in rows.replacements]
        axes.bar_label(bars, counts, label_type="center", fontsize=8)
    line = plan.budget if plan.has_budget else np.full(len(years), plan.level_budget)
    label = "Budget" if plan.has_budget else "A level budget\nthat would do"
    axes.hlines(line, years - 0.5, years + 0.5, color="black", ls="--", lw=1.5, label=label)
    tallest = max(line.max(), rows.spend.max())
    shown_need = rows.need.clip(upper=MOST_NEED_SHOWN * tallest)
    if plan.has_budget:
        axes.plot(years, shown_need, "D", color="black", mfc="white", ms=5, label="Need, with no limit")
        for year in years[rows.need > shown_need]:
            label = f"  ↑ {number(roughly(rows.need[year]))}"
            axes.annotate(label, (year, shown_need[year]), va="center", fontsize=8)
    axes.set_ylim(0, 1.1 * max(tallest, shown_need.max()) or 1)
    axes.grid(axis="x", visible=False)
    name_years(axes, plan.options.fleet, len(rows), 10 if plan.options.fleet.start.month == 1 else 5)
    return figure.with_legend_beside()


def _lives(plan: BudgetPlan) -> list[Assumption]:
    """A line for each source from which lives come."""
    options = plan.options
    assets = options.assets
    sources = assets.evidence.map({POLICY: GIVEN, KIND: DEFAULT}).fillna(READ)
    class_lives = {name: basis.life_years for name, basis in options.fleet.bases.items()}
    lives = assets.policy_life.where(options.by_life, assets["class"].map(class_lives))
    is_just_due = options.unlimited[:, 0] & ~options.overdue
    listed = []
    for source, own in lives.groupby(sources):
        shortest, longest = round(own.min()), round(own.max())
        years = count(shortest, "year") if shortest == longest else f"{shortest} to {longest} years"
        spared = int(is_just_due[sources == source].sum())
        turns = (
            f"A year more puts off about {count(spared, 'purchase')}"
            if spared
            else "A year more moves only later purchases"
        )
        listed.append(Assumption(f"Life of {count(len(own), 'machine')}", years, str(source), turns))
    return listed


def _assumptions(plan: BudgetPlan, currency: str) -> list[Assumption]:
    options = plan.options
    fleet = options.fleet
    budget = "No limit"
    prices_turn = "Spending moves in step"
    if plan.has_budget:
        lowest, highest = (about(amount, currency) for amount in (plan.budget.min(), plan.budget.max()))
        budget = f"{lowest} a year" if lowest == highest else f"{lowest} to {highest}"
        spend = plan.by_year.spend.to_numpy()
        if spend.any():
            room = (plan.budget[spend > 0] / spend[spend > 0]).min() - 1
            prices_turn = (
                f"{percent(room, 0)} dearer breaks the budget"
                if room >= 0.005
                else "Any rise breaks the budget"
            )
    by_costs = int(options.by_costs.sum())
    rate = fleet.discount_rate
    return [
        Assumption(
            "Budget",
            budget,
            GIVEN if plan.has_budget else DEFAULT,
            f"Under {about(plan.level_budget, currency)} a year leaves a backlog"
            if plan.level_budget
            else NO_TURN,
            "budget",
        ),
        *_lives(plan),
        Assumption(
            "Price of the whole fleet, new",
            about(options.assets.price.sum(), currency),
            READ if options.assets.registered_price.notna().any() else GIVEN,
            prices_turn,
        ),
        Assumption(
            "Discount rate, above inflation",
            f"{percent(rate)} a year",
            DEFAULT if rate == DISCOUNT_RATE else GIVEN,
            f"A higher one lengthens {by_costs:,} machines' lives" if by_costs else "It sets no life here",
            "discount_rate",
        ),
    ]


def _reserve_words(reserve: Reserve, currency: str) -> str:
    if not reserve.is_set_by_early_purchases:
        return f"A reserve needs {about(reserve.payment, currency)} a year to pay for the plan."
    return (
        f"A reserve needs {about(reserve.catch_up, currency)} to catch up, "
        f"and {about(reserve.steady_payment, currency)} a year."
    )


def _reason(plan: BudgetPlan, reserve: Reserve, currency: str) -> str:
    overdue = int(plan.options.overdue.sum())
    said = [f"Overdue now: {count(overdue, 'machine')}." if overdue else "No machine is overdue."]
    if plan.has_budget and (waiting := int(plan.by_year.left_waiting.iloc[-1])):
        last_year = words.year_name(plan.options.fleet, plan.options.horizon - 1)
        said.append(f"On this budget, {count(waiting, 'due machine')} will still wait in {last_year}.")
    if reserve.payment:
        said.append(_reserve_words(reserve, currency))
    return " ".join([*said, words.evidence(plan.options)])


def first_page(
    plan: BudgetPlan, costs: FleetCosts, beside: past.PastAndPlan, reserve: Reserve, cautions: list[str]
) -> FirstPage:
    options = plan.options
    currency = costs.currency
    today = options.fleet.costs.today
    first_year = plan.by_year.iloc[0]
    fleet_price = float(options.assets.price.sum())
    departures = [Caution(sentence, np.inf) for sentence in past.departures(plan, beside)[:1]]
    file_name = short(costs._files[0].name, LONGEST_NAME)
    return FirstPage(
        subject=f"{count(len(options.assets), 'machine')} in {file_name}",
        as_of=f"as of {today.day} {today:%B %Y}",
        advice=words.sentence(plan, plan.best.plans, currency, about),
        reason=_reason(plan, reserve, currency),
        stake=f"{about(first_year.spend, currency)} of purchases in {words.year_name(options.fleet, 0)}",
        needs_decision=bool(first_year.replacements),
        currency=currency,
        figures=[_first_years_list(plan, currency), _beside_the_past(beside, currency)],
        chart=_money_chart(plan, currency),
        assumptions=_assumptions(plan, currency),
        cautions=[*cautions, *departures],
        decisive=DECISIVE_SHARE * fleet_price,
        turning_heading="What would change the plan",
    )
