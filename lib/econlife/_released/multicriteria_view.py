"""What the notebooks of release 787beb5 import from views.multicriteria."""

from econlife.papers.multicriteria import words

# TO DO, as module-level names: {"panel": words.experts}
