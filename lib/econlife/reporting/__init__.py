"""A notebook and parameters in, a report folder out. It knows no subject."""
