"""The user's work orders, register and sale prices, as results that show how they were read."""
