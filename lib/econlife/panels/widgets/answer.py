"""The side of a panel that shows the answer."""

from html import escape

import ipywidgets as widgets

from econlife.display.first_page import in_style, lead
from econlife.display.outcome import Outcome, difference
from econlife.display.text import Displayable, answer, html_of, warning
from econlife.errors import InputError
from econlife.panels.picture import Picture
from econlife.panels.widgets.labels import Declared, Words

PENDING = "Still working: the full answer follows."
MOST_SUGGESTED = 3000  # names offered in the list, though any can be typed; set by judgement


class AnswerSide:
    def __init__(self, declared: Declared) -> None:
        self.picture = Picture()
        self.outcome: Outcome | None = None  # the one shown in full
        self.sentence = Words(declared)
        self.body = Words(declared)  # of a first page; it is greyed while it is out of date
        # An invisible copy of the last full answer holds its height, so the picture stays put during a drag.
        self.spacer = widgets.HTML().add_class("unseen")
        self.y_label = Words(declared)
        self.x_label = Words(declared)
        self.image = widgets.Image(format="png", layout={"max_width": "100%", "width": "660px"})
        self.details = Words(declared)
        self.asides = Words(declared)
        # The user can name one part of the answer, such as a machine, to see it in detail.
        self.detail_name = widgets.Combobox(continuous_update=False)
        self.detail_name.add_class("look-into").add_class("screen-only").observe(self._show_detail, "value")
        self.detail = Words(declared)
        self.figure = widgets.VBox([self.y_label, self.image, self.x_label]).add_class("picture")
        self.top = widgets.VBox([self.spacer, self.sentence]).add_class("stacked")
        self.rest = widgets.VBox([self.figure, self.details, self.detail_name, self.detail, self.asides])

    def show_quickly(self, baseline: Outcome, outcome: Outcome) -> None:
        """Show what is ready at once: the sentence, the picture and the difference from the baseline."""
        self.outcome = None
        self.image.value = self.picture.png(baseline, outcome)
        pending = PENDING if outcome.refine else ""
        if outcome.brief:
            self.sentence.value = html_of(in_style(f'<p class="aside">{PENDING}</p>{lead(*outcome.brief)}'))
        else:
            self.sentence.value = html_of(answer(outcome.sentence, pending))
        self.body.add_class("out-of-date")
        self.details.value = html_of(difference(baseline, outcome), outcome.extra)
        self.x_label.value = (
            f'<div style="text-align:center;max-width:660px">{escape(outcome.labels[0])}</div>'
        )
        self.y_label.value = f"<strong>{escape(outcome.labels[1])}</strong>"
        self.image.layout.display = None
        self.rest.layout.display = None
        self.detail.add_class("unseen")
        self.asides.add_class("unseen")

    def show_in_full(self, baseline: Outcome, outcome: Outcome, blocks: list[Displayable]) -> None:
        """Show the whole answer, as a report has it, once the slow work is done."""
        self.show_quickly(baseline, outcome)
        self.outcome = outcome

        def placed(place: str) -> str:
            return html_of(*(block for block in blocks if getattr(block, "place", "top") == place))

        if blocks:
            self.sentence.value = placed("top")
        self.spacer.value = self.sentence.value.replace('class="answer"', 'class="lead-line"')
        self.body.value = placed("body")
        self.body.remove_class("out-of-date")
        self.asides.value = placed("aside")
        self.detail_name.layout.display = None if outcome.details else "none"
        if outcome.details:
            self.detail_name.placeholder = outcome.details.prompt
            self.detail_name.options = outcome.details.names()[:MOST_SUGGESTED]
        self._show_detail()
        self.detail.remove_class("unseen")
        self.asides.remove_class("unseen")

    def show_only(self, html: str) -> None:
        """Show this message in place of an answer."""
        self.outcome = None
        self.sentence.value = html
        self.spacer.value = ""
        self.body.value = ""
        self.details.value = ""
        self.image.layout.display = "none"
        self.rest.layout.display = "none"

    def _show_detail(self, _: object = None) -> None:
        if self.outcome is None or self.outcome.details is None:
            self.detail.value = ""
            return
        try:
            self.detail.value = html_of(self.outcome.details.show(self.detail_name.value.strip()))
        except InputError as error:
            self.detail.value = html_of(warning(str(error)))
