"""Economic life from monthly costs: the drilling machine study."""
