"""Results in; sentences, figures, tables and what-if panels out."""
