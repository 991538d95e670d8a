"""A fleet's plan as a panel shows it, and as results.json records it."""

import numpy as np

from econlife.display.outcome import Control, Outcome, amount
from econlife.fleet.plan import words
from econlife.fleet.plan.planner import BudgetPlan
from econlife.fleet.plan.totals import first_years


def budget_control(typical: float, currency: str) -> Control:
    return amount("budget", f"Capital budget ({currency} a year)", typical, value=typical)


def outcome(plan: BudgetPlan, currency: str, caveat: str, optimal: bool = False) -> Outcome:
    """What the panel shows: first a quick plan that replaces the dearest delays first, then the solver's."""
    options = plan.options
    optimal = optimal or not plan.has_budget
    plans = plan.best.plans if optimal else plan.quick
    spend = plan.spend(plans)
    said = words.sentence(plan, plans, currency)
    if not optimal:
        fits = options.machines.fits(plans, plan.budget)
        said = f"By a quick rule: {said}" if fits else "A quick rule cannot fit the compulsory replacements."
    figures: dict[str, tuple[str, float | None]] = {
        "present_cost": (f"Present cost ({currency})", plan.money_cost(plans)),
        "total_spend": (f"Purchases ({currency})", float(spend.sum())),
        "mean_years_kept": (
            "Mean further service of the present machines (years)",
            float(first_years(plans).mean()),
        ),
    }
    return Outcome(
        " ".join(filter(None, [said, caveat, *words.doubts(options, currency)])),
        figures,
        options.fleet.start.year + np.arange(len(spend)),
        spend,
        ("Year in which the budget year starts", f"Purchases ({currency})"),
        y_range=(0, max(spend.max(), plan.budget.max() if plan.has_budget else 0) or 1),
        dots=True,
        brief=(said, ""),
        refine=None if optimal else lambda: outcome(plan, currency, caveat, optimal=True),
    )


def results(plan: BudgetPlan, currency: str, caveat: str) -> dict[str, object]:
    """The arguments of `Report.record`."""
    found = outcome(plan, currency, caveat, optimal=True)
    options = plan.options
    years = plan.by_year
    lives = {name: life.certainty.life for name, life in options.fleet.lives.items()}
    return {
        "answer": found.sentence,
        "units": {"replacements": "", "total_spend": currency, "present_cost": currency, "overdue": ""},
        **found.results,
        "replacements": int(years.replacements.sum()),
        "calendar_years": years.calendar_year.tolist(),
        "spend_by_year": years.spend.tolist(),
        "budget_by_year": plan.budget if plan.has_budget else None,
        "need_by_year": years.need.tolist(),
        "level_budget": plan.level_budget,
        "overdue": int(options.overdue.sum()),
        "overdue_cost": float(options.machines.price @ options.overdue),
        "machines_by_evidence": options.assets.evidence.value_counts().to_dict(),
        "gap": plan.best.gap,
        "savings": plan.savings,
        "savings_interval": plan.savings_interval,
        "planned_life_by_class": {name: basis.life_years for name, basis in options.fleet.bases.items()},
        "life_years_by_class": {
            name: lives.get(name) for name in sorted(options.fleet.assets["class"].unique())
        },
    }
