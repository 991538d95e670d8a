"""What the notebooks of release 787beb5 import from views.excavator."""

from econlife.papers.excavator import panel, tables, words

# TO DO, as module-level names: {
#     "controls": lambda p: panel.controls(vars(p), p.price, p.currency),
#     "outcome": lambda machine, p, fits: panel.outcome(machine, p.current_age, p.currency, fits),
#     "verdict": lambda machine, p, fits: words.verdict(machine, p.current_age, p.currency, fits),
#     "variant_b": lambda machine, p: tables.variant_b(machine, p.current_age, p.currency),
# }
