"""Tables with a row for each age."""
