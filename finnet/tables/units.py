"""The unit of money that a header, a title or a cell states."""

import re
from dataclasses import dataclass

_SCALES = {
    word: scale
    for scale, words in {
        1e3: "k th ths thou thousand thousands 000 000s tsd tausend",
        1e6: "m mm mn mio mln mil mill million millions millionen",
        1e9: "b bn bln bil mrd mld billion billions milliarden milliards",
        1e12: "tn trn trillion trillions",
    }.items()
    for word in words.split()
}
_SCALE_NAMES = {1.0: "", 1e3: "thousands", 1e6: "millions", 1e9: "billions", 1e12: "trillions"}
_ISO_4217 = """
    aed afn all amd ang aoa ars aud awg azn bam bbd bdt bgn bhd bif bmd bnd bob brl bsd btn bwp byn
    bzd cad cdf chf clp cnh cny cop crc cup cve czk dem djf dkk dop dzd egp ern etb eur fjd fkp frf
    gbp gel ghs gip gmd gnf gtq gyd hkd hnl hrk htg huf idr ils inr iqd irr isk jmd jod jpy kes kgs
    khr kmf kpw krw kwd kyd kzt lak lbp lkr lrd lsl ltl lvl lyd mad mdl mga mkd mmk mnt mop mru mur
    mvr mwk mxn myr mzn nad ngn nio nok npr nzd omr pab pen pgk php pkr pln pyg qar ron rsd rub rwf
    sar sbd scr sdg sek sgd shp sle sll sos srd ssp stn svc syp szl thb tjs tmt tnd top try ttd twd
    tzs uah ugx usd uyu uzs ves vnd vuv wst xaf xcd xcg xdr xof xpf yer zar zmw zwg zwl
"""
_CURRENCIES = {code: code.upper() for code in _ISO_4217.split()} | {
    **dict.fromkeys(["€", "euro", "euros"], "EUR"),
    **dict.fromkeys(["$", "dollar", "dollars"], "$"),
    **dict.fromkeys(["£", "sterling"], "GBP"),
    **dict.fromkeys(["kr", "kronor", "kroner"], "kr"),
    **{"¥": "¥", "yen": "JPY", "yuan": "CNY", "rmb": "CNY", "₹": "INR", "zł": "PLN"},
}
#: Signs that several currencies share, with the endings of those currencies' codes.
_SHARED = {"$": ("D", "MXN", "ARS", "CLP", "COP", "BRL"), "¥": ("JPY", "CNY"), "kr": ("K",)}
#: Codes that are also words. They count only in capitals, and not at the start of a phrase.
_ALSO_WORDS = {"all", "bob", "cop", "cup", "dem", "gel", "mad", "mop", "pen", "top", "try"}
_PERCENT = {"%", "percent", "pct"}


@dataclass(frozen=True)
class Unit:
    """A scale, such as 1e6 for millions, and a currency. Either is None where it is not stated."""

    scale: float | None = None
    currency: str | None = None
    percent: bool = False

    def __bool__(self) -> bool:
        return bool(self.scale or self.currency or self.percent)

    def __or__(self, other: "Unit") -> "Unit":
        """This unit, with what it leaves open taken from another."""
        currency = self.currency or other.currency
        return Unit(self.scale or other.scale, currency, self.percent or other.percent)

    def __str__(self) -> str:
        words = [_SCALE_NAMES.get(self.scale or 1.0), self.currency]
        plain = "single units" if self.scale else "not stated"
        return "percent" if self.percent else " of ".join(filter(None, words)) or plain


def same_currency(first: str, second: str) -> bool:
    """Whether two codes or signs can mean the same money."""
    pairs = (first, second), (second, first)
    return first == second or any(code.endswith(_SHARED.get(sign, ())) for sign, code in pairs)


def currency_of(word: str) -> str | None:
    """The currency that a code, a name or a sign stands for."""
    return _CURRENCIES.get(word.casefold())


def split_unit(text: str) -> tuple[list[str], Unit]:
    """The words of a heading that are no part of a unit, in lower case, and its unit.

    >>> split_unit("TotalAssets (MSEK)")
    (['total', 'assets'], Unit(scale=1000000.0, currency='SEK', percent=False))
    """
    words, rest, unit = _words(text), [], Unit()
    for place, word in enumerate(words):
        found = _unit_of(word)
        opens_phrase = place == 0 and len(words) > 1 and not _unit_of(words[1])
        if word.casefold() in _ALSO_WORDS and (opens_phrase or not word.isupper()):
            found = Unit()
        if not found and word.casefold() not in ("in", "of"):
            rest.append(word.casefold())
        unit = found | unit if unit.currency in _SHARED else unit | found
    return rest, unit


def unit_in_prose(text: str) -> Unit:
    """The unit that a title or a note states. Amounts that it quotes state none.

    >>> print(unit_in_prose("Table B: banks above $30 billion, in € m"))
    millions of EUR
    """
    text = re.sub(r"(?<![\d.,])(1[,.' ]?)?000s?\b(?![.,]\d)", " thousand ", text)
    words = _words(text)
    units = [_unit_of(word) for word in words]
    is_number = [word.isdigit() and not re.fullmatch(r"(19|20)\d\d", word) for word in words]
    unit = Unit()
    for k, (word, found) in enumerate(zip(words, units, strict=True)):
        near = slice(max(0, k - 1), k + 2)
        quoted = any(is_number[max(0, k - 1) : k]) or (
            bool(found.currency) and any(is_number[near])
        )
        quoted |= k > 1 and is_number[k - 2] and bool(units[k - 1])
        in_company = sum(map(bool, units[near])) > 1 or len(words) == 1
        doubtful = word.casefold() in {*_ALSO_WORDS, "b", "k", "m", "th", "mill", "euro"}
        after_in = k > 0 and words[k - 1].casefold() == "in" and (word.isupper() or word == "euro")
        if word.casefold() in _ALSO_WORDS and not word.isupper():
            continue
        if not quoted and (in_company or after_in or not doubtful):
            unit |= found
    return unit


def _words(text: str) -> list[str]:
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|(?<=[a-z]{3})(?=[A-Z])", " ", text)
    return re.findall(r"[^\W\d_]+|\d+|[€$£¥₹%]", text)


def _unit_of(word: str) -> Unit:
    """The unit in one word, which may join both parts, as "MEUR" and "SEKbn" do."""
    word = word.casefold()
    if word in _SCALES or word in _CURRENCIES or word in _PERCENT:
        return Unit(_SCALES.get(word), _CURRENCIES.get(word), word in _PERCENT)
    before = {"t": 1e3} | _SCALES  # TEUR is thousands of euros
    for code, scale in (word[:3], _SCALES.get(word[3:])), (word[-3:], before.get(word[:-3])):
        if scale and code in _CURRENCIES and code not in _ALSO_WORDS:
            return Unit(scale, _CURRENCIES[code])
    return Unit()
