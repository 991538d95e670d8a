"""Keep or replace up to a horizon: the conveyor belt and packing machine studies."""
