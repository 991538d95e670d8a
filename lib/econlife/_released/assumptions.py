"""How the notebooks of release 787beb5 speak of what they assumed."""

from collections.abc import Collection
from dataclasses import replace
from types import SimpleNamespace

from econlife.display.text import count
from econlife.methods.resale import Resale, resale_rule


def stated(sentence: str, name: str, assumed: Collection[str]) -> str:
    return f"{sentence} (assumed: set {name})." if name in assumed else f"{sentence}."


def resale_of(p: SimpleNamespace, assumed: Collection[str]) -> Resale:
    rule = resale_rule(p.resale_decline)
    if "resale_decline" in assumed:
        return replace(rule, source="set resale_decline", is_assumed=True)
    return rule


def horizon_of(p: SimpleNamespace, assumed: Collection[str]) -> str:
    return stated(f"The plan looks {count(p.horizon, 'year')} ahead", "horizon", assumed)
