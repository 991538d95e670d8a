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
LANGUAGES = (
    "de fr es it pt nl sv da nb fi is pl cs sk sl hr sr sr_Latn bs hu ro bg mk ru uk be el tr lt lv et sq "
    "ca gl eu cy ga af sw id ms fil ar ar_SY he fa ur hi bn ta th ka hy az kk uz"
)


def plain(text: str) -> str:
    """In lower case, with no accents, and the digits of any script as 0 to 9."""
    letters = unicodedata.normalize("NFKD", text).casefold()
    return "".join(
        str(int(letter)) if letter.isdecimal() else letter
        for letter in letters
        if unicodedata.category(letter) not in ("Mn", "Mc", "Cf")
    )


def words_in(text: str) -> list[str]:
    """Each run of letters. A Thai month has a stop inside it, and a Portuguese weekday a hyphen."""
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[ก-๛])\.(?=[ก-๛])|-(?=feira)", "", text))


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
    months = {
        name.removeprefix("de") if code in ("ca", "gl") else name: n for n, name in _names(locale.months)
    }
    months |= {name: number for number, name in _names(locale.months)}
    # Programs often cut a name to its first three letters.
    for name, number in list(months.items()):
        if all(other == number for full, other in months.items() if full[:3] == name[:3]):
            months[name[:3]] = number
    return words | months


def month_words(words: set[str]) -> dict[str, int]:
    """The month that each of a column's words names, in the language that knows most of them.

    A word on which such languages differ is left out: listopad is November in Polish and October in Croatian.
    """
    if words <= USUAL.keys() or len(words) > MOST_WORDS:
        return USUAL
    languages = [USUAL, *map(_language, LANGUAGES.split())]
    most = max(len(words & language.keys()) for language in languages)
    best = [language for language in languages if len(words & language.keys()) == most]
    known = words & best[0].keys()
    meanings = {word: {language[word] for language in best if word in language} for word in known}
    return {word: found.pop() for word, found in meanings.items() if len(found) == 1}
