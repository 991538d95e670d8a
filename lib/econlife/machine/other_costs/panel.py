"""The sliders for the costs beside upkeep, and for a successor that differs."""

from econlife.display.outcome import Control, Settings, amount


def controls(given: Settings, price: float, currency: str) -> list[Control]:
    """A slider for each of these settings that the user has given."""
    found = []
    if given.get("successor_price"):
        found.append(
            amount("successor_price", f"Price of the successor ({currency})", given["successor_price"])
        )
    if given.get("successor_upkeep", 1) != 1:
        found.append(Control("successor_upkeep", "Its upkeep (% of this kind's)", (0, 200, 5), 100))
    labels = {"fuel_per_year": "Fuel or energy", "successor_fuel_per_year": "The successor's fuel or energy"}
    for name, label in labels.items():
        if given.get(name):
            found.append(amount(name, f"{label} ({currency} a year)", given[name]))
    if given.get("installation_cost"):
        found.append(amount("installation_cost", f"Installation cost ({currency})", price, 0.3))
    return found
