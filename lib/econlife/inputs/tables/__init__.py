"""What every reader shares: finding the header, and telling what each column holds."""
