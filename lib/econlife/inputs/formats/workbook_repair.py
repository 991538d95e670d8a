"""A workbook made plain enough for openpyxl, which reads neither Strict Open XML nor broken styles."""

import io
import re
import zipfile
from xml.sax.saxutils import quoteattr, unescape

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
STRICT = b"http://purl.oclc.org/ooxml/"
USUAL_NAMES = {
    STRICT + b"spreadsheetml/main": MAIN.encode(),
    STRICT
    + b"officeDocument/relationships": b"http://schemas.openxmlformats.org/officeDocument/2006/relationships",
    b' conformance="strict"': b"",
}


def _attribute(tag: str, name: str) -> str:
    found = re.search(rf"""\b{name}=(["'])(.*?)\1""", tag)
    return unescape(found[2], {"&quot;": '"'}) if found else ""


def _number_formats_only(styles: str) -> str:
    """They tell a date from a number, and show a currency. Nothing else in the styles matters here."""
    formats = "".join(
        f'<numFmt numFmtId="{int(number)}" formatCode={quoteattr(_attribute(tag, "formatCode"))}/>'
        for tag in re.findall(r"<(?:\w+:)?numFmt [^>]*>", styles)
        if (number := _attribute(tag, "numFmtId")).isdecimal()
    )
    of_cells = re.search(r"(?s)cellXfs.*cellXfs>", styles)
    numbers = [
        _attribute(tag, "numFmtId")
        for tag in re.findall(r"<(?:\w+:)?xf\b[^>]*>", of_cells[0] if of_cells else "")
    ]
    cells = "".join(f'<xf numFmtId="{number if number.isdecimal() else 0}"/>' for number in numbers or ["0"])
    return (
        f'<styleSheet xmlns="{MAIN}"><numFmts>{formats}</numFmts><fonts><font/></fonts>'
        "<fills><fill><patternFill/></fill></fills><borders><border/></borders>"
        f"<cellStyleXfs><xf/></cellStyleXfs><cellXfs>{cells}</cellXfs>"
        '<cellStyles><cellStyle name="Normal" xfId="0"/></cellStyles></styleSheet>'
    )


def repaired(raw: bytes) -> bytes:
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(raw)) as parts, zipfile.ZipFile(result, "w") as copy:
        for name in parts.namelist():
            content = parts.read(name)
            for strict, usual in USUAL_NAMES.items():
                content = content.replace(strict, usual)
            if name == "xl/styles.xml":
                content = _number_formats_only(content.decode(errors="replace")).encode()
            copy.writestr(name, content)
    return result.getvalue()
