"""A notebook and parameters in, a report folder out. Knows no model."""
