"""What the notebooks of release 787beb5 import from views.text, besides what is in display.text."""

NO_CURRENCY = ""  # they ask for a name for money of no known currency, which is a bare number
