"""What the notebooks of release 787beb5 import from views.asset and models.assessment."""

from econlife.core.ownership import Ownership
from econlife.machine.decision.assessment import Assessment
from econlife.machine.decision.life_estimate import LifeEstimate
from econlife.machine.forecast.fitting import forecast
from econlife.machine.forecast.forecast import Forecast
from econlife.machine.history.history import History
from econlife.methods.resale import resale_rule


@lru_cache(maxsize=2)  # a panel assesses the same history at every move of a slider
def fitted(history: History, family: str, seed: int) -> Forecast:
    return forecast(history.records, family=family, is_age_known=history.is_age_known, seed=seed)

def assess(
    history: History,
    *,
    price: float,
    discount_rate: float,
    resale_decline: float,
    family: str = "auto",
    seed: int = 0,
) -> Assessment:
    terms = Ownership(price, discount_rate, resale_rule(resale_decline).curve)
    return Assessment(history, LifeEstimate(fitted(history, family, seed), terms))

# TO DO, as module-level names: {"assess": assess}


from econlife.display.outcome import Control
from econlife.display.text import money
from econlife.machine.decision import charts, panel, sensitivity, words


def controls(p: SimpleNamespace, orders: Callable[[], Any]) -> list[Control]:
    of_file = ("asset", "columns", "sheet", "register", "records_start", *panel.OF_ASSET)
    date_orders = {
        "Work it out": None,
        "Day first": "day-first",
        "Month first": "month-first",
        "Year first": "year-first",
    }
    resets = tuple(name for name in of_file if name in vars(p))
    return [
        Control(UPLOADED, "Work orders", rebases=True, resets=resets),
        Control("date_order", "Order of dates such as 01/02/2024", options=date_orders, rebases=True),
        Control("skip_unreadable", "Skip rows that cannot be read", rebases=True),
        *panel.decision_controls(vars(p), p.currency, orders),
    ]

def assumptions(p: SimpleNamespace, assumed: Names) -> list[str]:
    rate, resale, *as_booked = words.assumptions(
        p.discount_rate, _resale(p, assumed), bool(p.price_index)
    )
    price = _assumed(f"A new machine costs {money(p.price, p.currency)}", "price", assumed)
    return [price, rate, resale, _horizon(p, assumed), *as_booked, words.AS_BOOKED]

# TO DO, as module-level names: {
#     "controls": controls,
#     "assumptions": assumptions,
#     "tornado": lambda found, currency: charts.tornado_chart(found, sensitivity.tornado(found), currency),
# }
