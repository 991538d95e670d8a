"""What a keep-or-replace plan advises and assumes, in sentences."""

import numpy as np

from econlife.core.keep_replace import KeepOrReplace
from econlife.display.text import Block, Shown, answer, count, money, percent, say, warning
from econlife.methods.plans import closest_call, in_words, runner_up, sentence, table_end
from econlife.papers.keep_replace.break_even import BreakEven

CLOSE_CALL = 0.01  # a margin under this share of the price gets a warning; set by judgement


def sign_shown(plan: KeepOrReplace) -> int:
    """A plan with no revenue is shown in costs."""
    return -1 if plan.arguments["revenue"] is None else 1


def measure_of(plan: KeepOrReplace) -> str:
    return "Net cost" if plan.arguments["revenue"] is None else "Net income"


def lowest_price(plan: KeepOrReplace) -> float:
    return float(plan.arguments["price"].min())


def too_cheap(plan: KeepOrReplace) -> str:
    resale = np.nan_to_num(plan.arguments["salvage"]).max()
    if resale > lowest_price(plan):
        return "A used machine sells for more than a new one costs: check the price."
    return ""


def verdict(plan: KeepOrReplace, limits: dict[str, BreakEven], currency: str) -> list[Shown]:
    """The answer, then a warning if it hangs on a small sum."""
    first = plan.decisions.iloc[0]
    margin, closest = closest_call(plan, currency)
    other = {"K": "Keeping it one more year", "O": "Overhauling it now", "R": "Replacing it now"}[
        runner_up(first)
    ]
    deviating = (
        f"{other} would cost {money(first.margin, currency)} more."
        if first.margin >= 0
        else "It may not be kept at its age."
    )
    if first.margin == 0:
        deviating = f"{other} would do as well."
    best = plan.economic_age
    age = f"Bought again and again, such a machine does best when replaced at age {best.life}."
    if best.at_boundary:
        age = (
            f"Its average year is still improving at age {best.life}, the last one allowed or on record, "
            "so no most economic age is shown."
        )
    if plan.may_overhaul:
        age = f"With no overhauls: {age[0].lower()}{age[1:]}"
    close = margin < CLOSE_CALL * lowest_price(plan)
    edge = limits["installation_cost"]
    overturn = ""
    if edge.high is not None and edge.policy_above and margin:
        overturn = (
            f"An installation cost above {money(edge.high, currency)} overturns the plan. "
            f"It is then better to {in_words(edge.policy_above)}."
        )
    share = f"That is {100 * margin / lowest_price(plan):.2g}% of the price. " if close and margin else ""
    return [
        answer(sentence(plan, currency), f"{deviating} {age}", "" if close else closest),
        warning(closest, share + overturn) if close else None,
        warning(table_end(plan), too_cheap(plan)),
    ]


def revenue_text(limit: BreakEven, share: float) -> Block:
    # Enough decimals to tell the present rate from one that would change the plan.
    gaps = [100 * abs(edge - limit.now) for edge in (limit.low, limit.high) if edge is not None]
    decimals = 1
    while decimals < 4 and any(gap < 10**-decimals for gap in gaps):
        decimals += 1

    def change(growth: float) -> str:
        return f"{'fell' if growth < 0 else 'rose'} by {percent(abs(growth), decimals)}"

    words = f"Revenue falls by {percent(-limit.now, decimals)} in a machine's first year."
    if 0 < share <= 1:
        words += (
            f" That fall supplies {percent(share, 0)} of the margin by which replacing beats keeping now."
        )
    for edge, policy, more in (
        (limit.high, limit.policy_above, "less"),
        (limit.low, limit.policy_below, "more"),
    ):
        if edge is not None and policy:
            past = "or more" if edge > 0 else f"or {more}"
            words += f" If it {change(edge)} {past} instead, it would be better to {in_words(policy)}."
    if limit.high is None and limit.low is None:
        words += " No other rate would change the plan."
    return say(words)


def assumptions(plan: KeepOrReplace, currency: str) -> list[str]:
    given = plan.arguments
    price = (
        money(lowest_price(plan), currency) if given["price"].ndim == 0 else "a price that changes by year"
    )
    sold = "sold" if given["sell_at_end"] else "not sold"
    return [
        (
            f"The machine is {count(plan.start_age, 'year')} old. A new one costs {price}, "
            f"plus {money(given['installation_cost'], currency)} to install."
        ),
        (
            f"Money is discounted at {percent(given['discount_rate'])} a year. "
            f"The last machine is {sold} at the end."
        ),
        (
            f"An overhaul costs {money(given['overhaul_cost'], currency)} and takes "
            f"{count(given['overhaul_years'], 'year')} off the age."
            if plan.may_overhaul
            else ""
        ),
        f"Replacement is compulsory at age {given['max_age']}." if given["max_age"] else "",
        *plan.notes,
    ]
