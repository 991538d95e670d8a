"""All that the bucket wheel excavator study says of a machine."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property, partial

from econlife.core.defender import Replacement
from econlife.display.text import count, money, percent
from econlife.display.verdict import Figure, Verdict
from econlife.methods.life import one_more_year
from econlife.papers.excavator.model import Excavator
from econlife.papers.excavator.workbook import calculation
from econlife.papers.life import LifeStudy, life_verdict


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class YearlyStudy(LifeStudy[Excavator]):
    """With no economic life, a new machine still costs no more than if kept to the end of the data."""

    value_follows_price: bool = False

    @property
    def years_of_data(self) -> int:
        return int(min([self.model.years, *(fit.x.max() for fit in self.fits)]))

    @cached_property
    def overdue(self) -> Replacement | None:
        """The decision to replace the present machine, where that can be told without a life."""
        if self.life or not self.current_age:
            return None
        decision = replace(self.model, years=self.years_of_data).in_service(self.current_age)
        return decision if decision.replace_now else None

    @property
    def periods_left(self) -> int | None:
        return 0 if self.overdue else super().periods_left


def _terms(machine: Excavator) -> str:
    rate = machine.discount_rate
    discounted = f"discounted at {percent(rate)} a year" if rate else "not discounted"
    terms = f"A new machine costs {money(machine.price, machine.currency)}, and money is {discounted}."
    return f"{terms} Costs are after tax at {percent(machine.tax_rate)}." if machine.tax_rate else terms


def verdict_of(study: YearlyStudy, given: Collection[str] = ()) -> Verdict:
    common = life_verdict(study, given, step=5, terms=_terms(study.model))
    verdict = replace(
        common,
        figures=[
            *common.figures,
            Figure("years_left", "Time left for the present machine", study.periods_left, "years"),
        ],
        scenario={"maintenance_factor": 1.5 * study.model.maintenance_factor},
        calculation=partial(calculation, study, study.value_follows_price),
    )
    if study.overdue is None:
        return verdict
    waiting = study.overdue.cost_of_waiting or 0
    return replace(
        verdict,
        advice=f"The present machine, aged {count(study.current_age, 'year')}, should be replaced now.",
        reason=f"One more year costs {money(waiting, study.currency)} more than a new one kept only "
        f"{count(study.years_of_data, 'year')}. {study.why_no_life}",
        stake=partial(one_more_year, waiting, study.currency),
    )
