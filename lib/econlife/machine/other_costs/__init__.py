"""The costs that an export lacks, and a successor that differs."""
