"""Training a tagger for each of UPOS, XPOS and FEATS that a corpus fills."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from tagger.core import limits
from tagger.core.arrays import Ids, Mask, Positions, rows_of
from tagger.core.batch import UNTAGGED
from tagger.core.columns import FEATS, MORPH, TAG_COLUMNS, UPOS
from tagger.core.errors import OptionError, TaggerError, warn
from tagger.core.lazy import ready
from tagger.core.progress import Step
from tagger.core.strings import Spans, Vocabulary
from tagger.core.strings.rows import barred, choose, equal_to, only, patched, repeated
from tagger.pipeline.column_tagger import ColumnTagger
from tagger.pipeline.combinations import Combinations
from tagger.pipeline.pipeline import Pipeline
from tagger.pipeline.saved_tagger import check_tags
from tagger.pipeline.tagger import Provenance, Tagger
from tagger.pipeline.training.continuing import completed
from tagger.pipeline.training.one_column import TrainingData, train_tagger
from tagger.pipeline.training.order import Role, roles_of
from tagger.words.dataset import Dataset

Tagsets = Mapping[str, tuple[str, ...]]
# Very low, since words without features come together, as in a list of numbers or addresses.
_CHANCE = 1e-20


class TrainedColumns(NamedTuple):
    taggers: dict[str, ColumnTagger]
    combinations: Combinations | None
    tags: Mapping[str, Ids]  # of the corpus, in each column


def train_columns(
    shared: TrainingData, provenance: Provenance, old: Pipeline | None, main: str | None
) -> TrainedColumns:
    """Only the `main` column, by default the coarsest, learns from a lexicon and untagged text."""
    data, dev = shared.corpus, shared.dev
    trained = _columns_to_train(data, old, main)
    if old is not None:
        data, dev = completed(data, old), dev and completed(dev, old)
    known = {name: tagger.tagset for name, tagger in old.taggers.items()} if old else {}
    tagsets = {**known} | {n: _tagset(n, _labels(n, data), known.get(n, ())) for n in trained}
    tags, dev_tags = _numbered(data, tagsets), dev and _numbered(dev, tagsets)
    if dev_tags and all(dev_tags[name].max() < 0 for name in trained):
        raise TaggerError("the --dev corpus has none of the training tags. Check its --column.")
    roles = {n: _role_in(old, n) for n in trained} if old else roles_of(tags, provenance.options)
    combinations = _count_combinations(tags, tagsets, roles, old)

    def column_data(data: Dataset, tags: Mapping[str, Ids], name: str) -> Dataset:
        role = roles[name]
        data = data._replace(tagset=tagsets[name], tags=tags[name], columns={})
        if role.reads_earlier_tags:
            earlier = (choose([*tagsets[each], UNTAGGED], tags[each]) for each in role.needs)
            data = data._replace(features=(*data.features, *earlier))
        if not role.needs or role.breaks_ties:  # to break ties it must compare all values
            return data
        given = {each: tags[each] for each in role.needs}
        return data._replace(choices=combinations.choices(name, given, strict=False))

    taggers = dict(old.taggers) if old else {}
    for name, role in roles.items():
        own_dev = column_data(dev, dev_tags, name) if dev and dev_tags else None
        own = _for_column(shared, name, name == (main or trained[0]))._replace(
            corpus=column_data(data, tags, name),
            dev=own_dev if own_dev and own_dev.tags.max() >= 0 else None,
            earlier_columns=len(role.needs) * role.reads_earlier_tags,
        )
        start = old.taggers[name].tagger() if old else None
        source = provenance._replace(column=MORPH if name == FEATS else name)
        tagger = ready(train_tagger(_numbered_as(start, own), source, start))
        details = role.needs, role.looks_up, role.breaks_ties
        taggers[name] = ColumnTagger(name, tagsets[name], tagger, *details)
    taggers = {name: taggers[name] for name in tagsets}
    return TrainedColumns(taggers, combinations if len(taggers) > 1 else None, tags)


def _columns_to_train(data: Dataset, old: Pipeline | None, main: str | None) -> list[str]:
    filled = [name for name in TAG_COLUMNS if name in data.columns]
    if old is None:
        if filled in ([], [FEATS]):
            message = "--column all needs CoNLL-U with UPOS or XPOS. Name one column instead."
            raise OptionError(message)
        return filled
    for name in filled:
        if name not in old.taggers:
            warn(f"the --init model has no {name}, so that column of the corpus is not learnt.")
    # A column can only follow those before it, so they must learn to lead to its new tags.
    leaders = [each for name in old.taggers.keys() & filled for each in old.taggers[name].needs]
    return [name for name in old.taggers if name in (*filled, *leaders, main)]


def _role_in(old: Pipeline, name: str) -> Role:
    it = old.taggers[name]
    return Role(it.needs, it.tagger().reads_earlier_tags, it.looks_up, it.breaks_ties)


def _count_combinations(
    tags: Mapping[str, Ids], tagsets: Tagsets, roles: Mapping[str, Role], old: Pipeline | None
) -> Combinations:
    """A column that the old model filled in counts only where a trained column needs it."""
    used = {*roles, *(name for role in roles.values() for name in role.needs)}
    seen = {name: ids if name in used else np.full_like(ids, -1) for name, ids in tags.items()}
    sizes = {name: len(tagset) for name, tagset in tagsets.items()}
    return Combinations.count(seen, sizes, old.combinations() if old and old.combinations else None)


def _numbered(data: Dataset, tagsets: Tagsets) -> dict[str, Ids]:
    return {
        name: Vocabulary(Spans.of(tagset)).find(_labels(name, data))
        for name, tagset in tagsets.items()
    }


def _labels(name: str, data: Dataset) -> Spans:
    """What the column's tagger learns. For FEATS that is UPOS and FEATS together."""
    blank = repeated(UNTAGGED.encode(), len(data.tags))
    values = data.columns.get(name, blank)
    if name != FEATS or name not in data.columns:
        return values
    upos = data.columns.get(UPOS, repeated(b"-", len(data.tags)))
    has_features = ~equal_to(values, [UNTAGGED])
    labels = barred(upos, only(values, has_features & ~equal_to(upos, [UNTAGGED])))
    unknown = np.flatnonzero(_is_left_blank(has_features, data.offsets))
    return patched(labels, unknown, blank.take(unknown))


def _is_left_blank(has_features: Mask, offsets: Positions) -> Mask:
    """[token]: its _ means "not annotated", and not "no features".

    That is so in a run of sentences without features that is too long to have come by chance.
    """
    sentences = rows_of(offsets)
    is_annotated = np.bincount(sentences, has_features, len(offsets) - 1) > 0
    runs, in_run = np.cumsum(is_annotated)[sentences], ~is_annotated[sentences]
    if in_run.all():
        return ~in_run
    lengths = np.bincount(runs, in_run)[runs]
    return in_run & ((1 - has_features[~in_run].mean()) ** lengths < _CHANCE)


def _tagset(name: str, labels: Spans, known: tuple[str, ...]) -> tuple[str, ...]:
    """The known tags and the new ones. Past the limit, the rarest new ones are left out."""
    vocabulary = Vocabulary(Spans.of([UNTAGGED, *known]))
    counts = np.bincount(vocabulary.add(labels), minlength=len(vocabulary))[1 + len(known) :]
    kept = np.sort(np.argsort(-counts, kind="stable")[: limits.TAGS - len(known)])
    if len(kept) < len(counts):
        share = 1 - counts[kept].sum() / len(labels)
        warn(
            f"{name} has {len(known) + len(counts):,} different values, so only the commonest "
            f"{limits.TAGS:,} are learnt. The others belong to {share:.2%} of the words."
        )
    tagset = (*known, *vocabulary.spans(1 + len(known)).take(kept).strings())
    check_tags(tagset)
    return tagset


def _for_column(shared: TrainingData, name: str, is_main: bool) -> TrainingData:
    def progress(step: Step) -> None:
        shared.progress(step._replace(stage=f"{name}: {step.stage}"))

    own = shared._replace(progress=progress)
    return own if is_main else own._replace(lexicon=None, text=None)


def _numbered_as(start: Tagger | None, own: TrainingData) -> TrainingData:
    """The words get the numbers that they have in the tagger being continued."""
    words = Vocabulary(start.dictionary.words if start else None)
    numbers = words.add(Spans.of(own.corpus.words))
    spellings, tagset = words.spans().strings(), own.corpus.tagset

    def renumbered(data: Dataset) -> Dataset:
        return data._replace(words=spellings, word_ids=numbers[data.word_ids], tagset=tagset)

    return own._replace(corpus=renumbered(own.corpus), text=own.text and renumbered(own.text))
