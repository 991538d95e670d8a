"""Numbers in, frozen results out. No files, figures or widgets."""
