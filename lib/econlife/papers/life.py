"""What the drilling and excavator studies both say of an economic life."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, Protocol, TypeVar

import pandas as pd
from matplotlib.axes import Axes

from econlife.core.cost_trend import REACH, fault_past_data
from econlife.core.defender import Replacement
from econlife.core.economic_life import EconomicLife
from econlife.display.figures import axes_for
from econlife.display.result import Exhibit
from econlife.display.tables import Table, table
from econlife.display.text import count, money_label, percent, say
from econlife.display.verdict import Curve, Figure, Verdict
from econlife.errors import Caution, Phrase, spaced
from econlife.methods.cost_trends import CostTrends
from econlife.methods.life import LifeFound, advice_and_reason, deviating, life_chart, one_more_year, view_of
from econlife.methods.resale import Resale
from econlife.papers.published import borrowed, subject_of

# The raw records disagree with the fit if its life costs this share more on them. Set by judgement.
DISAGREEMENT = 0.03


class KeepsOrReplaces(Protocol):
    def in_service(self, age: int, /) -> Replacement: ...


Model = TypeVar("Model", bound=KeepsOrReplaces)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class LifeStudy(LifeFound, Generic[Model]):
    """A life, with the machine in service and all that qualifies it. Ages are in the model's periods."""

    model: Model
    machine: str = ""
    current_age: int = 0
    on_records: EconomicLife | None = None  # on the table's own figures; a published case has none
    remarks: Sequence[str] = ()  # on the inputs, as are the doubts
    doubts: Sequence[Caution] = ()

    @property
    def table(self) -> pd.DataFrame:
        return self.optimum.table

    @property
    def raw_life(self) -> int | None:
        return None if self.on_records is None or self.on_records.at_boundary else self.on_records.life

    @cached_property
    def present(self) -> Replacement | None:
        return self.model.in_service(self.current_age) if self.current_age and self.life else None

    @property
    def periods_left(self) -> int | None:
        return None if self.present is None or self.present.at_boundary else self.present.periods_left

    @property
    def cautions(self) -> list[Caution]:
        return [*_on_raw_records(self)[1], *self.doubts]

    def plot(self, ax: Axes | None = None) -> Axes:
        """Equivalent cost by age at replacement."""
        return life_chart(self, axes_for(ax)).axes


def remarks_on(trends: CostTrends, resale: Resale | None) -> list[str]:
    return [resale.headline if resale and not resale.is_own else "", *trends.changes]


def doubts_on(trends: CostTrends, resale: Resale | None, taken: Mapping[str, float]) -> list[Caution]:
    """`taken` are the paper's values that stand in for the user's."""
    of_paper = [] if trends.costs.is_published else borrowed(taken)
    return [*of_paper, *trends.cautions, *(resale.cautions if resale else ())]


def no_life() -> Exhibit:
    return Exhibit(pd.DataFrame(), [say("That needs an economic life, and none was found.")])


def _next_step(found: LifeFound) -> str:
    """Where there is no answer."""
    period = found.period
    if any(map(fault_past_data, found.fits)):
        return f"Try another family, or add later {period}s to the data."
    if found.fits and len(found.optimum.curve) > REACH * found.fits[0].x.max():
        return f"Nothing on record says to replace it yet. Add later {period}s as they come."
    return Phrase("Nothing so far says to replace it. Raise {} to look further.", f"search_{period}s")


def _on_raw_records(study: LifeStudy[Model]) -> tuple[str, list[Caution]]:
    """What the table gives with no curve through it: a remark, or a caution if it disagrees."""
    raw = study.on_records
    if raw is None:
        return "", []
    start = "The records themselves, with no curve,"
    if raw.at_boundary:
        words = f"{start} are cheapest at their last {study.period}, {raw.life}."
    else:
        words = f"{start} give {count(raw.life, study.period)}."
    if study.life is None:
        return (words, []) if raw.at_boundary else ("", [Caution(words, kind="records_give_a_life")])
    dearer = raw.extra_cost(min(study.life, len(raw.curve))) / abs(raw.cost or 1)
    if dearer > DISAGREEMENT:
        doubt = f"{words} On them, the age advised costs {percent(dearer, 1)} more."
        return "", [Caution(doubt, "Look at the fit.", kind="records_disagree")]
    return words, []


def _in_service(study: LifeStudy[Model], decision: Replacement) -> str:
    aged = count(study.current_age, study.period)
    if decision.replace_now:
        return f"The present machine, aged {aged}, should be replaced now."
    time_left = count(decision.periods_left, f"more {study.period}")
    if decision.at_boundary:
        time_left = f"at least {time_left}"
    return f"Keep the present machine, aged {aged}, for {time_left}."


def life_verdict(study: LifeStudy[Model], given: Collection[str], step: int, terms: str = "") -> Verdict:
    """Each study amends it. The life is set beside ages `step` away, and `terms` closes the details."""
    life = study.optimum
    period = study.period
    advice, reason = advice_and_reason(study)
    stake = f"Not measured: no {'machine in service is given' if study.life else 'economic life was found'}"
    if study.present:
        stake = one_more_year(study.present.cost_of_waiting or 0, study.currency)
        reason = spaced(reason, _in_service(study, study.present), f"{stake}.")
    action = None if study.periods_left is None else "keep" if study.periods_left else "replace"

    def details() -> list[str]:
        remarks = [_on_raw_records(study)[0], *study.remarks]
        if study.life:
            return [deviating(study, step), *remarks, terms]
        return remarks if action else [_next_step(study), *remarks]

    return Verdict(
        subject=subject_of(study.machine, given),
        advice=advice,
        reason=reason,
        action=action,
        needs_decision=action == "replace",
        currency=study.currency,
        figures=[
            Figure("life", "Economic life", study.life, f"{period}s"),
            Figure("cost", "Equivalent cost", study.cost, spaced(study.currency, f"a {period}")),
        ],
        curve=Curve(
            life.table.life.to_numpy(),
            life.curve,
            (
                f"Age at replacement ({period}s)",
                money_label("Equivalent cost", study.currency, f"a {period}"),
            ),
            point=(life.life, life.cost) if study.life else None,
            y_range=view_of(life),
        ),
        given=given,
        stake=lambda: stake,
        cautions=lambda: study.cautions,
        details=details,
        more_results=lambda: {"raw_life": study.raw_life, f"{period}s_left": study.periods_left},
    )


def life_table(found: LifeFound, every: int = 1) -> Table:
    life = found.optimum
    rows = life.table[(life.table.life % every == 0) | (life.table.life == life.life)]
    parts = {
        name.removeprefix("running_").capitalize(): rows[name]
        for name in rows
        if name.startswith("running_") and rows[name].any()
    }
    columns = {
        f"Age ({found.period}s)": rows.life,
        "Capital": rows.capital,
        **(parts or {"Running": rows.running}),
        "Total": rows.cost,
        "Extra over the best": rows.extra,
    }
    note = money_label("Equivalent cost", found.currency, f"a {found.period}") + "."
    return table(
        "Cost by age at replacement",
        columns,
        bold=(rows.life == life.life) & (not life.at_boundary),
        note=note,
        folded=True,
    )


def workbook_limits(found: LifeFound) -> str:
    """What a workbook says of the formulas that find a life."""
    said = "The running costs are values, from the curves that the report fitted."
    return said if found.life else f"{said} The report gives no life, so the cheapest age here is not advice."
