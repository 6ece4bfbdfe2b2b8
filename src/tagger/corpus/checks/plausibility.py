"""Questioning a reading that makes no sense. This catches layouts that no reader expects."""

from itertools import pairwise

from tagger.characters.case import lower
from tagger.core.batch import UNTAGGED
from tagger.core.errors import quote, warn
from tagger.corpus.reading import ReadBatch, Reading
from tagger.corpus.tables.cells import NUMBER_DIGITS

JUDGED_TOKENS = 3000  # enough for tags to repeat, and quick to turn into strings
_LEAST_TOKENS = 8  # a shorter text may well have one tag, or be a run of numbers
_LEAST_FOR_VARIETY = 100  # in a shorter text, few words repeat, and so few tags do
_SENTENCE_SPACES = 3  # a token with more is longer than a name or a fixed phrase
_STEM_LETTERS = 3  # a lemma shares these with its word
# Shares of the tokens. Each leaves room for headers, irregular forms and other exceptions.
_COUNTING_SHARE = 0.8  # that go on counting from the token before
_COPIED_SHARE = 0.7  # whose tag begins as the word does
_ALONE_SHARE = 0.95  # that are a sentence by themselves
# Even a rich morphology has fewer distinct tags than this, for each distinct word and each token.
_TAGS_PER_TYPE, _TAGS_PER_TOKEN = 0.8, 0.25


class PlausibilityCheck:
    """Judges the first tokens of a corpus, once."""

    def __init__(self) -> None:
        self._words: list[str] = []
        self._tags: list[str] = []
        self._sentences = 0
        self._reading: Reading | None = None
        self._is_done = self._has_columns = False

    def add(self, batch: ReadBatch, reading: Reading) -> None:
        if len(self._words) >= JUDGED_TOKENS or batch.tags is None or not len(batch.words):
            return
        self._reading = self._reading or reading
        self._has_columns |= batch.layout.format == "conll" and batch.layout.width > 2
        first = slice(JUDGED_TOKENS - len(self._words))
        words = batch.words.take(first).strings()
        self._words += words
        self._tags += batch.tags.take(first).strings()
        self._sentences += len(set(batch.offsets[batch.offsets < len(words)].tolist()))
        # A corpus is read whole before it is used, so its other faults can be reported first.
        if len(self._words) >= JUDGED_TOKENS and not reading.needs_tags:
            self.finish()

    def finish(self) -> None:
        """Row numbers for words are an error. The rest may be meant, so they get a warning."""
        reading, was_done, self._is_done = self._reading, self._is_done, True
        if was_done or reading is None or len(self._words) < _LEAST_TOKENS:
            return
        is_told = reading.options.word_column or reading.feature_columns
        if not is_told and (fault := self._about_words()):
            message = f"{fault}. Say where the words are with --word-column."
            if self._has_columns and reading.needs_tags and len(set(self._words)) > 1:
                raise reading.error(message)
            warn(message if self._has_columns else f"{fault}. Check --format.", reading.file)
        elif reading.expects_tags and (fault := self._about_tags() or self._about_sentences()):
            warn(fault, reading.file)

    def _about_words(self) -> str | None:
        words = self._words
        if len(set(words)) == 1:
            return f"every word is {quote(words[0])}"
        numbers = [int(word) for word in words if word.isdecimal() and len(word) < NUMBER_DIGITS]
        steps = sum(b - a in (0, 1) or b in (0, 1) for a, b in pairwise(numbers))
        if steps >= _COUNTING_SHARE * (len(words) - 1) and max(numbers) > 2:
            return f"the words are row numbers: {', '.join(map(quote, words[:3]))}"
        return None

    def _about_tags(self) -> str | None:
        tags = [tag for tag in self._tags if tag != UNTAGGED]
        kinds, words = len(set(tags)), len(set(self._words))
        if kinds == 1 and len(tags) >= _LEAST_TOKENS:
            return f"every tag is {quote(tags[0])}, so any score means nothing. Check --column."
        copies = sum(
            lower(w)[:_STEM_LETTERS] == lower(t)[:_STEM_LETTERS]
            for w, t in zip(self._words, self._tags, strict=True)
        )
        most_kinds = max(_TAGS_PER_TYPE * words, _TAGS_PER_TOKEN * len(tags))
        is_varied = len(tags) >= _LEAST_FOR_VARIETY and kinds > most_kinds
        if is_varied or copies > _COPIED_SHARE * len(self._words):
            examples = ", ".join(map(quote, tags[:3]))
            return f"the tags are as varied as the words: {examples}. Check --column."
        return None

    def _about_sentences(self) -> str | None:
        words = self._words
        if 2 * sum(word.count(" ") > _SENTENCE_SPACES for word in words) > len(words):
            return (
                f"the tokens look like whole sentences, such as {quote(max(words[:5], key=len))}. "
                "Unless you mean to label lines, give one token a line."
            )
        if self._sentences >= _ALONE_SHARE * len(words):
            return (
                "nearly every sentence has one token, so there is no context to learn or use. "
                "Keep blank lines for the ends of sentences only."
            )
        return None
