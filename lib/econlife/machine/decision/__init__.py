"""Whether to replace one machine now."""
