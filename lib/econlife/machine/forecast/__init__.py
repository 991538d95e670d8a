"""The cost model: what a machine will cost at each age, and how sure that is."""
