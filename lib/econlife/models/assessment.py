"""From a cost forecast to a decision, with how sure it is."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from econlife import checks
from econlife.models.defender import Replacement, defender_challenger, excess_of_keeping
from econlife.models.depreciation import resale_values
from econlife.models.forecast import FEWEST_MONTHS, Forecast, forecast
from econlife.models.history import History
from econlife.models.keep_replace import KeepOrReplace, keep_or_replace
from econlife.models.life import EconomicLife, economic_life, economic_life_batch

DRAWS = 1000
# Quantiles of the resamples for a 90% range. Lumpy records understate their own scatter, most of all when
# they happen to hold no large repair, so the range reaches further toward high cost and short life.
COST_TAILS = (0.04, 0.98)
LIFE_TAILS = (0.02, 0.96)
FAR = 1.5  # a life past this multiple of the oldest age on record is not an answer
WIDE = 3.0  # nor is one whose interval ends at more than this multiple of where it starts


@dataclass(frozen=True, eq=False)
class Certainty:
    """Ages are in years. `interval[1]` is None when the range runs to the edge of the search."""

    evidence: str  # "supported", "extrapolated" or "undetermined"
    life: float | None
    interval: tuple[float, float | None]
    at_least: float
    probability_replace_now: float
    waiting_interval: tuple[float, float]
    lives: np.ndarray = field(repr=False)
    band: np.ndarray = field(repr=False)  # (2, months) around the cost curve


@dataclass(frozen=True, eq=False)
class Assessment:
    """A machine `age` months old, to be replaced by one like it."""

    forecast: Forecast
    age: int
    price: float
    discount_rate: float
    resale_decline: float
    seed: int = 0

    @cached_property
    def resale(self) -> np.ndarray:
        return resale_values(
            "declining_balance", price=checks.positive("price", self.price), periods=len(self.forecast.curve),
            rate=checks.number("resale_decline", self.resale_decline, 0, 1), periods_per_year=12,
        )  # fmt: skip

    @cached_property
    def life(self) -> EconomicLife:
        return economic_life(
            price=self.price, cost=self.forecast.curve, salvage=self.resale, discount_rate=self.discount_rate,
            periods_per_year=12,
        )  # fmt: skip

    @cached_property
    def decision(self) -> Replacement:
        return defender_challenger(
            market_value=self.resale[self.age - 1], cost=self.forecast.curve[self.age :],
            salvage=self.resale[self.age :], challenger=self.life,
        )  # fmt: skip

    @property
    def waiting(self) -> float:
        return self.decision.cost_of_waiting or 0.0

    @property
    def on_record(self) -> tuple[float, float]:
        return float(self.forecast.months[0]) / 12, float(self.forecast.months[-1] + 1) / 12

    @property
    def best_guess(self) -> float | None:
        """The central curve's life in years; None at the edge of the search or far beyond the records."""
        years = self.life.life / 12
        return (
            None if self.life.at_boundary or self.life.life == 1 or years > FAR * self.on_record[1] else years
        )

    @cached_property
    def certainty(self) -> Certainty:
        curves = self.forecast.resample(DRAWS, self.seed)
        terms: dict = {"discount_rate": self.discount_rate, "periods_per_year": 12}
        found = economic_life_batch(price=self.price, cost=curves, salvage=self.resale, **terms)
        excess = excess_of_keeping(
            self.resale[self.age - 1], curves[:, self.age :], self.resale[self.age :], found.cost, **terms
        )
        # A month each way allows for the life being a whole number of months.
        first, last = np.quantile(found.life, LIFE_TAILS, method="nearest") + np.array([-1, 1])
        low, high = max(min(first, self.life.life), 1) / 12, max(last, self.life.life) / 12
        open_ended = high * 12 >= curves.shape[1]
        youngest, oldest = self.on_record
        life, count = self.best_guess, len(self.forecast.months)
        if life is None or open_ended or high > WIDE * low or count < 2 * FEWEST_MONTHS:
            evidence, life = "undetermined", None
        else:
            evidence = (
                "supported"
                if life <= oldest and high <= FAR * oldest and youngest <= life / 2
                else "extrapolated"
            )
        at_least = min(low, FAR * oldest)
        waiting = np.quantile(excess[:, 12], COST_TAILS)
        # Far beyond the records the families no longer bracket the truth, so the interval has no upper end.
        upper = None if open_ended or (life is None and high > FAR * oldest) else float(high)
        return Certainty(
            evidence,
            life,
            (float(at_least), upper),
            float(at_least),
            float(np.mean(excess.argmin(axis=1) == 0)),
            (float(waiting[0]), float(waiting[1])),
            found.life / 12,
            np.quantile(curves, COST_TAILS, axis=0),
        )

    def plan(self, horizon: int) -> KeepOrReplace:
        """The dynamic programme in whole years, on the central curve."""
        yearly = self.forecast.curve.reshape(-1, 12).sum(axis=1)
        return keep_or_replace(
            price=self.price, cost=yearly, salvage=[self.price, *self.resale[11::12]], horizon=horizon,
            start_age=round(self.age / 12), discount_rate=self.discount_rate,
        )  # fmt: skip

    def tornado(self) -> pd.DataFrame:
        """The life and the cost of waiting with each assumption moved each way, the others held."""

        def on(curve: np.ndarray) -> "Assessment":
            return replace(self, forecast=replace(self.forecast, curve=curve))

        rate, decline = self.discount_rate, self.resale_decline
        moves = {
            "price": [(share, replace(self, price=self.price * share)) for share in (0.8, 1.2)],
            "cost": [(share, on(self.forecast.curve * share)) for share in (0.8, 1.2)],
            "discount_rate": [
                (r, replace(self, discount_rate=r)) for r in np.clip([rate - 0.03, rate + 0.03], 0, 0.99)
            ],
            "resale_decline": [
                (d, replace(self, resale_decline=d)) for d in np.clip([decline - 0.1, decline + 0.1], 0, 1)
            ],
            "family": [
                (name, on(curve))
                for name, curve in self.forecast.by_family.items()
                if self.forecast.support[name] >= 0.05
            ],
        }
        rows = [
            (name, to, moved.life.life / 12, moved.waiting)
            for name, cases in moves.items()
            for to, moved in cases
        ]
        return pd.DataFrame(rows, columns=["assumption", "setting", "life", "waiting"])


def assess(
    history: History,
    *,
    price: float,
    discount_rate: float,
    resale_decline: float,
    family: str = "auto",
    seed: int = 0,
) -> Assessment:
    return Assessment(
        forecast(*history.observations(), family), history.age, price, discount_rate, resale_decline, seed
    )
