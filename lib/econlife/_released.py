"""The import paths that the notebooks of release 787beb5 use, served from where their names now live.

Those notebooks reach into the package, and users hold copies of them. Later notebooks use only the public
names. Nothing else in the library imports this module's shims, and `tests/released` runs the notebooks.

An old module offers every public name of its `HOMES`, and then its `SHIMS`, which keep the calls that have
changed. `p` is a notebook's parameters, as attributes. Imports are inside the functions, so that
`import econlife` stays quick.
"""

import sys
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from html import escape
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType, SimpleNamespace
from typing import Any

from econlife.errors import InputError

Names = dict[str, Any]

UPLOADED = "work_orders"  # the one parameter that a panel of that release takes as a file
OLD_PACKAGES = ("models", "views")
HOMES = {
    "inputs.by_age": ["inputs.ages.age_tables"],
    "inputs.case": ["inputs.criteria.case_file"],
    "inputs.table": ["inputs.tables.table"],
    "inputs.work_orders": ["inputs.orders.work_orders"],
    "models.arrays": ["core.arrays"],
    "models.assessment": ["machine.decision.assessment"],
    "models.break_even": ["papers.keep_replace.break_even"],
    "models.criteria": ["papers.multicriteria.criteria"],
    "models.curves": ["core.curve_families"],
    "models.drilling": ["papers.drilling.model"],
    "models.excavator": ["papers.excavator.model"],
    "models.fleet": ["fleet.plan.lives"],
    "models.fleet_plan": ["fleet.plan.planner"],
    "models.formula": ["papers.multicriteria.formula"],
    "models.history": ["machine.history.history", "machine.history.building"],
    "models.indicator": ["papers.multicriteria.indicator"],
    "models.quality": ["machine.history.quality"],
    "reporting.report": ["reporting.recording"],
    "views.asset": [f"machine.decision.{part}" for part in ("charts", "panel", "tables", "words")],
    "views.drilling": [f"papers.drilling.{part}" for part in ("charts", "panel", "tables", "words")],
    "views.excavator": [f"papers.excavator.{part}" for part in ("charts", "panel", "tables", "words")],
    "views.figures": ["display.figures"],
    "views.fleet": [f"fleet.plan.{part}" for part in ("charts", "panel", "tables", "words")],
    "views.keep_replace": [f"papers.keep_replace.{part}" for part in ("charts", "panel", "tables", "words")],
    "views.life": ["display.life", "papers.life", "papers.published"],
    "views.multicriteria": [f"papers.multicriteria.{part}" for part in ("charts", "panel", "words")],
    "views.plan_diagram": ["display.plan_diagram"],
    "views.records": [
        "machine.decision.checks_table",
        "machine.history.tables",
        "machine.history.words",
        "machine.records.words",
    ],
    "views.tables": ["display.tables", "papers.published"],
    "views.text": ["display.text"],
    "views.whatif": ["display.outcome"],
}


def _table() -> Names:
    from econlife.inputs.settings import FileSettings

    class Options(FileSettings):
        @classmethod
        def among(cls, p: SimpleNamespace) -> FileSettings:
            return cls(**{name: value for name, value in vars(p).items() if name in cls.NAMES})

    return {"Options": Options}


def _work_orders() -> Names:
    from econlife.inputs.assets import register
    from econlife.inputs.orders import work_orders
    from econlife.inputs.settings import FileSettings

    def read_work_orders(path: Any, **options: Any) -> work_orders.WorkOrders:
        return work_orders.read_work_orders(path, FileSettings(**options))

    def read_register(path: Any, options: FileSettings | None = None) -> tuple[Any, list[str]]:
        found = register.read_register(path, options, prefix="register_")
        return found.assets, found.notes

    return {"read_work_orders": read_work_orders, "read_register": read_register}


def _assessment() -> Names:
    from econlife.core.ownership import Ownership
    from econlife.display.resale import resale_rule
    from econlife.machine.decision.assessment import Assessment
    from econlife.machine.decision.life_estimate import LifeEstimate
    from econlife.machine.forecast.fitting import forecast
    from econlife.machine.forecast.forecast import Forecast
    from econlife.machine.history.history import History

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

    return {"assess": assess}


def _fleet() -> Names:
    from econlife.display.resale import resale_rule
    from econlife.fleet.costs.model import fit_costs
    from econlife.fleet.costs.orders import export_end
    from econlife.fleet.plan.lives import Fleet, under_terms
    from econlife.inputs.orders.coverage import day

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

    return {"build_fleet": build_fleet}


def _remembered(*names: str) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Keep the last two results, a panel's baseline and scenario, until one of these parameters changes."""

    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        kept: Names = {}

        def recall(p: SimpleNamespace) -> Any:
            key = repr([getattr(p, name, None) for name in names])  # that release had fewer of them
            kept[key] = kept.pop(key) if key in kept else function(p)
            if len(kept) > 2:
                del kept[next(iter(kept))]
            return kept[key]

        return recall

    return decorate


def _report() -> Names:
    from econlife.reporting import recording
    from econlife.reporting.parameters import check_all

    class Report(recording.Report):
        """It checks its parameters once, when it is made."""

        def __init__(self, name: str, namespace: Names) -> None:
            super().__init__(name, namespace)
            given = {
                key: parameter.default if namespace[key] is None else namespace[key]
                for key, parameter in self.declared.items()
            }
            vars(self.parameters).update(check_all(self.declared, given, Path.cwd()))

        def assume(self, **values: Any) -> None:
            """Give a value to each of these parameters that is None, and remember that it was assumed."""
            for name, value in values.items():
                if getattr(self.parameters, name) is None:
                    self.assumed[name] = value
                    setattr(self.parameters, name, value)

        def require(self, name: str, reason: str) -> None:
            if getattr(self.parameters, name) is None:
                raise InputError(f"Set {name}: {reason}.", settings=[name])

        def matches(self, **values: Any) -> bool:
            from econlife.papers.published import matches

            return matches(vars(self.parameters), values)

    return {"Report": Report, "remembered": _remembered}


def _assumed(sentence: str, name: str, assumed: Names) -> str:
    return f"{sentence} (assumed: set {name})." if name in assumed else f"{sentence}."


def _resale(p: SimpleNamespace, assumed: Names) -> Any:
    from econlife.display.resale import resale_rule

    rule = resale_rule(p.resale_decline)
    return (
        replace(rule, source="set resale_decline", is_assumed=True) if "resale_decline" in assumed else rule
    )


def _horizon(p: SimpleNamespace, assumed: Names) -> str:
    from econlife.display.text import count

    return _assumed(f"The plan looks {count(p.horizon, 'year')} ahead", "horizon", assumed)


def _asset_view() -> Names:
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

    return {
        "controls": controls,
        "assumptions": assumptions,
        "tornado": lambda found, currency: charts.tornado_chart(found, sensitivity.tornado(found), currency),
    }


def _drilling_view() -> Names:
    from econlife.papers.drilling import panel

    def outcome(machine: Any, p: SimpleNamespace, fits: list[Any]) -> Any:
        return panel.outcome(machine, panel.PanelAxes(p.criterion, p.factor), p.currency, fits)

    return {"controls": lambda _: panel.controls(), "outcome": outcome}


def _excavator_view() -> Names:
    from econlife.papers.excavator import panel, tables, words

    return {
        "controls": lambda p: panel.controls(vars(p), p.price, p.currency),
        "outcome": lambda machine, p, fits: panel.outcome(machine, p.current_age, p.currency, fits),
        "verdict": lambda machine, p, fits: words.verdict(machine, p.current_age, p.currency, fits),
        "variant_b": lambda machine, p: tables.variant_b(machine, p.current_age, p.currency),
    }


def _fleet_view() -> Names:
    import numpy as np

    from econlife.fleet.plan import panel, reasons, tables, words

    def assumptions(fleet: Any, p: SimpleNamespace, assumed: Names) -> list[str]:
        return [*words.assumptions(fleet, p.max_age), _horizon(p, assumed)]

    def plan_tables(plan: Any, currency: str) -> list[Any]:
        schedule = reasons.with_reasons(plan, currency)
        return [tables.years_table(plan, currency), tables.schedule_table(plan, schedule, currency)]

    return {
        "controls": lambda p: [panel.budget_control(float(np.mean(p.budget)), p.currency)],
        "assumptions": assumptions,
        "plan_tables": plan_tables,
    }


def _keep_replace_view() -> Names:
    from econlife.papers.keep_replace import panel

    return {"controls": lambda p, ages: panel.controls(vars(p), ages, p.currency)}


def _multicriteria_view() -> Names:
    from econlife.papers.multicriteria import words

    return {"panel": words.experts}


def _records_view() -> Names:
    from econlife.display.readings import titled
    from econlife.machine.history.charts import cost_chart
    from econlife.machine.history.tables import years_table

    def cost_by_age(history: Any, found: Any, currency: str, title: str) -> list[Any]:
        return [cost_chart(history, found.forecast, currency, title), years_table(history, currency)]

    return {"cost_by_age": cost_by_age, "titled": lambda title, export: titled(title, export.is_synthetic)}


def _panel_with_upload() -> Any:
    """The first release's panel has the upload of work orders among its controls."""
    import ipywidgets as widgets

    from econlife.display.outcome import Control
    from econlife.display.text import html_of, warning
    from econlife.panels.widgets.panel import Panel
    from econlife.panels.widgets.transfer import LIMIT_MB, Upload

    class PanelWithUpload(Panel):
        def _build(self, control: Control, value: Any) -> tuple[widgets.Widget, object]:
            if control.name != UPLOADED:
                return super()._build(control, value)
            upload = Upload(partial(self._uploaded, control), lambda why: self._refuse(InputError(why)))
            in_use = "" if value is None else f": {Path(value).name}"
            label = widgets.HTML(escape(f"{control.label}, up to {LIMIT_MB} MB{in_use}"))
            return widgets.VBox([label, upload]), upload

        def _uploaded(self, control: Control, name: str, content: bytes) -> None:
            try:
                self._changed(control, self.report.scenarios.keep_upload(name, content))
                if "price" in self.report.assumed and "price" not in self.changes:
                    words = "The price at which this opened is the example's. Type your own."
                    self.above_answer.children = [widgets.HTML(html_of(warning(words)))]
            except OSError as error:
                self._refuse(error)

    return PanelWithUpload()


def _what_if(report: Any, controls: Callable[..., Any], evaluate: Callable[..., Any], example: Names) -> None:
    from econlife.display.text import say
    from econlife.panels.still import show_still

    def controls_for(settings: Any) -> Any:
        offered = controls(SimpleNamespace(**settings))
        return [control for control in offered if control.name in settings or not control.if_declared]

    def outcome_for(settings: Any) -> Any:
        return evaluate(SimpleNamespace(**settings))

    baseline = vars(report.parameters)
    if report.headless:
        show_still(report, controls_for, outcome_for, baseline, example)
        return
    report.panel = _panel_with_upload()
    report.panel.open(report, controls_for, outcome_for, baseline)
    machine = baseline.get("machine")
    report.show(say(machine) if machine else None, report.panel.view)


SHIMS: dict[str, Callable[[], Names]] = {
    "inputs.table": _table,
    "inputs.work_orders": _work_orders,
    "models.assessment": _assessment,
    "models.fleet": _fleet,
    "reporting.report": _report,
    "views.asset": _asset_view,
    "views.drilling": _drilling_view,
    "views.excavator": _excavator_view,
    "views.fleet": _fleet_view,
    "views.keep_replace": _keep_replace_view,
    "views.multicriteria": _multicriteria_view,
    "views.records": _records_view,
    "views.whatif": lambda: {"what_if": _what_if},
}


class _OldPaths(MetaPathFinder, Loader):
    """Python asks this for any module that has no file."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        if package == "econlife" and (old in HOMES or old in OLD_PACKAGES):
            return ModuleSpec(name, self, is_package=old in OLD_PACKAGES)
        return None

    def exec_module(self, module: ModuleType) -> None:
        old = module.__name__.removeprefix("econlife.")
        for home in HOMES.get(old, ()):
            names = vars(import_module(f"econlife.{home}"))
            vars(module).update({name: value for name, value in names.items() if not name.startswith("_")})
        if old in SHIMS:
            vars(module).update(SHIMS[old]())


def serve_old_paths() -> None:
    sys.meta_path.append(_OldPaths())
