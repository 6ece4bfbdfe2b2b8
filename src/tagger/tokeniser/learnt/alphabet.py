"""Spelling a token in a corpus's own characters, and giving its words the user's again."""

from collections.abc import Sequence

from tagger.characters.folding import fold, is_ignored, normalise
from tagger.tokeniser.learnt.edits import is_optional, letters_of
from tagger.words.variants import Repertoire


class Alphabet:
    """The characters of some forms. Another is read as its plain shape, or not at all."""

    def __init__(self, forms: Sequence[str]) -> None:
        usual = Repertoire.of(forms, len(forms)).usual
        self._readings = _Readings({ord(each): each for each in usual if not is_ignored(each)})

    def plain(self, text: str) -> str:
        """It is normalised. It is empty if the text has nothing but optional characters."""
        if text.isascii():
            return text
        (normal,) = normalise([text])
        read = normal.translate(self._readings)
        return normal if read == normal else normalise([read])[0]

    def as_typed(self, token: str, words: list[str]) -> list[str]:
        """From the words of `plain(token)`. Those that begin and end it become slices of it."""
        letters, first, last = letters_of(token), 0, len(words) - 1
        words = list(words)
        while first <= last and (size := self._size_of(words[first], letters, at_end=False)):
            words[first], letters, first = "".join(letters[:size]), letters[size:], first + 1
        while first <= last and (size := self._size_of(words[last], letters, at_end=True)):
            words[last], letters, last = "".join(letters[-size:]), letters[:-size], last - 1
        return words

    def _size_of(self, word: str, letters: list[str], at_end: bool) -> int:
        """How many of the first or the last letters spell the word; else 0."""
        for size in range(1, len(letters) + 1):
            if self.plain("".join(letters[-size:] if at_end else letters[:size])) == word:
                return size
        return 0


class _Readings(dict[int, str]):
    """For `str.translate`."""

    def __missing__(self, code: int) -> str:
        character = chr(code)
        self[code] = "" if is_optional(character) else fold(character)
        return self[code]
