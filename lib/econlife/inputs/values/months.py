"""The names of months and weekdays. A column is in one language, which its own words decide."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from functools import cache

# In English, with the short forms that spreadsheets give in other Western languages.
_USUAL = (
    "jan january januar janv janvier ene enero",
    "feb february februar fevr fev fevrier febrero",
    "mar march marz mrz mars marzo",
    "apr april avr avril abr abril",
    "may mai maj mayo",
    "jun june juni juin junio",
    "jul july juli juil juillet julio",
    "aug august aout ago agosto",
    "sep sept september septembre set septiembre",
    "oct october okt oktober octobre out octubre",
    "nov november novembre noviembre",
    "dec december dez dezember decembre dic diciembre",
)
_WEEKDAYS = (
    "mon tue tues wed thu thur thurs fri sat sun monday tuesday wednesday thursday friday saturday sunday"
)
_JOINING = "st nd rd th er of the de del den г года году р року r roku"
NO_MONTH = 0  # a word that may stand in a date and says nothing of it
USUAL = dict.fromkeys(f"{_WEEKDAYS} {_JOINING}".split(), NO_MONTH) | {
    name: number for number, names in enumerate(_USUAL, 1) for name in names.split()
}
MOST_WORDS = 40  # a column with more different words does not hold dates; set by judgement
MOST_STRAY_WORDS = 3  # that its language may lack, as "unknown" in a cell or two; set by judgement
LANGUAGES = (
    "de fr es it pt nl sv da nb fi is pl cs sk sl hr sr sr_Latn bs hu ro bg mk ru uk be el tr lt lv et sq "
    "ca gl eu cy ga af sw id ms fil ar ar_SY he fa ur hi bn ta th ka hy az kk uz"
)


# In the scripts of India and South-East Asia a mark is a vowel, and tells January from June.
VOWEL_MARKS = "".join(
    letter for letter in map(chr, range(0x0900, 0x1800)) if unicodedata.category(letter) in ("Mn", "Mc")
)
WORD = rf"(?:[^\W\d_]|[{VOWEL_MARKS}])+"


def plain(text: str) -> str:
    """In lower case, with no accents, and the digits of any script as 0 to 9."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text).casefold()
    return "".join(
        str(int(letter)) if letter.isdecimal() else letter
        for letter in letters
        if unicodedata.category(letter) not in ("Mn", "Mc", "Cf") or letter in VOWEL_MARKS
    )


def words_in(text: str) -> list[str]:
    """Each run of letters. A Thai month has a stop inside it, and a Portuguese weekday a hyphen."""
    if text.isascii() and "-feira" not in text:
        return re.findall("[A-Za-z]+", text)
    return re.findall(WORD, re.sub(r"(?<=[ก-๛])\.(?=[ก-๛])|-(?=feira)", "", text))


def _names(by_context: Mapping[str, Mapping[str, Mapping[int, str]]]) -> Iterator[tuple[int, str]]:
    """The number and plain name of each month or weekday in one of Babel's tables."""
    for by_width in by_context.values():
        for width in ("abbreviated", "wide"):
            for number, name in by_width[width].items():
                yield number, "".join(words_in(plain(name)))


@cache
def _language(code: str) -> dict[str, int]:
    """The month that each of a language's date words names, or NO_MONTH."""
    from babel import Locale

    locale = Locale.parse(code)
    words = dict.fromkeys([*_JOINING.split(), *(name for _, name in _names(locale.days))], NO_MONTH)
    numbers: dict[str, set[int]] = {}
    for number, name in _names(locale.months):
        for form in (name, name.removeprefix("de") if code in ("ca", "gl") else name):
            numbers.setdefault(form, set()).add(number)
    # Programs often cut a name to its first three letters.
    cut: dict[str, set[int]] = {}
    for name, found in numbers.items():
        cut.setdefault(name[:3], set()).update(found)
    # Without its accents, a name may be that of two months. It is then no name at all.
    return words | {name: min(found) for name, found in (cut | numbers).items() if len(found) == 1}


def month_words(words: set[str]) -> dict[str, int]:
    """The month that each of a column's words names, in the language that knows most of them.

    A word on which such languages differ is left out: listopad is November in Polish and October in Croatian.
    """
    if words <= USUAL.keys() or len(words) > MOST_WORDS:
        return USUAL
    languages = [USUAL, *map(_language, LANGUAGES.split())]
    most = max(len(words & language.keys()) for language in languages)
    if len(words) - most > MOST_STRAY_WORDS:  # in a language that is not here, any match is chance
        return {}
    best = [language for language in languages if len(words & language.keys()) == most]
    known = words & best[0].keys()
    meanings = {word: {language[word] for language in best if word in language} for word in known}
    return {word: found.pop() for word, found in meanings.items() if len(found) == 1}
