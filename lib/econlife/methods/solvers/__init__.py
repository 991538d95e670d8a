"""The solvers of `core` under their public names, with results that show themselves."""
