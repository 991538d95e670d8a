"""Driving a dashboard's page through its widgets, with no browser."""

import re

import ipywidgets as widgets

from econlife.panels.widgets.transfer import LIMIT_MB


def send(page, parameter, name, content, size=None):
    upload = page.files[parameter].upload
    upload.receive({"name": name, "size": size or len(content)}, [])
    if size is None or size < LIMIT_MB * 1e6:
        upload.receive({"start": 0}, [memoryview(content)])


def within(box):
    yield box
    for child in getattr(box, "children", ()):
        yield from within(child)


def asked(page):
    return " ".join(widget.value for widget in within(page.question) if isinstance(widget, widgets.HTML))


def choose(page, label):
    _, choices, go_on = page.question.children[0].children
    choices.label = label
    go_on.click()


def fill(page, *texts):
    """The boxes that may be left empty come first, and are passed over."""
    boxes = [widget for widget in within(page.question) if isinstance(widget, widgets.Text)]
    for box, text in zip(boxes[-len(texts) :], texts, strict=True):
        box.value = text


def press(box, label):
    next(
        each for each in within(box) if isinstance(each, widgets.Button) and label in each.description
    ).click()


def seen(box):
    """The words that a manager reads, without tooltips or what is folded away."""
    shown = " ".join(each.value for each in within(box) if isinstance(each, widgets.HTML))
    return re.sub(r"<(style|details)\b.*</\1>|<[^>]*>", "", shown.replace("<style", "\n<style"))


def answer_of(page):
    return page.panel.sentence.value + page.panel.side.body.value + page.panel.side.asides.value
