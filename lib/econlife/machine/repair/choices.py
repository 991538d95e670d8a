"""The jobs that are on offer for a broken machine, and the best of them."""

from dataclasses import dataclass, field

from econlife.machine.repair.basis import Basis
from econlife.machine.repair.breakdown import Breakdown, Offer


@dataclass(frozen=True, eq=False, repr=False)
class Choices:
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
