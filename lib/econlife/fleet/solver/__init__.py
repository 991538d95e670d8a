"""The choice of replacement years under a budget, on plain numbers."""
