"""Work orders and totals by period, and the time that they cover."""
