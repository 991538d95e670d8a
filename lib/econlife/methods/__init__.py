"""Public steps that belong to no one subject: the solvers, cost trends and resale curves."""
