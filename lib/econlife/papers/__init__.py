"""The published case studies, with a folder for each method."""
