"""The sheets of tables.xlsx that work an answer out again: a summary, named assumptions, and cash flows."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from xlsxwriter.utility import xl_col_to_name

from econlife.display.formulas import Formula, Term
from econlife.display.text import decimals_for

FIRST_ROW = 3  # of a sheet's cells, under its note and its headings

# Number formats.
WHOLE = "0"
DECIMAL = "0.00"
FACTOR = "0.0000"
PERCENT = "0.0%"


@dataclass(frozen=True, slots=True)
class Cell:
    value: float | str | None
    formula: str  # empty for a plain value
    number_format: str


@dataclass(eq=False)
class Sheet:
    """`name` is always ours, as formulas hold it."""

    name: str
    note: str
    money_format: str
    columns: dict[str, list[Cell]] = field(default_factory=dict)

    def add(self, label: str, contents: Iterable[Term], number_format: str = "") -> Term:
        """Put these at the foot of a column, and return references to them. The usual format is money."""
        column = self.columns.setdefault(label, [])
        own_prefix = f"'{self.name}'!"
        letter = xl_col_to_name(list(self.columns).index(label))
        references = []
        for content in contents:
            is_formula = isinstance(content, Formula)
            value = content.value if is_formula else content
            if isinstance(value, np.generic):
                value = value.item()
            references.append(Formula(f"{own_prefix}{letter}{FIRST_ROW + len(column)}", value))
            formula = content.text.replace(own_prefix, "") if is_formula else ""
            column.append(Cell(value, formula, number_format or self.money_format))
        return np.array(references, object)

    def add_running_total(self, label: str, terms: Term, number_format: str = "") -> Term:
        """A column in which each cell is the one above it, plus a term."""
        totals = list(self.add(label, terms[:1], number_format))
        for term in terms[1:]:
            totals.extend(self.add(label, [totals[-1] + term], number_format))
        return np.array(totals, object)


class Calculation:
    """`typical_amount` sets the decimals of money. `limits` says what the formulas do not redo."""

    def __init__(self, currency: str, typical_amount: float, limits: str) -> None:
        self.money_format = f"#,##0.{'0' * decimals_for(typical_amount)}".rstrip(".")
        self.sheets: list[Sheet] = []
        self.names: dict[str, str] = {}  # each named cell's address
        unit = currency or "the money of the inputs"
        self.summary = self.new_sheet(
            "Summary",
            f"These figures are formulas, and follow the sheet Assumptions. Amounts are in {unit}. {limits}",
        )
        self.assumptions = self.new_sheet(
            "Assumptions",
            "Change a value, and the summary follows. In every sheet, blue figures are plain values.",
        )
        self.cash_flows = self.new_sheet("Cash flows", "By year, in today's prices.")

    def new_sheet(self, name: str, note: str) -> Sheet:
        self.sheets.append(Sheet(name, note, self.money_format))
        return self.sheets[-1]

    def _named(self, sheet: Sheet, name: str, label: str, content: Term, number_format: str) -> Term:
        row = FIRST_ROW + len(sheet.columns.get("Figure", []))
        sheet.add("Figure", [label])
        cell = sheet.add("Value", [content], number_format)[0]
        sheet.add("Name in formulas", [name])
        self.names[name] = f"'{sheet.name}'!$B${row}"
        return Formula(name, cell.value)

    def assume(self, name: str, label: str, value: float, number_format: str = "") -> Term:
        """A cell that finance may change. It has the name of the notebook's parameter, where there is one."""
        return self._named(self.assumptions, name, label, float(value), number_format)

    def assume_if_used(self, name: str, label: str, value: float, number_format: str = "") -> Term:
        """The same, or None where the value is 0, so that the formulas hold only what the report counted."""
        return self.assume(name, label, value, number_format) if value else None

    def discount_rate(self, value: float) -> Term:
        return self.assume("discount_rate", "Discount rate, a year", value, PERCENT)

    def conclude(self, name: str, label: str, formula: Term, number_format: str = "") -> Term:
        """A line of the summary. It has the name of its key in results.json, where there is one."""
        return self._named(self.summary, name, label, formula, number_format)
