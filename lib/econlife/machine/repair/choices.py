"""The jobs that are on offer for a broken machine, and the best of them."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from econlife.errors import Caution
from econlife.machine.repair.basis import Basis
from econlife.machine.repair.breakdown import Breakdown, Offer

# These constants decide how far the table of limits runs. All were set by judgement.
TABLE_LIVES = 1.4  # It runs to this multiple of a new machine's economic life.
TABLE_YEARS_WITHOUT_LIFE = 15  # Where there is no economic life, it runs to this age.
TABLE_YEARS_PAST_AGE = 3  # It runs at least this many years past the machine's age.
TABLE_LENGTHS = (5, 40)  # Its last age is kept between these.


@dataclass(frozen=True, eq=False, repr=False)
class Choices:
    """`RepairDecision` describes its figures."""

    basis: Basis = field(repr=False)
    model: Breakdown = field(repr=False)
    offers: list[Offer] = field(repr=False)  # the repair, and then any rebuild
    years_gained: float

    @property
    def _best(self) -> Offer:
        """The job that the headline is about. With no quote, the rebuild if there is one."""
        return max(reversed(self.offers), key=lambda offer: offer.margin)

    @property
    def action(self) -> str | None:
        if self._best.quote is None:
            return None
        return self._best.action if self._best.margin >= 0 else "replace"

    @property
    def _age_years(self) -> float:
        return self.model.age / self.model.per_year

    @property
    def _gained(self) -> float:
        """The years that the best job takes off its age."""
        return self.years_gained if self._best.action == "rebuild" else 0

    @property
    def repair_limit(self) -> float:
        return self._best.job.limit

    @property
    def repair_limit_interval(self) -> tuple[float, float]:
        return self._best.job.limit_interval

    @property
    def years_to_pay(self) -> float | None:
        quote = self._best.quote
        return None if quote is None else self.model.years_to_pay(self._best.job, quote)

    @property
    def _oldest_years(self) -> int:
        """The last age in the table of limits."""
        life = self.model.new_life
        usual = (
            TABLE_YEARS_WITHOUT_LIFE if life.at_boundary else TABLE_LIVES * life.life / self.model.per_year
        )
        return int(np.clip(max(usual, self._age_years + TABLE_YEARS_PAST_AGE), *TABLE_LENGTHS))

    @cached_property
    def table(self) -> pd.DataFrame:
        return self.model.by_age(self.years_gained, self._oldest_years)

    @property
    def saving_to_switch(self) -> float | None:
        """The further yearly saving in a successor's running costs at which replacing now pays."""
        quote = self._best.quote
        return None if quote is None else self.model.saving_to_switch(quote, self._gained)

    @property
    def cautions(self) -> list[Caution]:
        model = self.model
        said = list(self.basis.cautions)
        if model.new_life.at_boundary:
            doubt = "These costs give a new machine no economic life, so the limit leans on the far future."
            said.append(Caution(doubt, kind="no_economic_life"))
        if model.value_as_is > model.working_value(model.age):
            doubt = "Its value as it is exceeds its working value by the resale rule, so it stands for both."
            said.append(Caution(doubt, kind="worth_more_broken"))
        return said
