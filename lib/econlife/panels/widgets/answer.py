"""The side of a panel that shows the answer."""

from html import escape

import ipywidgets as widgets

from econlife.display.outcome import Outcome, difference
from econlife.display.text import Displayable, answer, html_of, warning
from econlife.errors import InputError
from econlife.panels.picture import Picture

PENDING = "Still working: the full answer follows."
MOST_SUGGESTED = 3000  # names; any other can still be typed


class AnswerSide:
    def __init__(self) -> None:
        self.picture = Picture()
        self.outcome: Outcome | None = None  # the one shown in full
        self.sentence = widgets.HTML()
        # The last full answer, unseen, keeps its room, so the picture holds still while a slider moves.
        self.room = widgets.HTML().add_class("unseen")
        self.y_label = widgets.HTML()
        self.x_label = widgets.HTML()
        self.image = widgets.Image(format="png", layout={"max_width": "100%", "width": "660px"})
        self.details = widgets.HTML()
        self.asides = widgets.HTML()
        self.subject = widgets.Combobox(continuous_update=False)
        self.subject.add_class("look-into").add_class("screen-only").observe(self._look, "value")
        self.looked_into = widgets.HTML()
        self.figure = widgets.VBox([self.y_label, self.image, self.x_label]).add_class("picture")
        self.top = widgets.VBox([self.room, self.sentence]).add_class("stacked")
        self.rest = widgets.VBox([self.figure, self.details, self.subject, self.looked_into, self.asides])

    def show_quickly(self, baseline: Outcome, outcome: Outcome) -> None:
        self.outcome = None
        self.image.value = self.picture.png(baseline, outcome)
        self.sentence.value = html_of(answer(outcome.sentence, PENDING if outcome.refine else ""))
        self.details.value = html_of(difference(baseline, outcome), outcome.extra)
        self.x_label.value = (
            f'<div style="text-align:center;max-width:660px">{escape(outcome.labels[0])}</div>'
        )
        self.y_label.value = f"<strong>{escape(outcome.labels[1])}</strong>"
        self.image.layout.display = None
        self.rest.layout.display = None
        self.looked_into.add_class("unseen")
        self.asides.add_class("unseen")

    def show_in_full(self, baseline: Outcome, outcome: Outcome, blocks: list[Displayable]) -> None:
        self.show_quickly(baseline, outcome)
        self.outcome = outcome
        asides = [block for block in blocks if getattr(block, "is_aside", False)]
        if blocks:
            self.sentence.value = html_of(*(block for block in blocks if block not in asides))
        self.room.value = self.sentence.value.replace('class="answer"', "")
        self.asides.value = html_of(*asides)
        self.subject.layout.display = None if outcome.details else "none"
        if outcome.details:
            self.subject.placeholder = outcome.details.prompt
            self.subject.options = outcome.details.names()[:MOST_SUGGESTED]
        self._look()
        self.looked_into.remove_class("unseen")
        self.asides.remove_class("unseen")

    def show_only(self, html: str) -> None:
        self.outcome = None
        self.sentence.value = html
        self.room.value = ""
        self.details.value = ""
        self.image.layout.display = "none"
        self.rest.layout.display = "none"

    def _look(self, _: object = None) -> None:
        if self.outcome is None or self.outcome.details is None:
            self.looked_into.value = ""
            return
        try:
            self.looked_into.value = html_of(self.outcome.details.show(self.subject.value.strip()))
        except InputError as error:
            self.looked_into.value = html_of(warning(str(error)))
