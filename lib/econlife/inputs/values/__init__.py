"""Numbers, dates and periods from the text of cells."""
