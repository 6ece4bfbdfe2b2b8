"""`Lexicon`, as Python programs see it."""

import os
from collections.abc import Iterable, Mapping
from typing import TypeAlias

from tagger.core.files import FilePath
from tagger.words.lexicon import Entry, TagLexicon


class Lexicon(TagLexicon):
    """Keeps each listed word whole, and limits it to its listed tags, if it has any.

    Give a mapping from words to tags, or the path of a file with lines such as
    ``word<TAB>tag<TAB>tag`` or ``word<TAB>tag lemma<TAB>tag lemma``.
    """

    def __init__(
        self, source: FilePath | Mapping[str, Iterable[str]], encoding: str | None = None
    ) -> None:
        if isinstance(source, Mapping):
            super().__init__(
                Entry(word, [tags] if isinstance(tags, str) else list(tags))
                for word, tags in source.items()
            )
        else:
            from tagger.corpus.tables.lists import read_entries

            super().__init__(read_entries(source, encoding), os.fspath(source))

    def __reduce__(self) -> tuple[object, ...]:
        tags = {word: sorted(tags) for word, tags in self.tags.items()}
        return Lexicon, (tags,), {"lemmas": self.lemmas}


LexiconLike: TypeAlias = Lexicon | FilePath | Mapping[str, Iterable[str]]


def as_lexicon(source: LexiconLike | None) -> Lexicon | None:
    return source if source is None or isinstance(source, Lexicon) else Lexicon(source)
