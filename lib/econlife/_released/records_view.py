"""What the notebooks of release 787beb5 import from views.records."""

from econlife.display.readings import titled
from econlife.machine.history.charts import cost_chart
from econlife.machine.history.tables import years_table


def cost_by_age(history: Any, found: Any, currency: str, title: str) -> list[Any]:
    return [cost_chart(history, found.forecast, currency, title), years_table(history, currency)]

# TO DO, as module-level names: {"cost_by_age": cost_by_age, "titled": lambda title, export: titled(title, export.is_synthetic)}
