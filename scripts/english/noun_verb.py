"""The noun-verb set. It says of one hard word in each sentence whether that is a verb."""

from pathlib import Path
from tempfile import TemporaryDirectory

import tagger
from english.trees import Sentence, Word, read_trees, write_conllu


def is_verb(penn_tag: str) -> bool:
    return penn_tag.startswith(("VB", "MD"))


def labelled_place(sentence: Sentence) -> int:
    return next(place for place, word in enumerate(sentence) if word.upos != "_")


def completed(sentences: list[Sentence], model: tagger.Model, penn: tagger.Model) -> list[Sentence]:
    """With a model's own tags, among which the hard word has its best tag of the right class.

    `model` has every column, and `penn` is the same model showing Penn tags.
    """
    tagged = []
    for sentence in sentences:
        words, hard = [word.text for word in sentence], sentence[labelled_place(sentence)]
        allowed = [tag for tag in penn.tags if is_verb(tag) == (hard.upos == "VERB")]
        given: list[tuple[str, str | None]] = [(word, None) for word in words]
        place = labelled_place(sentence)
        given[place] = penn.tag(words, lexicon={hard.text: allowed})[place]
        tagged.append([Word(word, xpos=tag) for word, tag in penn.tag(given, keep_tags=True)])
    return [[word._replace(lemma="_") for word in each] for each in filled_in(tagged, model)]


def filled_in(sentences: list[Sentence], model: tagger.Model) -> list[Sentence]:
    """With the model's values in the columns that are blank."""
    with TemporaryDirectory() as folder:
        some, every = Path(folder, "some.conllu"), Path(folder, "every.conllu")
        write_conllu(sentences, some)
        tagger.tag_files(model, tagger.read(some), every, keep_tags=True)
        return list(read_trees(every))
