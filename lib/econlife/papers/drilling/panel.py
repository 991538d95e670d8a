"""The drilling machine study as a panel shows it."""

from dataclasses import dataclass, replace

from econlife.core.fitting import CurveFit
from econlife.display.figures import view_of
from econlife.display.outcome import DISCOUNT_RATE, Control, Outcome
from econlife.display.tables import Columns, table
from econlife.display.text import number
from econlife.methods import life
from econlife.papers.drilling.model import FACTORS, LEVELS, Machine
from econlife.papers.drilling.words import CRITERIA, LABELS, beside_the_paper


@dataclass(frozen=True)
class PanelAxes:
    """The panel draws the best age by this criterion, as this factor moves."""

    criterion: str
    factor: str


def controls() -> list[Control]:
    names = ("price_increase", "operating_reduction", "maintenance_reduction")
    return [
        *(Control(name, label, (0, 50, 1)) for name, label in zip(names, LABELS.values(), strict=True)),
        replace(DISCOUNT_RATE, value=0.1),
        Control(
            "factor",
            "Factor on the axis",
            options={label: name for name, label in LABELS.items()},
            rebases=True,
        ),
        Control(
            "criterion", "Criterion", options={label: name for name, label in CRITERIA.items()}, rebases=True
        ),
    ]


def outcome(machine: Machine, drawn: PanelAxes, currency: str, fits: list[CurveFit]) -> Outcome:
    sure = not life.doubt(machine.standard, "month", fits)
    standard_life = machine.standard.life if sure else None
    paper_life = machine.paper.life if sure and not machine.paper.at_boundary else None
    figures: dict[str, tuple[str, float | None]] = {
        "life": ("Best age, standard criterion (months)", standard_life),
        "paper_method_life": ("Best age, paper's method (months)", paper_life),
        "cost": (f"Equivalent cost ({currency} a month)", machine.standard.cost if sure else None),
    }
    words = life.sentence(machine.standard, "month", currency, fits)
    if not sure:
        labels = ("Age at replacement (months)", f"Equivalent cost ({currency} a month)")
        return Outcome(
            words, figures, machine.months, machine.standard.curve, labels, y_range=view_of(machine.standard)
        )
    chosen = standard_life
    if drawn.criterion == "paper":
        words = f"{beside_the_paper(machine)} {words}"
        chosen = paper_life
    levels = LEVELS[::2]
    trend = machine.trend(drawn.factor, levels, drawn.criterion)
    columns: Columns = {LABELS[drawn.factor]: ["Best age (months)"]}
    for level, best_age in zip(levels[::5], trend[::5], strict=True):
        columns[number(level)] = [best_age]
    present_level = machine.scenario[FACTORS.index(drawn.factor)]
    return Outcome(
        words,
        figures,
        x=levels,
        y=trend,
        labels=(LABELS[drawn.factor], "Best age (months)"),
        point=(present_level, chosen) if chosen else None,
        extra=table("The trend", columns),
    )
