"""Whether to pay a quote for a repair or a rebuild."""
