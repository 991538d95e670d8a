"""What the notebooks of release 787beb5 import from views.fleet and models.fleet."""

from econlife.fleet.costs.model import fit_costs
from econlife.fleet.costs.orders import export_end
from econlife.fleet.plan.lives import Fleet, under_terms
from econlife.inputs.orders.coverage import day
from econlife.methods.resale import resale_rule


def build_fleet(
    orders: Any,
    register: Any,
    *,
    discount_rate: float,
    resale_decline: float,
    records_end: str | None = None,
    seed: int = 0,
    progress: Callable[[str], None] = lambda _: None,
) -> Fleet:
    today = export_end(orders) if records_end is None else day("records_end", records_end)
    costs = fit_costs(register, orders, today, seed=seed, progress=progress)
    return under_terms(costs, discount_rate=discount_rate, resale=resale_rule(resale_decline))

# TO DO, as module-level names: {"build_fleet": build_fleet}


import numpy as np

from econlife.fleet.plan import panel, reasons, tables, words


def assumptions(fleet: Any, p: SimpleNamespace, assumed: Names) -> list[str]:
    return [*words.assumptions(fleet, p.max_age), _horizon(p, assumed)]

def plan_tables(plan: Any, currency: str) -> list[Any]:
    schedule = reasons.with_reasons(plan, currency)
    return [tables.years_table(plan, currency), tables.schedule_table(plan, schedule, currency)]

# TO DO, as module-level names: {
#     "controls": lambda p: [panel.budget_control(float(np.mean(p.budget)), p.currency)],
#     "assumptions": assumptions,
#     "plan_tables": plan_tables,
# }
