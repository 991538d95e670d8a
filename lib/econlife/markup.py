"""Users' text as HTML."""

import re
from html import escape

RIGHT_TO_LEFT = "\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc"  # Hebrew, Arabic and their neighbours
NAME_IN_THOSE = re.compile(f"[{RIGHT_TO_LEFT}](?:[ _/-]?[{RIGHT_TO_LEFT}0-9])*")
LEFT_TO_RIGHT_MARK = "\u200e"


def in_order(text: str) -> str:
    """A browser would draw the figures and commas after a right-to-left name on its left. A mark stops it."""
    return NAME_IN_THOSE.sub(lambda name: name[0] + LEFT_TO_RIGHT_MARK, text)


def as_html(text: str) -> str:
    return escape(in_order(text))
