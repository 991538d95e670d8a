"""Tables with a row for each machine or class: registers, sale prices and terms by class."""
