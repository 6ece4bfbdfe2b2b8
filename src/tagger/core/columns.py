"""The columns of CoNLL-U that a model can fill."""

UPOS, XPOS, FEATS, LEMMA = "upos", "xpos", "feats", "lemma"
TAG_COLUMNS = (UPOS, XPOS, FEATS)
NUMBERS = {UPOS: 4, XPOS: 5, FEATS: 6, LEMMA: 3}
ALL = "all"  # as the value of --column
MORPH = "morph"  # UPOS and FEATS as one tag: NOUN|Case=Nom
PUNCT = "PUNCT"  # the universal tag of punctuation


def name_of(column: str | int | None) -> str | None:
    """The name of a column of CoNLL-U, given by its name or its number."""
    if isinstance(column, int):
        return next((name for name, number in NUMBERS.items() if number == column), None)
    return column
