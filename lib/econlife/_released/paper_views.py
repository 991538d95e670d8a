"""What the notebooks of release 787beb5 import from views.figures, views.life, views.plan_diagram and views.tables."""

