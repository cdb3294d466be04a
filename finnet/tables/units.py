"""The unit that a header, a title or a cell states, and the words that only look like one."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import groupby, pairwise

from finnet.tables import vocabulary
from finnet.tables.labels import is_familiar, other_measures
from finnet.tables.vocabulary import ALSO_WORDS, CURRENCIES, SCALES, SHARED, SHARES, respelled

_POWERS_OF_A_THOUSAND = ["", "thousands", "millions", "billions", "trillions"]
_SHARE_NAMES = {1: "shares", 100: "percent", 1_000: "per mille", 10_000: "basis points"}
_PREFIXES = SCALES | {"t": 1e3}  # TEUR is thousands of euros
_SIGNS = "€$£¥₹₽₺₩%‰‱÷"
_TOKEN = re.compile(
    rf"\d+(?:st|nd|rd|th)\b|[^\W\d_]+|\d+(?:[.,]\d+)*|[{_SIGNS}()\[\],;:/|=–—<>≤≥]|\.(?= )"
)
_OPENS_UNIT = {"in", "en", "em", "в", "unit", "units", "amounts", "figures", "values", "einheit"}
#: Words for a scale that may as well be part of an asset's name.
_SHORT = re.compile("[A-Z]{2}|(?i:[bkm]|th|mill)")
_NUMBERED = {"table", "tier", "annex", "figure", "template", "sheet", "stage", "scenario"}
#: The kinds of token. A POWER is one of ten, and a STOP is any other mark than a bracket.
SCALE, CURRENCY, SHARE, POWER, NUMBER = "scale", "currency", "share", "power", "number"
IN, OF, WORD, OPEN, CLOSE, STOP, END = "in", "of", "word", "(", ")", ",", ""
MONEY, MARKS = (SCALE, CURRENCY), (OPEN, CLOSE, STOP)


@dataclass(frozen=True)
class Unit:
    """A scale, such as 1e6 for millions, and a currency. Either is None where it is not stated."""

    scale: float | None = None
    currency: str | None = None
    percent: bool = False
    """Whether the numbers are shares of something, and no money."""
    whole: int = field(default=100, repr=False)
    """How many of those shares make a whole: 10,000 for basis points."""

    def __bool__(self) -> bool:
        return bool(self.scale or self.currency or self.percent)

    def __or__(self, other: "Unit") -> "Unit":
        """This unit, with what it leaves open taken from another, such as which dollar $ is."""
        wholes = [unit.whole for unit in (self, other) if unit.percent]
        whole = next((whole for whole in wholes if whole > 1), 1) if wholes else 100
        is_open = not self.currency or other.currency in SHARED.get(self.currency, [])
        currency = other.currency if is_open else self.currency
        return Unit(self.scale or other.scale, currency, bool(wholes), whole)

    def __str__(self) -> str:
        if self.percent:
            return _SHARE_NAMES[self.whole]
        if self.scale in (None, 1):
            return self.currency or ("single units" if self.scale else "not stated")
        thousands, rest = divmod(round(math.log10(self.scale or 1)), 3)
        if not 0 <= thousands < len(_POWERS_OF_A_THOUSAND):
            return f"units of {self.scale:g} {self.currency or ''}".strip()
        words = [("", "tens", "hundreds")[rest], _POWERS_OF_A_THOUSAND[thousands], self.currency]
        return " of ".join(filter(None, words))


@dataclass(frozen=True)
class Phrase:
    """A text cut into tokens, with the kind of each.

    >>> phrase("Loans (in 100 million of EUR)").kinds
    ('word', '(', 'in', 'power', 'scale', 'of', 'currency', ')')
    """

    tokens: tuple[str, ...]
    kinds: tuple[str, ...]

    def kind(self, place: int) -> str:
        """A token's kind, or END beyond either end."""
        return self.kinds[place] if 0 <= place < len(self.kinds) else END

    def past(self, place: int, *kinds: str, step: int = 1) -> int:
        """The first place from this one on, forward or back, that has none of these kinds."""
        while self.kind(place) in kinds:
            place += step
        return place

    def before(self, place: int, *skipping: str) -> str:
        """The kind of the last token before a place, not counting some kinds."""
        return self.kind(self.past(place - 1, *skipping, step=-1))

    def after(self, place: int, *skipping: str) -> str:
        """The same for the next token."""
        return self.kind(self.past(place + 1, *skipping))

    def leads_to(self, place: int) -> str:
        """The kind of the next token, or of the one after it if that is "of"."""
        return self.after(place + (self.after(place) == OF))

    def word(self, place: int) -> str:
        """A token in lower case; empty beyond either end."""
        return self.tokens[place].casefold() if 0 <= place < len(self.tokens) else ""

    def units(self, places: Iterable[int]) -> list[Unit]:
        """The unit in each unbroken run of these places."""
        runs = groupby(enumerate(places), key=lambda pair: pair[1] - pair[0])
        return [self._unit([place for _, place in run]) for _, run in runs]

    def _unit(self, run: list[int]) -> Unit:
        """In "hundreds of millions" the scales multiply, and in "bn billions" they repeat."""
        unit, scale = Unit(), None
        for place in run:
            token = self.tokens[place]
            found = Unit(float(token)) if self.kinds[place] == POWER else _unit_of(token)
            if found.scale and (
                scale is None or scale < found.scale or self.before(place) == POWER
            ):
                scale = (scale or 1) * found.scale
            unit = _together([unit, found])
        return Unit(scale) | unit


def same_currency(first: str, second: str) -> bool:
    """Whether two codes or signs can mean the same money."""
    return first == second or first in SHARED.get(second, []) or second in SHARED.get(first, [])


def currency_of(word: str) -> str | None:
    """The currency that a code, a name or a sign stands for."""
    return CURRENCIES.get(word.casefold())


def split_unit(text: str) -> tuple[list[str], Unit]:
    """The words of a heading that are no part of a unit, in lower case, and its unit.

    >>> split_unit("TotalAssets (MSEK)")
    (['total', 'assets'], Unit(scale=1000000.0, currency='SEK', percent=False))
    """
    parsed = phrase(text)
    in_unit = [k for k in range(len(parsed.kinds)) if _is_in_a_heading_s_unit(parsed, k)]
    places = [k for k, kind in enumerate(parsed.kinds) if kind not in MARKS and k not in in_unit]
    words = [parsed.word(k) for k in places]
    rest = [word for word in words if word not in ("in", "of", "<", ">", "≤", "≥")]
    return rest, _together(parsed.units(in_unit))


def _is_in_a_heading_s_unit(parsed: Phrase, place: int) -> bool:
    before, kind, after = parsed.before(place), parsed.kind(place), parsed.after(place)
    if kind in (POWER, OF) and parsed.leads_to(place) in MONEY:  # 100 million of EUR
        return True
    is_due = before in (IN, CURRENCY) or (before, after) == (OPEN, CLOSE)  # EUR 1000, or (1000)
    return kind in (SCALE, CURRENCY, SHARE) or (kind == POWER and is_due)


def is_unit(text: str) -> bool:
    """Whether a cell holds a unit and nothing else. "€100" is an amount, and "in €100" a unit."""
    if re.search("[1-9]", text) and not re.match(r"[(\[].*[^\W\d]|[x×]|in ", text):
        return False
    words, unit = split_unit(text)
    return bool(unit) and not set(words) - {"s", "us", "en", "em", "в"}


def unit_in_prose(text: str) -> Unit:
    """The unit that a title or a note states. Amounts that it quotes state none.

    >>> print(unit_in_prose("Table B: banks above $30 billion, in € m"))
    millions of EUR
    """
    return _together(units_in_prose(text)[0])


def units_in_prose(text: str) -> tuple[list[Unit], bool]:
    """Each unit that a title or a note states, and whether an amount in it may be a unit too."""
    parsed = phrase(text, prose=True)
    roles = {amount: _role_of_amount(parsed, amount) for amount in _amounts(parsed)}
    quoted = {place for amount, role in roles.items() if role != "unit" for place in amount}
    stated = {k for k, x in enumerate(parsed.kinds) if x in (*MONEY, SHARE, POWER)} - quoted
    joining = {k for k, x in enumerate(parsed.kinds) if x == OF and {k - 1, k + 1} <= stated}
    return parsed.units(sorted(stated | joining)), "either" in roles.values()


def _amounts(parsed: Phrase) -> Iterator[range]:
    """The places of each number with its unit, as in "$30 billion" or "100 million of yen"."""
    start = 0
    while start < len(parsed.kinds):
        digits = start + (parsed.kind(start) == CURRENCY)
        end = parsed.past(digits, NUMBER, POWER)
        if end == digits:
            start += 1
            continue
        if parsed.kind(end) == SHARE:
            end += 1
        elif parsed.leads_to((end := parsed.past(end, SCALE)) - 1) == CURRENCY:
            end = parsed.past(parsed.past(end, OF) + 1, SCALE)
        yield range(start, end)
        start = end


def _role_of_amount(parsed: Phrase, amount: range) -> str:
    """Whether words such as "100 million yen" are a "unit", a "quote", or could be "either"."""
    own, tokens = [parsed.kinds[k] for k in amount], [parsed.tokens[k] for k in amount]
    if own.count(NUMBER) == 1 and SCALE in own and "1" in tokens:
        own[own.index(NUMBER)] = POWER  # as in "Unit: 1 million yen"
    if own.count(POWER) != 1 or NUMBER in own or SHARE in own:
        return "quote"
    last_word, after = parsed.past(amount.start - 1, OPEN, STOP, step=-1), parsed.kind(amount.stop)
    if parsed.word(last_word) == "of" and parsed.word(last_word - 1) in ("units", "multiples"):
        return "unit"
    is_bare = own == [POWER]  # as in "the 100 largest"
    if parsed.kind(last_word) == IN and not (is_bare and after == WORD):
        return "unit"
    if after in (WORD, IN, OF) or parsed.word(last_word) in vocabulary.WORDS["comparisons"]:
        return "quote"
    if is_bare and tokens[0] in ("10", "100"):
        return "quote"
    is_set_apart = parsed.word(amount.start - 1) in ("", "(", "[", ",")
    return "unit" if is_set_apart or "1000" in tokens else "either"


def _together(units: Iterable[Unit]) -> Unit:
    """The first scale and the first currency, though a code goes before a sign such as $."""
    whole = Unit()
    for unit in units:
        whole = Unit(None, unit.currency if whole.currency in SHARED else None) | whole | unit
    return whole


@lru_cache(maxsize=20_000)
def phrase(text: str, prose: bool = False) -> Phrase:
    """Cut up a heading, or a title or note, which is `prose`."""
    tokens: list[str] = []
    kinds: list[str] = []
    for match in _TOKEN.finditer(text := respelled(text)):
        token, previous = match[0], tokens[-1] if tokens else ""
        if token == "." and _unit_of(previous):
            continue  # as in "Mio. EUR"
        is_glued = kinds[-1:] == [WORD] and text[match.start() - 1].isalpha()
        # Such as the numbers in "CET1" and "Table 10".
        is_label = len(token) < 3 and (is_glued or previous.casefold() in _NUMBERED)
        kind = _kind(token)
        tokens.append(token)
        kinds.append(WORD if is_label and kind in (NUMBER, POWER) else kind)
    at_first = Phrase(tuple(tokens), tuple(kinds))
    for place, kind in enumerate(at_first.kinds):
        if kind in MONEY and _is_only_a_word(at_first, place, prose):
            kinds[place] = WORD
    return Phrase(tuple(tokens), tuple(kinds))


def _kind(token: str) -> str:
    word = token.casefold()
    if unit := _unit_of(word):
        return SHARE if unit.percent else SCALE if unit.scale else CURRENCY
    if re.fullmatch(r"10{1,12}", word):
        return POWER
    if re.fullmatch(r"\d[\d.,]*", word):
        is_date = re.fullmatch(r"(19|20)\d\d|\d+\.\d\d?\.\d\d(\d\d)?", word)
        return WORD if is_date else NUMBER
    marks = {"([": OPEN, ")]": CLOSE, ",;:/|=–—.": STOP}
    kind = IN if word in _OPENS_UNIT else OF if word in ("of", "de", "di", "d") else WORD
    return next((mark for signs, mark in marks.items() if word in signs), kind)


def _is_only_a_word(parsed: Phrase, place: int, prose: bool) -> bool:
    """Whether a token that can be a unit, as "all" and "b" can, is none where it stands."""
    token, word = parsed.tokens[place], parsed.word(place)
    before, after = parsed.before(place), parsed.after(place)
    in_company = (
        parsed.before(place, *MARKS, OF) in MONEY or parsed.after(place, *MARKS, OF) in MONEY
    )
    opens_phrase = before == END and after != END
    if word in ALSO_WORDS and (not token.isupper() or (opens_phrase and not in_company)):
        return True
    if word in ("ten", "hundred") and parsed.leads_to(place) != SCALE:
        return True
    if token == "Rs":  # unlike RS, which is Serbia
        return False
    if word not in vocabulary.DOUBTFUL and not (prose and word in vocabulary.DOUBTFUL_IN_PROSE):
        return False
    is_announced = before == IN and (
        after in (END, STOP, CLOSE) or token.isupper() or word == "euro"
    )
    is_set_apart = before in (OPEN, STOP) and after in (END, CLOSE) and word in ("m", "k", "cr")
    follows_number = before in (NUMBER, POWER) and prose
    is_alone = parsed.before(place, OPEN, CLOSE) == parsed.after(place, OPEN, CLOSE) == END
    is_plain = is_alone and word not in vocabulary.DOUBTFUL
    return not (in_company or is_announced or is_set_apart or follows_number or is_plain)


def _unit_of(word: str) -> Unit:
    """The unit in one word, which may join both parts, as "MEUR" and "SEKbn" do."""
    word = word.casefold()
    if word in SHARES:
        return Unit(percent=True, whole=SHARES[word][0])
    if word in SCALES or word in CURRENCIES:
        return Unit(SCALES.get(word), CURRENCIES.get(word))
    if word in ("tkr", "mkr", "mnkr", "mdkr"):
        return Unit(_PREFIXES[word[:-2]], "kr")
    for code, scale in (word[:3], SCALES.get(word[3:])), (word[-3:], _PREFIXES.get(word[:-3])):
        if scale and code in CURRENCIES and code not in ALSO_WORDS:
            return Unit(scale, CURRENCIES[code])
    return Unit()


def unknown_in_unit(text: str) -> list[str]:
    """The unknown words that stand where a unit's would.

    >>> unknown_in_unit("Losses in EUR myriads"), unknown_in_unit("Banks in Italy, in EUR m")
    (['myriads'], [])
    """
    parsed, tests = phrase(text, prose=True), [_is_before_a_unit, _is_after_a_currency]
    tests += [] if unit_in_prose(text).scale else [_is_due]
    words = [place for place, kind in enumerate(parsed.kinds) if kind == WORD]
    places = [place for place in words if any(test(parsed, place) for test in tests)]
    return [parsed.tokens[k] for k in places if not is_familiar(parsed.tokens[k])]


def _is_before_a_unit(parsed: Phrase, place: int) -> bool:
    """As in "dozens of EUR" or "in dozen EUR"."""
    is_announced = parsed.before(place) in (IN, OPEN, STOP) or parsed.kinds == (WORD, CURRENCY)
    return parsed.leads_to(place) in MONEY and (parsed.after(place) == OF or is_announced)


def _is_after_a_currency(parsed: Phrase, place: int) -> bool:
    """As in "EUR dozens", with nothing for a scale before it."""
    scale = place - 2 - (parsed.kind(place - 2) == OF)
    has_a_stand_in = parsed.kind(scale) == WORD and _is_before_a_unit(parsed, scale)
    has_scale = parsed.kind(scale) in (SCALE, POWER) or has_a_stand_in
    return parsed.before(place) == CURRENCY and not has_scale


def _is_due(parsed: Phrase, place: int) -> bool:
    """As in "in dozens", "(dozens)" or "Losses, dozens". With a capital, it is mostly a name."""
    before, opening = parsed.before(place), parsed.past(place - 1, STOP, step=-1)
    then = parsed.after(place + (parsed.after(place) == WORD))  # it may be two words long
    if parsed.kind(opening) == IN and then in (END, OF, *MARKS):
        is_announced = before == STOP or parsed.before(opening) in (END, IN)  # Amounts in Arab
        return is_announced or not parsed.tokens[place][0].isupper()
    ends_all = parsed.kinds[place + 1 :] in ((), (WORD,), (CURRENCY,))
    is_set_apart = (before, then) == (OPEN, CLOSE) or (before == STOP and ends_all)
    return is_set_apart and not parsed.tokens[place][0].isupper()


def unknown_in_qualifier(text: str) -> list[str]:
    """A word or two about one column are likely to be its unit, so each must be known."""
    parsed = phrase(text)
    tokens = list(zip(parsed.tokens, parsed.kinds, strict=True))
    words = [token for token, kind in tokens if kind == WORD]
    if len(words) > 2 or SHARE in parsed.kinds:
        return unknown_in_unit(text)
    if CURRENCY not in parsed.kinds:  # capitals are a standard's, such as IFRS
        words = [word for word in words if not word.isupper()]
    numbers = [token for token, kind in tokens if kind == NUMBER and token != "1"]
    with_a_unit = {(CURRENCY, NUMBER), (NUMBER, SCALE), (NUMBER, CURRENCY)}
    if not with_a_unit & set(pairwise(parsed.kinds)):  # unlike "EUR 500", a lone one is a footnote
        numbers = [number for number in numbers if number.startswith("00")]
    return other_measures(text) or [word for word in words if not is_familiar(word)] + numbers


def without_codes(header: str, others: list[Phrase]) -> str:
    """An asset's header without what only looks like a scale. `others` are the assets' headers."""
    parsed = phrase(header)
    kept = [word for k, word in enumerate(parsed.tokens) if not _is_code(header, k, others)]
    if len(kept) == len(parsed.tokens):
        return header
    return " ".join(kept) if unit_in_prose(header) else ""


def _is_code(header: str, place: int, others: list[Phrase]) -> bool:
    """Whether a short word for a scale is a rating, class, country or term, as B, TH and 3m are."""
    words = (parsed := phrase(header)).tokens
    word, head, tail = words[place], words[:place], words[place + 1 :]
    if parsed.kind(place) != SCALE or not (_SHORT.fullmatch(word) or len(words) == 1):
        return False
    if parsed.before(place) in (NUMBER, POWER):  # as in a title, "3m bills" only quotes an amount
        return unit_in_prose(header).scale != split_unit(header)[1].scale
    if any(o.tokens != words and o.tokens == (*head, *o.tokens[place:][:1], *tail) for o in others):
        return True  # only this word tells two assets apart
    sign = place + 1 + (parsed.after(place) in (OF, STOP))  # where its currency would stand
    has_its_own = parsed.kind(sign) == CURRENCY and parsed.after(sign) not in (SCALE, WORD)
    is_by_currency = has_its_own or parsed.before(place, *MARKS) in (CURRENCY, IN)
    is_set_apart = parsed.before(place) in (OPEN, STOP)
    ends_all = head and all(o.tokens[place - len(words) :] == words[place:] for o in others)
    if word in ("b", "B"):  # far more often a rating than billions
        return not (is_by_currency or (is_set_apart and ends_all))
    return not (is_by_currency or is_set_apart or (ends_all and (word.islower() or others[1:])))
