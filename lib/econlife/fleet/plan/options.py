"""The machines in service as the solver takes them, with the manager's own decisions built in."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from econlife import checks
from econlife.core.discounting import discount_factor
from econlife.errors import InputError, unknown
from econlife.fleet.plan.cash_flows import PRESENT, CashFlows, cash_flows_of
from econlife.fleet.plan.lives import POLICY, Fleet
from econlife.fleet.solver.paths import Machines

# These two limits were set by judgement.
MAX_HORIZON = 40  # A plan covers at most this many years.
CHUNK = 20_000  # Cash flows are worked out for this many machines at once, to bound the memory.

FREE = -1  # In the column `fixed`, this marks a machine whose year the plan may choose.


def flat(table: np.ndarray) -> np.ndarray:
    """A table of `CashFlows` in the solver's columns."""
    return table.reshape(len(table), -1)


def machines_of(fleet: Fleet, assets: pd.DataFrame, flows: CashFlows) -> Machines:
    """At the horizon a machine is worth its resale value and what keeping it would still save.

    So a plan neither rushes nor puts off a replacement merely because the horizon is near.
    """
    return Machines(
        price=(assets.price + assets.installation_cost).to_numpy(),
        cost=flat(flows.running),
        salvage=flat(flows.worth),
        end_value=flat(flows.worth + flows.gain),
        allowed=flat(flows.allowed),
        discount_rate=fleet.discount_rate,
    )


@dataclass(frozen=True, eq=False)
class PlanOptions:
    """`assets` has a row for each machine in service, with `cost_of_delay` and `fixed`, its year from 0."""

    fleet: Fleet = field(repr=False)
    assets: pd.DataFrame = field(repr=False)
    flows: CashFlows = field(repr=False)
    max_age: float
    machines: Machines = field(repr=False)

    @property
    def horizon(self) -> int:
        return self.machines.horizon

    @property
    def by_costs(self) -> np.ndarray:
        """Flags for the machines that are planned by their costs."""
        return self.assets["class"].isin(self.fleet.lives).to_numpy()

    @property
    def by_policy(self) -> np.ndarray:
        """Flags for the machines that are planned by policy alone."""
        return (self.assets.evidence == POLICY).to_numpy()

    @cached_property
    def unlimited(self) -> np.ndarray:
        """The plans with no budget."""
        return self.machines.best_plans(np.zeros(self.horizon))[0]

    @cached_property
    def overdue(self) -> np.ndarray:
        """Flags for machines past their policy's year or the age limit, or dearer to keep than to replace."""
        should_go = self.flows.gain[:, PRESENT, 0] <= 0
        return (
            np.where(self.by_policy, self.assets.policy_due < 0, should_go)
            | ~self.flows.allowed[:, PRESENT, 0]
        )

    def with_choices(self, fix: Mapping[str, int], leave_out: Sequence[str]) -> "PlanOptions":
        """With some machines' first replacement fixed to a calendar year, and others not replaced at all."""
        ids = pd.Index(self.assets.asset.str.casefold())
        first_year = self.fleet.start.year
        fixed = np.full(len(ids), FREE)

        def row_of(name: object) -> int:
            if str(name).casefold() not in ids:
                raise unknown("machine in service", str(name), self.assets.asset)
            return ids.get_loc(str(name).casefold())

        for name, year in fix.items():
            year = checks.whole(f"fix[{name!r}]", year, 1, 9999)
            fixed[row_of(name)] = year - 1 if year <= self.horizon else year - first_year
            if not 0 <= fixed[row_of(name)] < self.horizon:
                last_year = first_year + self.horizon - 1
                raise InputError(
                    f"fix: {name}'s year must be from {first_year} to {last_year}, not {year}.",
                    settings=["fix"],
                )
        for name in leave_out:
            if fixed[row_of(name)] not in (FREE, self.horizon):
                raise InputError(
                    f"{name} is in both fix and leave_out. Take it out of one.", settings=["leave_out"]
                )
            fixed[row_of(name)] = self.horizon
        allowed = self.flows.allowed.copy()
        is_fixed = fixed != FREE
        allowed[is_fixed, PRESENT] = np.arange(self.horizon + 1) < fixed[is_fixed, None]
        machines = replace(self.machines, allowed=flat(allowed), earliest=np.maximum(fixed, 0))
        return replace(self, assets=self.assets.assign(fixed=fixed), machines=machines)


def options_of(fleet: Fleet, horizon: int, max_age: float | None = None) -> PlanOptions:
    """The machines in service, with their cash flows over the horizon and their cost of delay."""
    years = checks.whole("horizon", horizon, 1, MAX_HORIZON)
    limit = np.inf if max_age is None else checks.whole("max_age", max_age, 1)
    assets = fleet.assets[fleet.assets.active].reset_index(drop=True)
    parts = [
        vars(cash_flows_of(fleet, assets[start : start + CHUNK], years, limit))
        for start in range(0, len(assets), CHUNK)
    ]
    flows = CashFlows(**{name: np.concatenate([part[name] for part in parts]) for name in parts[0]})
    keeping = flows.delay[:, PRESENT, 0] - flows.gain[:, PRESENT, 1] * discount_factor(fleet.discount_rate, 1)
    delay = np.where(assets["class"].isin(fleet.lives), keeping, np.nan)
    assets = assets.assign(cost_of_delay=delay, fixed=FREE)
    return PlanOptions(fleet, assets, flows, limit, machines_of(fleet, assets, flows))
