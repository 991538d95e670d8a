"""Many machines under a budget."""
