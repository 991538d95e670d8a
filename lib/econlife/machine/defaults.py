"""What is assumed where the user states nothing. The reports name each as an assumption."""

DISCOUNT_RATE = 0.08  # a year, net of inflation; set by judgement
RESALE_DECLINE = 0.3  # a year; set by judgement
HORIZON = 10  # years


def left_at_default(discount_rate: float, resale_decline: float) -> list[str]:
    """The names of those that have their default value."""
    is_default = {
        "discount_rate": discount_rate == DISCOUNT_RATE,
        "resale_decline": resale_decline == RESALE_DECLINE,
    }
    return [name for name in is_default if is_default[name]]
