"""What a fleet's records say of its prices and its upkeep."""
