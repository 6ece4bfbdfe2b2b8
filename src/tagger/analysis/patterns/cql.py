"""Reading a pattern. `expressions.py` has the grammar of sequences, and this is that of a word:

word       = "[" any? "]" | value | TAG
any        = all ("|" all)*
all        = one ("&" one)*
one        = "!" one | "(" any ")" | attribute ("=" | "!=") value
value      = '"' a regular expression '"' ("%" flags)?
"""

import re
import unicodedata

from tagger.analysis.patterns.conditions import (
    ANY_TAG,
    TAG,
    WORD,
    AllOf,
    AnyOf,
    Comparison,
    Condition,
    Not,
)
from tagger.analysis.patterns.expressions import (
    LARGEST,
    Chain,
    Expression,
    Parser,
    PatternError,
    Symbol,
    size_of,
)
from tagger.analysis.patterns.values import Value
from tagger.core.columns import FEATS, LEMMA, UPOS, XPOS
from tagger.core.errors import quote, warn
from tagger.corpus import tagsets

_ATTRIBUTES = {
    **{name: name for name in (WORD, LEMMA, UPOS, XPOS, FEATS, TAG)},
    **{"pos": TAG, "form": WORD},
}
_A_WORD = 'a word, such as NOUN, "the" or [lemma="be"]'
_BARE_TAG = r"""[^\s\[\](){}|?*+"'&!=%<>;]+"""
_REFUSALS = {
    r"[?*+{]": "this repeats nothing. Put it straight after a word or a ( ).",
    r"<|(within|containing|meet|union)\b": (
        "structures and joined queries are not supported. A match always lies within a sentence."
    ),
    r"::|@|\w+:\s*[\[\"]": "labels and targets are not supported. Remove this.",
    r"\w+\s*!?=|[&!]": 'a condition goes between brackets, as in [lemma="be" & xpos!="VBZ"].',
    r"[“”„‘’«]": 'use straight quotation marks: "be".',
    r"\w[\w$-]*\.[*+?]": 'a bare tag is no regular expression. Write it as in [tag="NN.*"].',
}


def parse(pattern: str) -> Expression[Condition]:
    if not isinstance(pattern, str):
        raise TypeError(f'a pattern is a str, such as "ADJ+ NOUN", not {type(pattern).__name__}')
    if odd := re.search("[\ud800-\udfff]", pattern):
        raise PatternError.at(pattern, odd.start(), "this is not valid text. Type it in UTF-8.")
    pattern = unicodedata.normalize("NFC", pattern)
    # CQP ends a query with a semicolon.
    return _PatternParser(pattern, 0, len(pattern.rstrip().removesuffix(";"))).whole()


class _PatternParser(Parser[Condition]):
    gap = r"\s*"

    def whole(self) -> Expression[Condition]:
        if size_of(expression := super().whole()) > LARGEST:
            remedy = 'Shorten it. A list of words can be one value: "cat|dog"'
            raise self.error(f"the pattern has over {LARGEST} words. {remedy}.")
        return expression

    def sequence(self) -> Expression[Condition]:
        sequence = super().sequence()
        if sequence == Chain(()):
            raise self._expected(_A_WORD)
        return sequence

    def symbol(self) -> Expression[Condition]:
        if self.take(r"\["):
            condition = AllOf(()) if self.sees(r"\]") else self._any_of()
            if not self.take(r"\]"):
                raise self._expected("&, | or ]")
            return Symbol(condition)
        if self.sees("[\"']"):
            return Symbol(Comparison(WORD, self._value()))
        for regex, message in _REFUSALS.items():
            if self.sees(regex):
                raise self.error(message)
        if not (tag := self.take(_BARE_TAG)):
            raise self._expected(_A_WORD)
        return Symbol(Comparison(ANY_TAG, Value(self.pattern, *tag.span(), "l")))

    def _any_of(self) -> Condition:
        parts = [self._all_of()]
        while self.take(r"\|"):
            parts.append(self._all_of())
        return AnyOf(tuple(parts))

    def _all_of(self) -> Condition:
        parts = [self._one()]
        while self.take("&"):
            parts.append(self._one())
        return AllOf(tuple(parts))

    def _one(self) -> Condition:
        is_negated = self.take("!")
        if opening := self.take(r"\("):
            with self.parentheses(opening.start()):
                condition = self._any_of()
        else:
            condition = self._comparison()
        return Not(condition) if is_negated else condition

    def _comparison(self) -> Condition:
        if not (name := self.take(r"\w+")):
            raise self._expected('a condition, such as lemma="be"')
        if not (attribute := _ATTRIBUTES.get(name[0].lower())):
            message = f"there is no attribute {quote(name[0])}."
            raise self.error(f"{message} Use word, lemma, upos, xpos, feats or tag.", name.start())
        if not (sign := self.take("!?==?")):
            raise self._expected("= or !=")
        value = self._value("l" * sign[0].endswith("=="))  # == is Sketch Engine's literal
        alternatives = value.text.split("|")
        if attribute == TAG and tagsets.UPOS.issuperset(alternatives):
            attribute = ANY_TAG
        for tag in alternatives if attribute in (TAG, XPOS) else ():
            if tag.endswith("$") and tagsets.is_known_tag(tag) and not value.fits(tag):
                warn(f'in a value, $ means the end. For the tag {tag}, write "{tag[:-1]}\\$".')
        comparison = Comparison(attribute, value)
        return Not(comparison) if sign[0].startswith("!") else comparison

    def _value(self, flags: str = "") -> Value:
        if not self.sees("[\"']"):
            raise self._expected(
                'a value between straight quotation marks, such as "be"',
                "In a shell, put the whole pattern between single ones.",
            )
        if not (quoted := self.take(r""""(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'""")):
            raise self.error("this quotation mark is not closed. Add another.")
        if given := self.take(r"%(\w*)"):
            if not re.fullmatch("[cdl]+", given[1]):
                message = "use %c to ignore case, %d to ignore diacritics, or %l for a literal."
                raise self.error(message, given.start())
            flags += given[1]
        return Value(self.pattern, quoted.start() + 1, quoted.end() - 1, flags)

    def _expected(self, what: str, remedy: str = "") -> PatternError:
        found = self.sees(r"\w+|.")
        seen = quote(found[0]) if found else "the end"
        return self.error(f"expected {what}, found {seen}. {remedy}".rstrip())
