"""Text in any encoding, as UTF-8."""

import codecs
import re
from itertools import islice

from econlife.errors import InputError, Phrase
from econlife.inputs.formats.cells import Request

# Samples for guessing an encoding, all set by judgement.
START_BYTES = 400  # searched for the zero bytes of UTF-16 that has no byte order mark
UTF16_ZERO_SHARE = 0.25  # of those bytes; Western text in UTF-16 has about half
SAMPLE_CELLS = 2000  # cells with bytes outside ASCII, from which a code page is guessed


def as_utf8(raw: bytes, request: Request, notes: list[str]) -> bytes:
    """A byte order mark decides, then the user's setting, then a guess, which is added to `notes`."""
    name = request.name
    setting = f"{request.prefix}encoding"
    marks = {
        codecs.BOM_UTF32_LE: "utf-32",
        codecs.BOM_UTF32_BE: "utf-32",
        b"\xff\xfe": "utf-16",
        b"\xfe\xff": "utf-16",
    }
    encoding = next((found for mark, found in marks.items() if raw.startswith(mark)), request.encoding)
    start = raw[:START_BYTES]
    if encoding is None and start.count(0) > UTF16_ZERO_SHARE * len(start):
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        if encoding is None and raw.isascii():
            return raw
        return raw.decode(encoding or "utf-8").removeprefix("\ufeff").encode()
    except LookupError:
        raise InputError(f"Unknown encoding {encoding!r}. Use a name such as cp1252 or utf-8.") from None
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        text = raw.decode(errors="replace")
        is_mostly_utf8 = text.count("\ufffd") < len(re.findall("[^\0-\x7f\ufffd]", text))
        if encoding or is_mostly_utf8:
            raise InputError(
                f"{name}, line {line}: a character is not valid {encoding or 'UTF-8'}.",
                Phrase("Retype it, save the file as UTF-8, or set {}.", setting),
            ) from None
    # Western text has its accents one or two at a time among plain letters; other scripts come in runs.
    guesses = ["cp1252"]
    if re.search(rb"[\x80-\xff]{3}|(?:[\x81-\x9f][\x40-\x7e]){3}", raw):
        from charset_normalizer import from_bytes

        not_ascii = re.finditer(rb"[\x80-\xff][^\n,;\t]*", raw)
        sample = b"\n".join(found.group() for found in islice(not_ascii, SAMPLE_CELLS))
        pages = ["cp1252", "cp1250", "cp1251", "cp1253", "gb18030", "cp932", "cp949", "big5"]
        guesses = [match.encoding for match in from_bytes(sample, cp_isolation=pages)] + guesses
    for guess in [*guesses, "cp850"]:
        try:
            text = raw.decode(guess)
        except UnicodeDecodeError:
            continue
        read = f"{name} is not UTF-8 and was read as {guess}."
        notes.append(Phrase("{read} If its letters look wrong, set {}.", setting, read=read))
        break
    return text.encode()
