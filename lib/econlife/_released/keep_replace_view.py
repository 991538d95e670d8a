"""What the notebooks of release 787beb5 import from views.keep_replace."""

from econlife.papers.keep_replace import panel

# TO DO, as module-level names: {"controls": lambda p, ages: panel.controls(vars(p), ages, p.currency)}
