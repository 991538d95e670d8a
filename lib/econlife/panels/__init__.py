"""Widgets and the dashboard. A subject hands over its example and its controls."""
