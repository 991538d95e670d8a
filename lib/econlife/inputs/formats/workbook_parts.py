"""What the sheets of an .xlsx file share: their names, their strings and their number formats.

Tags are found by name alone, so that Strict Open XML and broken styles are read like any other.
"""

import posixpath
import re
from functools import cache, cached_property
from html import escape, unescape
from zipfile import ZipFile

from econlife.inputs.formats.cells import STORED_NUMBER, cell_text
from econlife.inputs.values.numbers import currency_in

ATTRIBUTE = re.compile(r"""(?s)([\w.-]+)\s*=\s*(["'])(.*?)\2""")
RUN = re.compile(r"(?s)<rPh\b.*?</rPh>|<t(?:\s[^>]*)?>([^<]*)</t>")  # of text; rPh only tells how to say it
CODED = re.compile(r"_x(00[01][0-9A-Fa-f]|005F)_")  # a control character, or the underscore itself


def attributes(tag: str) -> dict[str, str]:
    """By their names, less any prefix."""
    return {name: unescape(value) for name, _, value in ATTRIBUTE.findall(tag)}


def unescaped(text: str) -> str:
    text = unescape(text.replace("\r\n", "\n"))
    return CODED.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text


def plain_text(xml: str) -> str:
    """A string, which may come in runs of several fonts."""
    return unescaped("".join(RUN.findall(xml)))


def _tags(name: str, xml: str) -> list[dict[str, str]]:
    return [attributes(tag) for tag in re.findall(rf"""<{name}(?=[\s/>])(?:"[^"]*"|'[^']*'|[^>"'])*>""", xml)]


@cache
def _currency_shown(number_format: str) -> str:
    """The currency in a format such as `[$€-407] 0.00` or `0 "kr"`."""
    positive = number_format.split(";")[0]
    if named := re.search(r"\[\$([^\]-]+)", positive):
        return currency_in(named[1])
    return currency_in(re.sub(r'\[.*?\]|[_*].|["\\#0?,.()@-]', "", positive))


class Workbook:
    def __init__(self, parts: ZipFile) -> None:
        self.parts = parts
        self.names = parts.namelist()
        book = self.text("xl/workbook.xml")
        self.links = _tags("Relationship", self.text("xl/_rels/workbook.xml.rels"))
        paths = self._paths("worksheet")
        self.sheets = {
            tag["name"]: paths[tag["id"]] for tag in _tags("sheet", book) if tag.get("id") in paths
        }
        self.counts_from_1904 = bool(re.search("date1904=[\"'][1t]", book))
        self.awaits_calculation = bool(re.search("fullCalcOnLoad=[\"'][1t]", book))

    def text(self, name: str) -> str:
        """A part's XML, without comments, CDATA marks, or the prefix that some programs give each tag."""
        raw = self.parts.read(name)
        xml = raw.decode("utf-16" if raw.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8")
        xml = re.sub(r"(?s)<!(?:--.*?--|\[CDATA\[(.*?)\]\])>", lambda found: escape(found[1] or ""), xml)
        if (root := re.search(r"<(\w+:)?\w", xml)) and root[1]:
            xml = xml.replace(f"<{root[1]}", "<").replace(f"</{root[1]}", "</")
        return xml

    def _paths(self, kind: str) -> dict[str, str]:
        """The parts of one kind, by their ids."""
        links = [link for link in self.links if link["Type"].endswith(f"/{kind}")]
        paths = {link["Id"]: posixpath.normpath(posixpath.join("/xl", link["Target"]))[1:] for link in links}
        return {key: path for key, path in paths.items() if path in self.names}

    def _part(self, kind: str) -> str:
        usual = [name for name in self.names if name.lower() == f"xl/{kind.lower()}.xml"]
        return next(map(self.text, [*self._paths(kind).values(), *usual]), "")

    @cached_property
    def strings(self) -> list[str]:
        return [plain_text(each) for each in re.split(r"<si(?=[\s/>])", self._part("sharedStrings"))[1:]]

    @cached_property
    def formats(self) -> dict[str, tuple[str, bool, bool]]:
        """By style: its number format, whether that shows a date or time, and whether a duration."""
        from openpyxl.styles import numbers  # openpyxl is slow to load

        styles = self._part("styles")
        codes = {str(number): code for number, code in numbers.BUILTIN_FORMATS.items()}
        own = _tags("numFmt", styles.partition("<dxfs")[0])
        codes |= {tag.get("numFmtId", ""): tag.get("formatCode", "") for tag in own}
        of_cells = _tags("xf", styles.partition("<cellXfs")[2].partition("</cellXfs>")[0])
        return {
            str(style): (code, numbers.is_date_format(code), numbers.is_timedelta_format(code))
            for style, code in enumerate(codes.get(tag.get("numFmtId", "0"), "") for tag in of_cells)
        }

    def number_text(self, value: str, style: str) -> str:
        """With the date, the leading zeros or the currency that its format shows."""
        number = int(value) if value.isdecimal() else float(value)
        code, is_date, is_duration = self.formats.get(style, ("", False, False))
        if is_date:
            from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

            try:
                return str(
                    from_excel(number, MAC_EPOCH if self.counts_from_1904 else WINDOWS_EPOCH, is_duration)
                )
            except (OverflowError, ValueError):
                return "#VALUE!"
        text = cell_text(number)
        if set(code) == {"0"} and not text.startswith(STORED_NUMBER):
            return text.zfill(len(code))
        return f"{text} {_currency_shown(code)}".rstrip()
