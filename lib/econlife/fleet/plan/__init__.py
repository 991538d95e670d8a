"""Which machines to replace in which year, and what that comes to."""
