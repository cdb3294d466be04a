"""What a label says: a total, a part of another amount, or words that we do not know."""

import re

from finnet.tables.vocabulary import BASE, WORDS, any_of

_TOTAL = any_of("totals")
_MIDDLE = "average|avg\\.?|mean|median|durchschnitt|mittelwert|moyenne|min(imum)?|max(imum)?"
_REST = "(all|all other|other|remaining) (banks|institutions)|(all )?others?|rest|all"
_BEFORE = r"((grand|sub-?|overall|weighted|simple|sample|system|sector|industry|peer|eu) ?)*"
_AFTER = r"(:| ?\(.*\)| (all|of|for|across) ?.*| (\d+ )?banks)?"
_GROUP = rf"\b({_TOTAL}|{any_of('groups')})\b|banken\b|sektor\b"
_PART = (
    r"\b((of|among) which|o[/.]w|thereof|included in)\b|"
    rf"^\W*memo(randum)?(:| items?)|^\W*({any_of('parts')})\b|^\W*(うち|其中)"
)
_OTHER_MEASURE = re.compile(
    r"\b(ratios?|fractions?|(loss|default|impairment) rates?|per (share|unit|employee|head|\d+)|"
    r"divided|multipl(y|ied)|(scaled|normali[sz]ed) by|(digits|zeros) omitted|"
    rf"(over |x |times |(?<=\w)( ?/ ?|-to-)){BASE}$|(shares? of|relative to) {BASE}|"
    r"(to|of|over) rwa$|(after|post)[ -](the )?(stress|shock)|"
    r"remaining (capital|equity)|profits? (and|or|&) loss|net (profit|income)|p&l)\b",
    re.IGNORECASE,
)
_INSTRUMENT = f"({any_of('instruments')}| )+"
_FAMILIAR = set(WORDS["common"])
_ENGLISH_ENDING = re.compile(
    r"[a-z]{3,}(ed|ings?|al|ive|ly|[st]ions?|[ao]ry|ity|ments?|ous|ic|[ci]an|ish|ese)"
)


def is_total(label: str) -> bool:
    """Whether a label marks its row or column as a sum of the others."""
    return bool(re.fullmatch(f"{_BEFORE}({_TOTAL}|all banks){_AFTER}", label, re.IGNORECASE))


def is_summary(label: str) -> bool:
    """Whether a label stands for many banks, as "Median" and "All other banks" do."""
    pattern = f"{_BEFORE}({_MIDDLE}|{_REST}|rest of .*){_AFTER}"
    return is_total(label) or bool(re.fullmatch(pattern, label, re.IGNORECASE))


def suggests_group(label: str) -> bool:
    """Whether a label may well be a subtotal's, as "Cooperative banks" may."""
    return bool(re.search(_GROUP, label, re.IGNORECASE))


def suggests_merger(label: str) -> bool:
    """Whether a label may be a sum's, as "Top 5" and "Arno Group" may, or else a bank's."""
    return bool(re.search(r"\+|\b(top|largest|big|group|consolidated|combined)\b", label.lower()))


def is_part(label: str) -> bool:
    """Whether a label marks amounts that are already counted in others, as "of which" does."""
    return bool(re.search(_PART, label.replace("_", " "), re.IGNORECASE))


def is_instrument(label: str) -> bool:
    """Whether a label names a usual kind of debt."""
    return bool(re.fullmatch(_INSTRUMENT, label, re.IGNORECASE))


def is_credit(text: str) -> bool:
    """Whether a note only tells where a table came from."""
    opening = r"\W*(sources?|quelle|fuente|fonte|prepared|compiled|author|contact)\b"
    return bool(re.match(opening, text, re.IGNORECASE))


def is_familiar(word: str) -> bool:
    """Whether a word is ordinary English, a letter or a number, and so no unit in disguise."""
    folded = word.casefold()
    is_sign = not word.isalpha() or (len(word) == 1 and word.isascii())
    return is_sign or folded in _FAMILIAR or bool(_ENGLISH_ENDING.fullmatch(folded))


def is_foreign(text: str) -> bool:
    """Whether most of a text's words are unknown to us. Short words and acronyms do not count."""
    words = [
        word
        for word in re.findall(r"[^\W\d_]+", text)
        if not word.isascii() or len(word) > (5 if word.isupper() else 2)
    ]
    return 2 * sum(map(is_familiar, words)) < len(words)


def other_measures(text: str) -> list[str]:
    """The words by which amounts are something else than money, or than losses."""
    return [match[0].strip() for match in _OTHER_MEASURE.finditer(text)]
