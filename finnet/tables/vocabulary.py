"""The words and signs that the readers know, and their spellings. Long lists are in words.toml."""

import re
import tomllib
from collections.abc import Callable
from importlib.resources import files

_LISTS = tomllib.loads(files("finnet.tables").joinpath("words.toml").read_text("utf-8"))
WORDS: dict[str, list[str]] = _LISTS["words"]
SCALES = {word: float(scale) for scale, words in _LISTS["scales"].items() for word in words}
CURRENCIES = {word: code for code, words in _LISTS["currencies"].items() for word in words}
CURRENCIES |= {code: code.upper() for code in WORDS["currency_codes"]}
#: Signs that several currencies share, with those currencies' codes.
SHARED: dict[str, list[str]] = _LISTS["shared"]
#: Codes that are also words. They count only in capitals, and not at the start of a phrase.
ALSO_WORDS = {"all", "bob", "cop", "cup", "dem", "gel", "mad", "mop", "pen", "top", "try"}
#: These mean other things too, so in a title they count only where a unit is to be expected.
DOUBTFUL_IN_PROSE = {*ALSO_WORDS, "b", "k", "m", "th", "mill", "euro"}
#: And these count only there, even in a header.
DOUBTFUL = set(WORDS["doubtful"])
#: What amounts are often shares of.
BASE = (
    r"(\w+['’]s )?(own |total |eligible |risk.weighted )?"
    r"((tier|cet) ?1( capital)?|capital|equity|assets|funds|rwas?)"
)
#: The sign for each kind of share, how many of them make a whole, and how it is written out.
SHARES = {
    "‱": (10_000, r"basis[ -]?(points?|punkten?)|points? de base|puntos básicos|(?-i:bp)|bps|b\.p"),
    "‰": (1_000, r"per[ -]?mille?|promille"),
    "%": (
        100,
        r"per[ -]?cent(ages?|o|uale)?( points?)?|pct|(?-i:pp(?!\.? ?\d)|p\.p)|"
        r"pro[zc]ent(en|punkten?)?|pour[ -]?cent(age)?|por ?ci?ento|porcentaje|процентах|％",
    ),
    "÷": (
        1,
        r"(as|in)( an?)? (share|fraction|proportion|multiple|ratio)s? (of|to)|"
        r"((share|fraction|proportion|multiple)s? of|relative to|(divided|scaled) by)"
        rf"(?= {BASE}(?! ?\w))",
    ),
}
_SMALL_NUMBER = "a|one|two|three|four|five|ten|fifteen|twenty|fifty"
_EAST_ASIAN = "[十百千万萬億亿兆]"
#: Patterns and what replaces them, in the order in which they apply.
_RULES: list[tuple[str, str | Callable[[re.Match[str]], str]]] = [
    (r"(?<=[a-z])(?=[A-Z][a-z])|(?<=[a-z]{3})(?=[A-Z])|_", " "),  # TotalAssets
    *(
        (rf"(?i)(?<![^\W\d])(?:{spellings})(?![^\W\d])", f" {sign} ")
        for sign, (_, spellings) in SHARES.items()
    ),
    (rf"(?i)(?<!as )\b({_SMALL_NUMBER})[ -]+(?=[%‱])", "1 "),  # it only matters that it is quoted
    (rf"({_EAST_ASIAN})(?={_EAST_ASIAN}*.?[円元)])|(円)", r" \1\2 "),
    (r"(백만|십억|[천만억조]) ?원", r" \1 원"),
    # In Spanish and Portuguese, "mil" is a thousand.
    (r"(?i)(?<=R\$ )mil\b|\bmil(?= (de )?(reais|euros|pesos|millones|milhões))", "thousand"),
    (r" - ", " – "),
    (r"10([³⁶⁹])", lambda match: f"10^{3 + 3 * '³⁶⁹'.index(match[1])}"),
    (r"\b(?:10 ?(?:\^|\*\*) ?|1[eE]\+?)(\d\d?)\b", lambda match: str(10 ** int(match[1]))),
    (
        r"(?i)(?<![\d.,])(?<!cet)(?<!tier )10{0,2}([,.'’ ]000)+(?![.,]?\d)",
        lambda match: re.sub(r"\D", "", match[0]),
    ),
    (r"(?<!\d)(?<!\d[.,])000[,.'’ ]?000s?(?![.,]?\d)", " million "),
    (r"(?<!\d)(?<!\d[.,])000s?(?![.,]?\d)", " thousand "),
    (r"\b(10+)s\b", r"\1"),
    (r"(?:\b[xX]|[×*]) ?(?=([€$£¥] ?|[A-Z]{3} )?10*\b)", " in "),  # x 1000
]
_COMPILED = [(re.compile(pattern), replacement) for pattern, replacement in _RULES]
_WIDE_STOPS = str.maketrans("（）：、", "():,")


def any_of(name: str) -> str:
    """A pattern that matches any word of one list."""
    return "|".join(map(re.escape, WORDS[name]))


def usual_headings(table: str) -> dict[str, str]:
    """For each field of a kind of table, its headings parted by commas, the plainest first."""
    return {field: ", ".join(names) for field, names in _LISTS["headings"][table].items()}


def respelled(text: str) -> str:
    """A text with its words parted, a sign for each share, and powers of ten in plain digits.

    >>> respelled("NetLoss, x 10^3, in per cent").split()
    ['Net', 'Loss,', 'in', '1000,', 'in', '%']
    """
    text = text.translate(_WIDE_STOPS)
    for pattern, replacement in _COMPILED:
        text = pattern.sub(replacement, text)
    return text
