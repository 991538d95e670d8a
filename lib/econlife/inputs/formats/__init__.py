"""Each kind of file, as cells of text."""
