"""The widgets of a live panel."""
