"""What is assumed where the user states nothing. The reports name each as an assumption."""

# These defaults were set by judgement.
DISCOUNT_RATE = 0.08  # Money is discounted by this fraction a year, net of inflation.
HORIZON = 10  # A plan covers this many years.
SCENARIO_FACTOR = 1.25  # A report's example of a what-if multiplies the price, or the budget, by this.
