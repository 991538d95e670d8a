"""What all results share: the result type, numbers in words, tables and the look of figures."""
