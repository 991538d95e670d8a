"""Each class's kind of machine, and the resale curve that goes with it."""

import pandas as pd

from econlife.core.resale import ResaleCurve
from econlife.core.usual_lives import Kind, kind_named_in, stated_kind
from econlife.methods.resale import Resale, resale_curve, resale_of_class


def kinds_of(assets: pd.DataFrame, kind: str | None) -> dict[str, Kind]:
    """By class: the kind in the table of classes, or else in its name, or else the fleet's."""
    of_fleet = stated_kind(kind)
    stated = assets.groupby("class").stated_kind.first()
    return {
        name: stated_kind(given) if isinstance(given, str) else kind_named_in(name) or of_fleet
        for name, given in stated.items()
    }


def resale_by_class(
    assets: pd.DataFrame, kinds: dict[str, Kind], of_fleet: Resale | None
) -> dict[str, Resale]:
    """By class: the rule in the table of classes, or else the fleet's, or else the usual one for its kind."""
    usual = {kind: resale_curve(kind.resale_kind) for kind in set(kinds.values())}
    rules = {}
    for name, stated in assets.groupby("class").stated_resale.first().items():
        if isinstance(stated, Resale):
            rules[name] = stated
        elif pd.notna(stated):
            rules[name] = Resale(ResaleCurve(stated), "as you stated")
        elif of_fleet is None:
            rules[name] = usual[kinds[name]]
        else:
            rules[name] = resale_of_class(of_fleet, name, kinds[name].resale_kind)
    return rules
