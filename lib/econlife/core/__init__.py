"""Engineering economy on plain numbers. No files, figures or widgets."""
