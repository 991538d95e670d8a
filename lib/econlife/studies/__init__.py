"""The public functions and their results: the only place where inputs, models and views meet."""
