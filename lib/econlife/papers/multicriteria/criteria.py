"""A multicriteria case: its criteria as curves in age, and their weights by the case's method.

    F(t) = f(t) + P r / (1 - (1 + r)^(-t))

    F  a criterion at age t
    f  its formula, its fit to measurements, or its level of obsolescence
    P  the price of a new machine, and r the discount rate; only a cost has this term

Source: Sarache Castro et al. (2009). `core.weights` has the methods of weighting.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from econlife import checks
from econlife.core import weights as core_weights
from econlife.core.arrays import floats
from econlife.core.cost_trend import Curve
from econlife.core.discounting import capital_recovery
from econlife.core.fitting import CurveFit, fit_curve
from econlife.core.own_curve import OwnCurve, as_curve, joined_by_lines
from econlife.errors import Caution, InputError, Phrase
from econlife.papers.multicriteria.formula import parse_formula


@dataclass(frozen=True)
class Recovery:
    """A price that is repaid over the machine's life, at a yearly rate."""

    price: float
    rate: float


@dataclass(frozen=True, eq=False)
class Criterion:
    name: str
    label: str
    goal: str  # "minimise" or "maximise"
    running: Curve  # the curve before any capital recovery
    source: str  # how the curve was given, in words
    ideal: float | None = None
    non_ideal: float | None = None
    is_cost: bool = False
    fit: CurveFit | None = None
    observed: int = 0  # how many of the fit's points are history; the rest are projections
    limit: float | None = None  # the worst value allowed
    recovery: Recovery | None = None

    def curve(self, t: np.ndarray) -> np.ndarray:
        if self.recovery is None:
            return self.running(t)
        return self.running(t) + capital_recovery(self.recovery.price, self.recovery.rate, t)

    def breaks_limit(self, t: np.ndarray) -> np.ndarray:
        """On the curve before any capital recovery, or on the measurements, which a curve may smooth over."""
        assert self.limit is not None
        values = [self.running(t)]
        if self.fit and self.observed:
            measured = pd.Series(self.fit.y).groupby(self.fit.x).mean()
            values.append(np.interp(t, measured.index, measured, left=np.nan, right=np.nan))
        sign = 1 if self.goal == "minimise" else -1
        return (sign * (np.array(values) - self.limit) > 0).any(axis=0)


def obsolescence(durations: ArrayLike) -> Curve:
    """Four levels of modernity, each a quarter of the scale from 0 to 1, crossed in the years given."""
    years = floats("obsolescence", durations)
    if len(years) != 4 or (years <= 0).any():
        raise InputError("obsolescence needs four durations above 0: the years spent at each level.")
    return joined_by_lines(np.cumsum([0, *years]), np.linspace(0, 1, 5))


def build_criterion(name: str, given: Mapping[str, Any]) -> Criterion:
    """A criterion from its table in a case file."""
    fit = None
    observed = 0
    if "formula" in given:
        source = given["formula"]
        base = parse_formula(source)
    elif "obsolescence" in given:
        base = obsolescence(given["obsolescence"])
        durations = ", ".join(f"{years:g}" for years in given["obsolescence"])
        source = f"Four levels lasting {durations} years"
    else:
        points = floats("history and projections", [*given["history"], *given.get("projections", [])], (2,))
        if points.shape[1] != 2:
            raise InputError("history and projections are lists of [age, value] pairs.")
        fit = fit_curve(points[:, 0], points[:, 1], given.get("family", "auto"))
        observed = len(given["history"])
        base = fit.predict
        source = (
            f"{fit.family.replace('_', ' ').capitalize()} curve through {observed} observed and "
            f"{len(points) - observed} projected values"
        )
    recovery = None
    if "capital_recovery" in given:
        terms = checks.keys("capital_recovery", given["capital_recovery"], (), ("price", "rate"))
        price = checks.number("price", terms["price"], 0)
        rate = checks.rate("rate", terms["rate"])
        recovery = Recovery(price, rate)
        source += f", plus recovery of {price:,.0f} at {100 * rate:g}% a year"
    ideal = checks.number("ideal", given["ideal"]) if "ideal" in given else None
    non_ideal = checks.number("non_ideal", given["non_ideal"]) if "non_ideal" in given else None
    goal = str(given["goal"]).lower().replace("ize", "ise")
    return Criterion(
        name=name,
        label=str(given.get("label", name)),
        goal=checks.choice("goal", goal, ("minimise", "maximise")),
        running=base,
        source=source,
        ideal=ideal,
        non_ideal=non_ideal,
        is_cost=bool(given.get("is_cost", "capital_recovery" in given)),
        fit=fit,
        observed=observed,
        limit=checks.number("limit", given["limit"]) if "limit" in given else None,
        recovery=recovery,
    )


@dataclass(frozen=True, eq=False)
class Study:
    """`weights` covers the case's criteria. `ranks` may have more columns: criteria the case has dropped."""

    name: str
    interval: tuple[float, float]
    criteria: list[Criterion]
    weights: dict[str, float]
    method: str
    aggregation: str
    synthetic: bool = False
    most_important: str | None = None
    ranks: pd.DataFrame | None = None
    ahp: core_weights.AhpWeights | None = None
    ahp_names: list[str] = field(default_factory=list)
    experts_needed: float | None = None
    confidence: float | None = None
    cautions: tuple[Caution, ...] = ()


def _own_criterion(name: str, given: OwnCurve | Mapping[str, Any], present: Criterion | None) -> Criterion:
    """One that replaces a criterion of the case keeps its goal, its scale and any price to recover."""
    terms: dict[str, Any] = {"curve": given}
    if isinstance(given, Mapping):
        terms = checks.keys(f"curves[{name!r}]", given, ("goal", "ideal", "non_ideal", "label"), ["curve"])
    own = as_curve(f"The criterion {name}", terms.pop("curve"))
    base = present or Criterion(name, name.replace("_", " ").capitalize(), "minimise", own, "")
    changes: dict[str, Any] = {"running": own, "source": "Your own", "fit": None, "observed": 0}
    found = replace(base, **changes | terms)
    checks.choice("goal", found.goal, ("minimise", "maximise"))
    return found


def with_own_criteria(study: Study, curves: Mapping[str, Any]) -> Study:
    """The study with some criteria replaced, or added. An added one has the mean weight of the others."""
    if not isinstance(curves, Mapping):
        raise checks.refusal("curves", 'must give each by name, as {"noise": lambda age: age}.')
    if not curves:
        return study
    criteria = {criterion.name: criterion for criterion in study.criteria}
    known = {name.casefold(): name for name in criteria}
    curves = {known.get(str(name).casefold(), name): given for name, given in curves.items()}
    added = [name for name in curves if name not in criteria]
    criteria |= {name: _own_criterion(name, given, criteria.get(name)) for name, given in curves.items()}
    said = [Caution(f"The curve for {', '.join(curves)} is your own.", kind="own_curve")]
    if added:
        shares = core_weights.rescaled([study.weights.get(name, 1 / len(study.weights)) for name in criteria])
        weights = dict(zip(criteria, shares.tolist(), strict=True))
        study = replace(study, weights=weights, method="given", ranks=None, ahp=None, most_important=None)
        doubt = f"Unless it is given a weight, {', '.join(added)} weighs as much as an average criterion."
        said.append(Caution(doubt, Phrase("To give one, set {weights}."), kind="average_weight"))
    return replace(study, criteria=list(criteria.values()), cautions=(*study.cautions, *said))


def _weigh(given: Mapping[str, Any], names: list[str]) -> tuple[dict[str, float], dict[str, Any]]:
    """The weights before rescaling, and the fields of `Study` that the method fills."""
    method = given["method"]
    table = given.get("table", pd.DataFrame())
    if method == "ranking":
        ranks = pd.DataFrame(core_weights.ranks(table, given["most_important"]), table.index, table.columns)
        return ranks.sum().to_dict(), {"ranks": ranks, "most_important": given["most_important"]}
    if method == "ahp":
        ahp = core_weights.ahp_weights(table)
        weights = dict(zip(table.columns, ahp.weights, strict=True))
        return weights, {"ahp": ahp, "ahp_names": list(table.columns)}
    if method == "entropy":
        return dict(zip(table.columns, core_weights.entropy_weights(table).weights, strict=True)), {}
    values = checks.keys("values", given["values"], list(given["values"]), names)
    if method == "churchman_ackoff":
        return core_weights.churchman_ackoff(values, given.get("judgements", [])), {}
    return {name: checks.number(f"The weight of {name}", values[name], 0) for name in names}, {}


def build_study(case: Mapping[str, Any]) -> Study:
    """A study from a case file's checked contents. An error names the file and the part."""
    part = "interval"
    try:
        interval = floats("interval", case["interval"])
        if len(interval) != 2 or not 0 <= interval[0] < interval[1] <= 250:
            raise InputError("give the first and last age to search, such as [1, 20], within 250 years.")
        criteria = []
        for name, given in case["criteria"].items():
            part = f"criteria.{name}"
            criteria.append(build_criterion(name, given))
        part = "weights"
        names = list(case["criteria"])
        raw, extras = _weigh(case["weights"], names)
        shares = core_weights.rescaled([raw[name] for name in names])
        weights = dict(zip(names, shares.tolist(), strict=True))
        if panel := case.get("panel"):
            part = "panel"
            extras["experts_needed"] = core_weights.experts_needed(**panel)
            extras["confidence"] = panel.get("confidence") or core_weights.confidence_of(panel["k"])
    except InputError as error:
        raise error.about(f"{case['file']}, {part}") from None
    return Study(
        name=str(case["name"]),
        interval=(float(interval[0]), float(interval[1])),
        criteria=criteria,
        weights=weights,
        method=case["weights"]["method"],
        aggregation=case.get("aggregation", "sum"),
        synthetic=bool(case.get("synthetic")),
        cautions=tuple(case.get("cautions", ())),
        **extras,
    )
