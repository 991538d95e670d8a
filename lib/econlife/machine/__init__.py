"""One machine from its records: its history, a forecast, the decision, and a repair quote."""
