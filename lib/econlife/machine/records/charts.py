"""Figures of an export and of a register, as they were read."""

from matplotlib.axes import Axes

from econlife.display.figures import Chart, chart, styled, whole_ticks, year_ticks
from econlife.display.readings import titled
from econlife.display.text import BLUE
from econlife.inputs.assets.register import Register
from econlife.inputs.orders.work_orders import WorkOrders


@styled
def spending_chart(export: WorkOrders, currency: str, ax: Axes | None = None) -> Chart:
    orders = export.orders
    if orders.date.isna().all():
        figure, axes = chart(
            titled("Costs by meter reading", export.is_synthetic), "Meter", f"Cost ({currency})", ax=ax
        )
        axes.plot(orders.meter, orders.cost, ".", color=BLUE)
        return figure
    figure, axes = chart(
        titled("Spending by calendar year", export.is_synthetic), "Year", f"Cost ({currency})", ax=ax
    )
    spend = orders.groupby(orders.date.dt.year).cost.sum()
    axes.bar(spend.index, spend, color=BLUE)
    year_ticks(axes.xaxis)
    return figure


@styled
def vintage_chart(register: Register, ax: Axes | None = None) -> Chart:
    title = titled("Machines by the year in which they entered service", register.is_synthetic)
    figure, axes = chart(title, "Year", "Machines", ax=ax)
    machines = register.assets.in_service.dt.year.value_counts()
    axes.bar(machines.index, machines, color=BLUE)
    year_ticks(axes.xaxis)
    whole_ticks(axes.yaxis)
    return figure
