"""One machine's costs by age."""
