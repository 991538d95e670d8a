"""Tables in HTML and XML: web pages and XML saved as .xls, OpenDocument sheets, and lists of records."""

import email
import email.policy
import re
from collections import Counter
from collections.abc import Iterator
from html.parser import HTMLParser
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from econlife.inputs.formats.cells import UNCALCULATED, Row, cell_text
from econlife.inputs.formats.sheets import WIDEST_GAP

# A filled row or cell is repeated at most this often, because a file may repeat its last one to the edge of
# the sheet. Set by judgement.
MOST_REPEATS = 10_000
Tables = dict[str, list[Row]]


class _Page(HTMLParser):
    """Collects the rows of each table, those inside other tables too."""

    def __init__(self) -> None:
        super().__init__()
        self.tables: list[list[list[str]]] = []
        self.open_tables: list[list[list[str]]] = []
        self.cell: int | None = None
        self.spanning: dict[int, tuple[int, int]] = {}  # column -> the first and last row of a tall cell

    def _fill_spanned(self, rows: list[list[str]]) -> None:
        """Copy a cell that spans several rows into the current one."""
        row = rows[-1]
        while len(row) in self.spanning:
            first_row, last_row = self.spanning[len(row)]
            if not first_row < len(rows) - 1 <= last_row:
                break
            row.append(rows[first_row][len(row)])

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self.tables.append([])
            self.open_tables.append(self.tables[-1])
            self.cell = None
            self.spanning = {}
        if not self.open_tables:
            return
        rows = self.open_tables[-1]
        if tag == "tr" or (tag in ("td", "th") and not rows):
            rows.append([])
            self.cell = None
        if tag in ("td", "th"):
            spans = {name: int(value) for name, value in attrs if value and value.isdecimal()}
            self._fill_spanned(rows)
            self.cell = len(rows[-1])
            if spans.get("rowspan", 1) > 1:
                self.spanning[self.cell] = (len(rows) - 1, len(rows) - 2 + spans["rowspan"])
            rows[-1] += [""] * min(max(spans.get("colspan", 1), 1), WIDEST_GAP)
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table"):
            self.cell = None
        if tag == "table" and self.open_tables:
            self.open_tables.pop()
            self.spanning = {}

    def handle_data(self, data: str) -> None:
        if self.cell is not None:
            self.open_tables[-1][-1][self.cell] += data


def html_tables(text: str) -> Tables:
    page = _Page()
    page.feed(text)
    return {
        f"table {number}": [
            (line, [re.sub(r"[ \t\r\n]+", " ", cell).strip() for cell in row])
            for line, row in enumerate(rows, 1)
        ]
        for number, rows in enumerate(page.tables, 1)
    }


def web_archive_tables(raw: bytes) -> Tables:
    """The tables of an MHTML file, such as SAP exports."""
    parts = email.message_from_bytes(raw, policy=email.policy.default).walk()
    return html_tables(
        "".join(part.get_content() for part in parts if part.get_content_type() == "text/html")
    )


def _without_namespace(name: str) -> str:
    return name.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    return {_without_namespace(name): value for name, value in element.attrib.items()}


def _elements_named(parent: Element, *names: str) -> list[Element]:
    return [element for element in parent.iter() if _without_namespace(element.tag) in names]


def _put(row: list[str], place: int, text: str) -> None:
    """Add a cell at `place`, with blanks in the gap before it."""
    if text and place < MOST_REPEATS:
        row += [""] * (place - len(row))
        row.append(text)


def _open_document_text(cell: Element) -> str:
    given = _attributes(cell)
    shown = " ".join("".join(part.itertext()) for part in cell if _without_namespace(part.tag) == "p")
    if "date-value" in given:
        return given["date-value"]
    if "value" in given and not re.fullmatch(r"0\d+|#.*|Err:.*", shown):
        return f"{cell_text(float(given['value']))} {given.get('currency', '')}".rstrip()
    return UNCALCULATED if "formula" in given and not len(cell) else shown


def _open_document_lines(sheet: Element) -> Iterator[tuple[Element, range]]:
    """Each row's element, and the lines over which it is repeated."""
    line = 1
    for element in _elements_named(sheet, "table-row"):
        repeats = int(_attributes(element).get("number-rows-repeated", 1))
        yield element, range(line, line + min(repeats, MOST_REPEATS))
        line += repeats


def _open_document_rows(sheet: Element) -> list[Row]:
    rows: list[Row] = []
    for element, lines in _open_document_lines(sheet):
        row: list[str] = []
        place = 0
        for cell in element:
            repeats = int(_attributes(cell).get("number-columns-repeated", 1))
            if text := _open_document_text(cell):
                for offset in range(min(repeats, MOST_REPEATS)):
                    _put(row, place + offset, text)
            place += repeats
        if row:
            rows += [(line, row) for line in lines]
    return rows


def open_document_hidden_rows(text: str, title: str) -> tuple[list[int], bool]:
    if "visibility=" not in text:
        return [], False
    sheets = _elements_named(ElementTree.fromstring(text.lstrip()), "table")
    sheet = next(sheet for sheet in sheets if _attributes(sheet)["name"] == title)
    hidden: dict[str, list[int]] = {"filter": [], "collapse": []}
    for element, lines in _open_document_lines(sheet):
        hidden.get(_attributes(element).get("visibility", ""), []).extend(lines)
    return hidden["filter"] or hidden["collapse"], bool(hidden["filter"])


def _excel_2003_text(cell: Element) -> str:
    data = next((part for part in cell if _without_namespace(part.tag) == "Data"), None)
    text = "" if data is None else "".join(data.itertext())
    if data is not None and text and _attributes(data).get("Type") == "Number":
        return cell_text(float(text))
    return UNCALCULATED if data is None and "Formula" in _attributes(cell) else text


def _excel_2003_rows(sheet: Element) -> list[Row]:
    rows = []
    line = 0
    for element in _elements_named(sheet, "Row"):
        line = int(_attributes(element).get("Index", line + 1))
        row: list[str] = []
        column = 0
        for cell in _elements_named(element, "Cell"):
            column = int(_attributes(cell).get("Index", column + 1))
            _put(row, column - 1, _excel_2003_text(cell))
            column += int(_attributes(cell).get("MergeAcross", 0))
        if row:
            rows.append((line, row))
    return rows


def _record_rows(root: Element) -> list[Row]:
    """The commonest element that has fields is the record, and its fields are the columns."""
    holders = [element for element in root.iter() if len(element) > 1 or len(element.attrib) > 1]
    if not holders:
        return []
    tag = Counter(element.tag for element in reversed(holders)).most_common(1)[0][0]
    records = [
        _attributes(element) | {_without_namespace(part.tag): "".join(part.itertext()) for part in element}
        for element in root.iter(tag)
    ]
    header = list(dict.fromkeys(name for record in records for name in record))
    return list(enumerate([header, *([record.get(name, "") for name in header] for record in records)]))


def xml_tables(text: str) -> Tables:
    if "<!ENTITY" in text:
        raise ValueError("it defines entities of its own")
    root = ElementTree.fromstring(text.lstrip())
    if _without_namespace(root.tag) == "Workbook":
        return {
            _attributes(sheet)["Name"]: _excel_2003_rows(sheet)
            for sheet in _elements_named(root, "Worksheet")
        }
    if "opendocument" in root.tag:
        return {
            _attributes(sheet)["name"]: _open_document_rows(sheet) for sheet in _elements_named(root, "table")
        }
    return {"records": _record_rows(root)}
