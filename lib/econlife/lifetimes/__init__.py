"""Units that are replaced because they fail: their lifetimes, and the age at which to replace them."""
