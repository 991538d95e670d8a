"""The one page on which a committee decides: advice, figures, a chart, assumptions and doubts."""

import re
import textwrap
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from html import escape
from typing import Self

from econlife.display.cautions import in_brief, ranked, without_currency
from econlife.display.figures import Chart, short
from econlife.display.readings import SYNTHETIC
from econlife.display.text import BLUE, GOLD, NO_CURRENCY, Block, html_of

GIVEN = "Given"
READ = "From the records"
DEFAULT = "Our default"
NO_TURN = "No realistic value"

# These keep it to one sheet of A4 or Letter. All were set by looking at printed pages.
MOST_DOUBTS = 3
LONGEST_DOUBT = 230  # characters
LONGEST_NAME = 60
CHART_HEIGHT = 2.4  # inches

STYLE = f"""<style>
.first-page {{ line-height: 1.35 }}
.first-page p {{ margin: .3em 0 }}
.first-page h3 {{ font-size: 1em; font-weight: 700; margin: .75em 0 .15em }}
.first-page .lead {{ border-left: 5px solid {BLUE}; background: {BLUE}14;
  padding: .35em 1em; margin: .4em 0 }}
.first-page :is(.answer, .lead-line) {{ font-size: 1.3em; font-weight: 650; line-height: 1.25 }}
.first-page .aside {{ opacity: .75; font-size: .88em }}
.first-page .side-by-side {{ display: flex; flex-wrap: wrap; gap: 0 2em }}
.first-page .side-by-side > div {{ flex: 1 1 17em }}
.first-page table {{ width: 100%; border-collapse: collapse; font-size: .92em;
  margin: 0; table-layout: auto }}
.first-page th, .first-page td {{ padding: .12em .5em; border-bottom: 1px solid #d5dbe1; text-align: left }}
.first-page .figure {{ text-align: right; white-space: nowrap }}
.first-page .total {{ font-weight: 700 }}
.first-page figure {{ margin: .7em 0 0 !important }}
.first-page img {{ max-width: 100% }}
.first-page ol {{ border-left: 5px solid {GOLD}; background: {GOLD}14;
  margin: 0; padding: .35em 1em .35em 2.2em }}
</style>"""


@dataclass(frozen=True)
class Figures:
    """A small table whose amounts are already in words. The rows in `totals` are bold."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    totals: Collection[int] = ()
    text_columns: int = 1  # the others hold figures

    @property
    def html(self) -> str:
        def row(cells: Sequence[str], tag: str, is_total: bool = False) -> str:
            kinds = ["" if place < self.text_columns else "figure" for place in range(len(cells))]
            html = "".join(
                f'<{tag} class="{kind}">{escape(without_currency(cell))}</{tag}>'
                for kind, cell in zip(kinds, cells, strict=True)
            )
            return f'<tr class="total">{html}</tr>' if is_total else f"<tr>{html}</tr>"

        head = row(self.headings, "th") if any(self.headings) else ""
        body = "".join(row(cells, "td", place in self.totals) for place, cells in enumerate(self.rows))
        return f"<div><h3>{escape(self.title)}</h3><table>{head}{body}</table></div>"

    @property
    def words(self) -> str:
        return "\n".join([self.title, *(" | ".join(row) for row in [self.headings, *self.rows] if any(row))])


@dataclass(frozen=True)
class Assumption:
    label: str
    value: str
    source: str  # GIVEN, READ or DEFAULT
    turning_point: str
    parameter: str = ""  # by which a user gives it


@dataclass(frozen=True, eq=False, repr=False)
class FirstPage:
    """What a report opens with, and a panel shows.

    subject, as_of  which machine, and when
    advice, reason  what to do, and why
    stake           the money that hangs on the decision, in words
    needs_decision  whether the advice is to spend, or is a close call
    cautions        every doubt, of which the page shows those that reach furthest
    decisive        the reach at which a doubt would turn the advice
    """

    subject: str
    as_of: str
    advice: str
    reason: str
    stake: str
    needs_decision: bool
    currency: str
    figures: list[Figures]
    chart: Chart
    assumptions: list[Assumption]
    cautions: list[str]
    decisive: float
    source: str = ""  # the file, where the subject does not name it
    turning_heading: str = "The advice turns at"
    parameters: Collection[str] = field(default=())  # names that the page must not use

    def marked(
        self, parameters: Collection[str], given: Collection[str], of_example: Collection[str]
    ) -> Self:
        """With the names of all parameters, of those that the user set, and of those left to an example."""

        def source(assumption: Assumption) -> str:
            if assumption.parameter in of_example and assumption.parameter not in given:
                return "The example's"
            is_set = assumption.source == DEFAULT and assumption.parameter in given
            return GIVEN if is_set else assumption.source

        assumptions = [replace(each, source=source(each)) for each in self.assumptions]
        return replace(self, assumptions=assumptions, parameters=parameters)

    @property
    def doubts(self) -> list[str]:
        """All of them, the furthest reach first."""
        cautions = ranked((each for each in self.cautions if each != SYNTHETIC), self.decisive)
        briefs = (in_brief(caution, self.parameters) for caution in cautions)
        return list(dict.fromkeys(textwrap.shorten(each, LONGEST_DOUBT, placeholder=" …") for each in briefs))

    @property
    def summary(self) -> dict[str, str | bool]:
        """For the index of reports."""
        subject = f"{self.subject} (synthetic)" if SYNTHETIC in self.cautions else self.subject
        texts = {"subject": subject, "advice": self.advice, "stake": self.stake}
        plain = {name: without_currency(text) for name, text in texts.items()}
        return {**plain, "needs_decision": self.needs_decision}

    @property
    def in_short(self) -> str:
        """For the workbook's first sheet."""
        synthetic = [SYNTHETIC] if SYNTHETIC in self.cautions else []
        said = [self.advice, self.reason, *synthetic, *self.doubts[:MOST_DOUBTS]]
        return without_currency(" ".join(said))

    @property
    def _context(self) -> str:
        said = [f"{self.subject}, {self.as_of}." if self.as_of else f"{self.subject}."]
        said[0] = re.sub("^the ", "The ", said[0])
        if self.source:
            said.append(f"From {short(self.source, LONGEST_NAME)}.")
        if self.currency == NO_CURRENCY:
            said.append("Amounts are in the money of the inputs.")
        return " ".join(said)

    @property
    def _assumed(self) -> Figures:
        rows = [(each.label, each.value, each.source, each.turning_point) for each in self.assumptions]
        return Figures(
            "What it rests on", ["", "Taken as", "Source", self.turning_heading], rows, text_columns=4
        )

    def _doubts_html(self) -> str:
        doubts = self.doubts
        if not doubts:
            return ""
        items = "".join(f"<li>{escape(doubt)}</li>" for doubt in doubts[:MOST_DOUBTS])
        more = len(doubts) - MOST_DOUBTS
        others = f'<p class="aside">And {more} more, further on.</p>' if more > 0 else ""
        return f"<h3>What is in doubt, the weightiest first</h3><ol>{items}</ol>{others}"

    @property
    def blocks(self) -> list[Block]:
        """Its top and its body. A panel rewrites the top as a slider moves."""
        synthetic = f" <strong>{SYNTHETIC}</strong>" if SYNTHETIC in self.cautions else ""
        top = f"<p>{escape(self._context)}{synthetic}</p>{lead(self.advice, self.reason)}"
        figures = f'<div class="side-by-side">{"".join(table.html for table in self.figures)}</div>'
        body = figures + self.chart._repr_html_() + self._assumed.html + self._doubts_html()
        return [in_style(top), Block(f'<div class="first-page">{body}</div>', "", place="body")]

    def _repr_html_(self) -> str:
        return html_of(*self.blocks)

    def __repr__(self) -> str:
        synthetic = [SYNTHETIC] if SYNTHETIC in self.cautions else []
        tables = [table.words for table in [*self.figures, self._assumed]]
        said = [self._context, *synthetic, self.advice, self.reason, *tables, *self.doubts[:MOST_DOUBTS]]
        return without_currency("\n".join(said))


def lead(advice: str, reason: str) -> str:
    advice, reason = (escape(without_currency(words)) for words in (advice, reason))
    return f'<div class="lead"><p class="answer">{advice}</p><p>{reason}</p></div>'


def in_style(html: str) -> Block:
    return Block(f'{STYLE}<div class="first-page">{html}</div>', "")


def in_money(label: str, currency: str) -> str:
    """An axis's or a table's label, with the currency if it has a name."""
    return label if currency == NO_CURRENCY else f"{label} ({currency})"
