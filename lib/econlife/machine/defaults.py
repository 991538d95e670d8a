"""What is assumed where the user states nothing. The reports name each as an assumption."""

# These defaults were set by judgement.
DISCOUNT_RATE = 0.08  # Money is discounted by this fraction a year, net of inflation.
RESALE_DECLINE = 0.3  # A machine loses this fraction of its resale value each year.
HORIZON = 10  # A plan covers this many years.
SCENARIO_FACTOR = 1.25  # A report's example of a what-if multiplies the price, or the budget, by this.


def left_at_default(discount_rate: float, resale_decline: float) -> list[str]:
    """The names of the settings that have their default value."""
    is_default = {
        "discount_rate": discount_rate == DISCOUNT_RATE,
        "resale_decline": resale_decline == RESALE_DECLINE,
    }
    return [name for name in is_default if is_default[name]]
