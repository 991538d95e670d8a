"""A fleet: what its machines cost, and when each is due."""

from econlife.models.fleet.lives import build_fleet

__all__ = ["build_fleet"]  # the notebook of the first release takes it from here
