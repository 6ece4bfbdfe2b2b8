"""What tags look like, for telling them from words."""

import re
from collections.abc import Collection, Iterable, Sequence

from tagger.characters.case import lower
from tagger.characters.scripts import LATIN_VOWELS
from tagger.core.batch import UNTAGGED


def _set(tags: str) -> frozenset[str]:
    return frozenset(tags.split())


UPOS = _set("ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X")
PENN = _set(
    "CC CD DT EX FW IN JJ JJR JJS LS MD NN NNP NNPS NNS PDT POS PRP PRP$ RB RBR RBS RP SYM TO UH "
    "VB VBD VBG VBN VBP VBZ WDT WP WP$ WRB"
)
_BROWN = _set("AT BEZ BEDZ CS HVZ NP NP$ PP$ PPO PPS PPSS QL")
_STTS = _set("ADJA ADJD APPR APPRART ART KON KOUS NE PPER PPOSAT PRF VAFIN VMFIN VVFIN VVINF VVPP")
_KNOWN = UPOS | PENN | _BROWN | _STTS | _set("ADD AFX GW HYPH NFP")
_ALSO_WORDS = _set("add art at in to ex uh cd x ne part noun verb")
_IN_HEADLINES = _set("ADD ART AT IN TO CD X NE PART")  # these are words in capitals too
_CODE = re.compile(rf"(?i:[^{LATIN_VOWELS}]+)|.+[A-Z\d].*")
_TAG_CHARACTERS = 24  # longer than a positional tag; only one with features, such as Case=Nom, is
_TAGS_PER_WORD = 0.6  # distinct ones; lemmas and glosses are nearly as varied as the words


def is_known_tag(text: str) -> bool:
    """Whether this is a Penn, Brown, STTS or universal tag, a span tag, or the mark of no tag."""
    if text in (UNTAGGED, "O") or (text[:2] in ("B-", "I-", "E-", "S-") and text[2:].isupper()):
        return True
    stem = text.partition("|")[0].partition("-")[0]
    return stem in _KNOWN or (stem.islower() and stem not in _ALSO_WORDS and stem.upper() in _KNOWN)


def are_known_tags(tags: Sequence[str], tagset: Collection[str] = ()) -> bool:
    """Whether many are in a model's tagset or are well known."""
    # Punctuation is often its own tag, and says nothing either way.
    telling = [tag for tag in tags if tag == UNTAGGED or any(map(str.isalnum, tag))]
    known = [tag for tag in telling if tag in tagset or is_known_tag(tag)]
    # One or two may be words such as CD. With three different ones, a quarter is enough.
    return (4 if len(set(known)) > 2 else 2) * len(known) > len(telling)


def prove_tagging(tags: Sequence[str], tagset: Collection[str]) -> bool:
    """Whether they are known tags, and not only such as prose has too: DVD/CD, I/O, bin/ls."""
    kinds = {tag for tag in tags if tag in tagset or is_known_tag(tag)} - _IN_HEADLINES
    is_plain = any(tag in tagset or tag == UNTAGGED or tag[1:].isupper() for tag in kinds)
    return (is_plain or len(kinds) > 1) and are_known_tags(tags, tagset)


def could_be_tag(text: str, numeric: bool = False) -> bool:
    """A weak test, which rules out only the ends of addresses, and numbers unless `numeric`."""
    return (
        bool(text)
        and (numeric or not text[0].isdigit())
        and (len(text) <= _TAG_CHARACTERS or "=" in text)
    )


def are_codes(tags: Sequence[str]) -> bool:
    """Whether most cannot be words: they have no vowel, or a later capital, or a digit."""
    codes = sum(bool(_CODE.fullmatch(tag)) for tag in tags if tag.isascii() and tag[:1].isalpha())
    return 2 * codes > sum(any(map(str.isalnum, tag)) for tag in tags)


def look_like_lemmas(cells: Sequence[str], words: Sequence[str]) -> bool:
    """Whether most begin as their words do."""
    pairs = [(c, w) for c, w in zip(cells, words, strict=False) if len(w) > 1 and w.isalpha()]
    alike = sum(lower(cell[:2]) == lower(word[:2]) for cell, word in pairs)
    return 2 * alike > len(pairs) > 1 and not look_like_tags(cells, words)


def look_like_tags(tags: Sequence[str], words: Sequence[str]) -> bool:
    """Whether many are well-known tags, or most are in capitals while the words are not."""
    if are_known_tags(tags):
        return True
    telling = [tag for tag in tags if any(map(str.isalnum, tag))]
    capitals = sum(tag.isupper() and " " not in tag for tag in telling)
    return 2 * capitals > max(len(telling), 2) and 2 * sum(map(str.isupper, words)) < len(words)


def repeat_like_tags(tags: Sequence[str], words: Sequence[str]) -> bool:
    """Whether they come from a much smaller set than the words do, as any tagset's tags do."""
    kinds = {tag for tag in tags if any(map(str.isalnum, tag))}
    return 1 < len(kinds) <= _TAGS_PER_WORD * len(set(words)) and not any(
        " " in tag for tag in kinds
    )


def first_alternative(tag: str) -> str:
    """Penn's annotators wrote ``VBG|NN`` where they could not choose."""
    alternatives = tag.split("|")
    return alternatives[0] if PENN.issuperset(alternatives) else tag


def conllu_column_for(tagset: Iterable[str]) -> str:
    """Where in CoNLL-U such tags belong: upos, xpos or morph."""
    tags = set(tagset) - {UNTAGGED}
    if UPOS.issuperset(tags):
        return "upos"
    if all(tag in UPOS or re.match(r"[A-Z]+\|[^|=]+=", tag) for tag in tags):
        return "morph"
    return "xpos"
