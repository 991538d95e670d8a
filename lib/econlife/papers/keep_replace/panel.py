"""A keep-or-replace plan as a panel shows it, and as results.json records it."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from econlife.core.keep_replace import KeepOrReplace
from econlife.display.outcome import DISCOUNT_RATE, Control, Outcome, Settings, amount
from econlife.methods.plans import closest_call, sentence, table_end
from econlife.papers.keep_replace.break_even import BreakEven
from econlife.papers.keep_replace.words import CLOSE_CALL, lowest_price, measure_of, sign_shown, too_cheap


def controls(settings: Settings, ages: pd.DataFrame, currency: str) -> list[Control]:
    price = float(np.ravel(settings["price"])[0])
    last = len(ages) - 1
    found = [
        amount("price", f"Price of a new machine ({currency})", price, value=price),
        amount("installation_cost", f"Installation cost ({currency})", price, 0.05),
        DISCOUNT_RATE,
        Control("horizon", "Planning horizon (years)", (1, 40, 1)),
        Control("start_age", "Age of the machine now (years)", (0, last, 1)),
        Control("max_age", "Compulsory replacement age (years; 0 for none)", (0, last + 1, 1), value=0),
        Control("cost_factor", "Operating cost (% of the table)", (0, 300, 5), 100),
    ]
    if settings.get("overhaul_cost") is not None:
        found.append(amount("overhaul_cost", f"Cost of an overhaul ({currency})", price, 1))
    for name in ("revenue", "cost", "salvage"):
        if settings.get(f"{name}_growth") is not None:
            found.append(Control(f"{name}_growth", f"Change in {name} (% a year)", (-50, 50, 1), 100))
    if "revenue" in ages:
        found.append(Control("revenue_factor", "Revenue (% of the table)", (0, 200, 5), 100))
    return found


def outcome(plan: KeepOrReplace, currency: str) -> Outcome:
    first = plan.policy.find("R")
    figures: dict[str, tuple[str, float | None]] = {
        "value" if sign_shown(plan) > 0 else "net_cost": (
            f"{measure_of(plan)} ({currency})",
            sign_shown(plan) * plan.value,
        ),
        "first_replacement_year": ("Year of the first replacement", first + 1 if first >= 0 else None),
        "replacements": ("Replacements", plan.policy.count("R")),
    }
    words = f"{sentence(plan, currency)} {table_end(plan)} {too_cheap(plan)}".replace("  ", " ").strip()
    return Outcome(
        words,
        figures,
        x=np.arange(1, plan.horizon + 2),
        y=np.array(plan.ages),
        labels=("Start of year", "Age of the machine (years)"),
        y_range=(0, max(*plan.ages, 4)),
        dots=True,
    )


def results(
    plan: KeepOrReplace, limits: dict[str, BreakEven], currency: str, doubts: Sequence[str] = ()
) -> dict[str, object]:
    """The arguments of `Report.record`."""
    best = plan.economic_age
    margin, closest = closest_call(plan, currency)
    shown = outcome(plan, currency)
    words = shown.sentence
    if margin < CLOSE_CALL * lowest_price(plan):
        words += f" {closest}"
    return {
        "answer": " ".join([words, *doubts]),
        "units": {next(iter(shown.figures)): currency, "policy": ""},
        "value": plan.value,
        **shown.results,
        "policy": plan.policy,
        "policy_count": plan.policy_count,
        "transitions": plan.transitions,
        "economic_age": None if best.at_boundary else best.life,
        "smallest_margin": margin,
        "break_even": {name: [limit.low, limit.high] for name, limit in limits.items()},
    }
