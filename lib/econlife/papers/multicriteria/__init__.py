"""Replacement age on several weighted criteria: the centrifuge and turbine study."""
