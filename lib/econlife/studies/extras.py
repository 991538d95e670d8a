"""The settings for costs that an export lacks, and for a successor that differs."""

from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from econlife import checks
from econlife.errors import InputError
from econlife.models.asset_history import History
from econlife.models.spell import Extras, Successor
from econlife.studies.result import Result, arguments_of, settings_of, step
from econlife.views import extras as view
from econlife.views.figures import axes_for
from econlife.views.text import joined, number, say


@dataclass(frozen=True, eq=False, repr=False)
class OtherCosts(Result):
    """What counts beside upkeep, and how the next machine differs."""

    extras: Extras  # with no downtime, which depends on the upkeep
    successor: Successor
    downtime_share: float
    downtime_per_year: float

    def _with_downtime(self, upkeep_now: float, history: History | None = None) -> Extras:
        """Downtime is taken to grow with upkeep. Work of unknown kind counts as corrective."""
        corrective = 1.0
        if history is not None and (spent := history.used.spend).sum() > 0:
            corrective = float(spent[history.used.kind != "preventive"].sum() / spent.sum())
        if self.downtime_per_year and upkeep_now <= 0:
            raise InputError(
                "Downtime is taken to grow with upkeep, and there is none. Add it to fuel_per_year."
            )
        by_hours = self.downtime_per_year / upkeep_now if self.downtime_per_year else 0
        return replace(self.extras, downtime=self.downtime_share * corrective + by_hours)

    def _blocks(self) -> list[Any]:
        given = [f"{name} = {number(value)}" for name, value in self.table.itertuples(index=False)]
        return [
            say(
                f"Given: {joined(given)}."
                if given
                else "None is given: upkeep alone counts, and the next machine is a like one."
            )
        ]

    @property
    def table(self) -> pd.DataFrame:
        """The settings that were given."""
        usual = settings_of(other_costs())
        given = [(name, value) for name, value in settings_of(self).items() if value != usual[name]]
        return pd.DataFrame(given, columns=["setting", "value"])

    def plot(self, ax: Any = None) -> Any:
        """The yearly amounts beside upkeep."""
        amounts = {
            "Fuel or energy": self.extras.fuel_per_year,
            "The successor's": self.successor.extras(self.extras).fuel_per_year,
            "Downtime by hours": self.downtime_per_year,
        }
        return view.amounts_chart(amounts, axes_for(ax)).axes


@step
def other_costs(
    *,
    fuel_per_year: float = 0,
    downtime_share: float = 0,
    downtime_hours: float = 0,
    downtime_rate: float = 0,
    installation_cost: float = 0,
    tax_rate: float = 0,
    tax_years: float = 5,
    successor_price: float | None = None,
    successor_upkeep: float = 1,
    successor_fuel_per_year: float | None = None,
    improvement: float = 0,
) -> OtherCosts:
    """State the costs that an export lacks, and how the next machine differs. All are optional.

    fuel_per_year            fuel or energy, in money
    downtime_share           the cost of downtime, as a share of corrective cost
    downtime_hours           or its hours a year at present, which grow with upkeep, each at `downtime_rate`
    installation_cost        of a new machine
    tax_rate, tax_years      income tax as a fraction, and the years of straight-line allowances
    successor_price          by default the price of a like machine
    successor_upkeep         as a multiple of a like machine's at the same age
    successor_fuel_per_year  by default the same
    improvement              the fraction by which a machine costs less, for each year later it is bought

    >>> electric = el.other_costs(fuel_per_year=90_000, successor_fuel_per_year=9_000)
    >>> orders = el.example("work_orders")
    >>> el.assess_asset(orders, asset="Loader 3", price=400_000, other=electric).replace_now
    True
    """
    hours = checks.number("downtime_hours", downtime_hours, 0, 8784)
    rate = checks.number("downtime_rate", downtime_rate, 0)
    if bool(hours) != bool(rate):
        raise InputError("Set both downtime_hours, a year, and downtime_rate, the cost of an hour.")
    if successor_fuel_per_year and not fuel_per_year:
        raise InputError(
            "successor_fuel_per_year is set beside no fuel for this machine. Set fuel_per_year too."
        )
    return OtherCosts(
        Extras(fuel_per_year, 0, installation_cost, tax_rate, tax_years, improvement),
        Successor(successor_price, successor_upkeep, successor_fuel_per_year),
        checks.number("downtime_share", downtime_share, 0),
        hours * rate,
    )


def other_from(other: OtherCosts | None, settings: dict[str, Any]) -> OtherCosts:
    """The one given, or else one made from the settings, which are taken out."""
    if other is not None:
        return other
    return other_costs(**{name: settings.pop(name) for name in arguments_of(other_costs) if name in settings})
