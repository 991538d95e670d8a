"""Economic life from yearly costs: the bucket wheel excavator study."""
