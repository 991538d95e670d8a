"""The bucket wheel excavator study as a panel shows it."""

import numpy as np

from econlife.core.fitting import CurveFit
from econlife.display.figures import view_of
from econlife.display.outcome import DISCOUNT_RATE, Control, Outcome, Settings, amount
from econlife.methods import life
from econlife.papers.excavator.model import Excavator
from econlife.papers.excavator.words import must_go_now
from econlife.papers.life import in_service


def controls(settings: Settings, price: float, currency: str) -> list[Control]:
    def yearly(name: str, label: str, times: float) -> Control:
        return amount(
            name, label, price, times, value=0 if callable(settings[name]) else float(np.mean(settings[name]))
        )

    oldest = max(settings["search_years"], settings["current_age"])

    offered = [
        amount("price", f"Price of a new machine ({currency})", price),
        DISCOUNT_RATE,
        Control("maintenance_factor", "Maintenance (% of the trend)", (0, 300, 5), 100),
        yearly("urgent_repairs", f"Urgent repairs ({currency} a year)", 0.2),
        yearly("downtime", f"Cost of downtime ({currency} a year)", 0.2),
        yearly("liquidation_value", f"Liquidation value ({currency})", 0.5),
        Control("current_age", "Age of the present machine (years)", (0, oldest, 1)),
    ]
    return [control for control in offered if not callable(settings.get(control.name))]


def outcome(machine: Excavator, current_age: int, currency: str, fits: list[CurveFit]) -> Outcome:
    found = machine.life
    sure = not life.doubt(found, "year", fits)
    decision = machine.in_service(current_age) if current_age and sure else None
    figures: dict[str, tuple[str, float | None]] = {
        "life": ("Economic life (years)", found.life if sure else None),
        "cost": (f"Average cost ({currency} a year)", found.cost if sure else None),
        "years_left": (
            "Years left for the present machine",
            decision.periods_left if decision and not decision.at_boundary else None,
        ),
    }
    words = life.sentence(found, "year", currency, fits)
    if decision:
        words += f" {in_service(decision, current_age, currency)}"
    elif must_go := must_go_now(machine, current_age, currency, fits):
        words = f"{must_go} {words}"
        figures["years_left"] = (figures["years_left"][0], 0)
    return Outcome(
        words,
        figures,
        x=np.arange(1, len(found.curve) + 1),
        y=found.curve,
        labels=("Age at replacement (years)", f"Average cost ({currency} a year)"),
        point=(found.life, found.cost) if sure else None,
        y_range=view_of(found),
    )
