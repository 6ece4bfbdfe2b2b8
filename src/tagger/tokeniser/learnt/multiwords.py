"""Multi-word tokens: Portuguese "do" is the words "de" and "o".

A token that the corpus always expands, or never, is treated in the same way. For one that goes
both ways, a classifier decides from the context. An unseen token goes to the splitter.
"""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple, Self

import numpy as np

from tagger.algorithms.labeller import Attributes, Labeller, codes
from tagger.characters.case import CasePairs, lower
from tagger.characters.folding import normalise
from tagger.core.arrays import Array, Ids, Mask, Positions, offsets_of, take_rows
from tagger.core.batch import Tokens
from tagger.core.strings import Spans, distinct
from tagger.core.strings.rows import choose
from tagger.features._spelling import hashes, prefix_ends
from tagger.modelfile.archive import Archive
from tagger.tokeniser.cut import LISTED, SENTENCE, SYMBOL, WHOLE, Cut
from tagger.tokeniser.learnt.alphabet import Alphabet
from tagger.tokeniser.learnt.attributes import Forms, Window, at_item, look_up
from tagger.tokeniser.learnt.expansions import ExpansionTable
from tagger.tokeniser.learnt.splitter import LONGEST, Splitter
from tagger.tokeniser.learnt.usual_tags import UsualTags
from tagger.tokeniser.sample import Gold
from tagger.words.dictionary import TagDictionary

LABELS = ("one word", "expand")
# The token itself is at "right1". Its `readings` are its usual tags as one word, and as several.
TEMPLATES = at_item(
    *("seen", "rule", "seen rule", "lower_right1", "lower_right1 shape_right1"),
    *("lower_right1 lower_left1", "lower_right1 lower_right2", "lower_right1 shape_right2"),
    *("lower_right1 suffix1_right2", "lower_right1 suffix2_right2", "lower_right1 suffix3_right2"),
    *("lower_right1 suffix2_left1", "lower_right1 tag_left1", "lower_right1 tag_right2"),
    *("lower_right1 tag_left1 tag_right2", "lower_right1 tag_right2 suffix1_right2"),
    *("rule lower_right2", "rule lower_left1", "rule tag_left1", "rule tag_right2"),
    *("readings lower_left1", "readings lower_right2", "readings tag_left1"),
    *("readings tag_right2", "readings suffix2_left1", "readings suffix2_right2"),
    "readings tag_left1 tag_right2",
)
# Version 1 expanded unseen tokens by their affixes, and its classifier has these attributes too.
_AFFIX_TEMPLATES = at_item("stem_seen stem_length", "beside1 beside2", "beside3 beside4")
EPOCHS = 10
RARE = 3  # uses; a token with no more shows what unseen ones are like
# With fewer rare multi-word tokens than this for each token, few new ones will be met, and no
# splitter is learnt.
LEAST_RARE_SHARE = 0.001
COMMON = 10  # uses; a token with fewer of either reading borrows the contexts of like tokens
BORROWED = 100  # contexts for each reading
MOST_BORROWERS = 500  # pairs of readings; it bounds the time that learning takes
BORROWED_FOLLOWERS = 1000  # for each reading of a common token; a word has many endings
MOST_COMMON_BORROWERS = 50  # tokens; it bounds the time too
_FOLLOWER = ("lower_right2", "shape_right2", "suffix1_right2", "suffix2_right2", "suffix3_right2")
# A few letters of a script that comes after Cyrillic in Unicode, and then digits or Latin letters.
_BEFORE_FOREIGN = re.compile(r"([^\W\d\0-\u052f]{1,3})([\dA-Za-z].*)")
_LONGEST_TYPED = 3 * LONGEST  # characters, with their marks; `as_typed` takes quadratic time

# An attribute has few values, so numbers are graded by these bounds. Saved models depend on them.
_SHARE_STEPS = 4
_HOST_COUNTS = (0.5, 1.5, 5)
_LONGEST_STEM = 6


class _Types(NamedTuple):
    """Some distinct tokens, and what the corpus says of them. Each field is by [type]."""

    names: list[str]  # in lower case
    plain: Array  # how often it is a token of one word
    expanded: Array  # how often it is a multi-word token
    rules: Array  # the expansion that it would get, or -1


@dataclass(frozen=True, eq=False, repr=False)
class Multiwords:
    table: ExpansionTable
    tags: UsualTags
    classifier: Labeller | None
    splitter: Splitter | None

    @classmethod
    def learn(cls, gold: Gold, dictionary: TagDictionary) -> Self | None:
        """None if the corpus has no multi-word token."""
        if len(gold.words) == len(gold.tokens):
            return None
        table, form_ids, rule_ids = ExpansionTable.count(gold)
        flags = np.zeros(len(form_ids), np.uint8)
        flags[gold.sentences[:-1]] = SENTENCE
        cut, tags = Cut(gold.tokens, flags), UsualTags.of(dictionary, least_count=1)
        splitter = _learn_splitter(gold, table, tags, cut, form_ids, rule_ids)
        classifier = _learn_classifier(table, tags, cut, form_ids, rule_ids)
        if not splitter:  # nothing then needs to know which other tokens were seen
            table = table.only_expanded()
        return cls(table, tags if classifier or splitter else UsualTags(), classifier, splitter)

    def expand(self, cut: Cut, case_pairs: CasePairs) -> tuple[Spans, Tokens]:
        """The words, and their tokens. A word that is no slice is spelt out after the text."""
        typed = cut.tokens
        spellings, type_ids = distinct(typed)
        plain = self._plain(spellings)
        if plain != spellings:
            cut = Cut(choose(plain, type_ids), cut.flags)
        types = self._types([lower(token) for token in plain])
        is_free = ~cut.has(WHOLE | SYMBOL | LISTED)
        expands = (types.rules >= 0)[type_ids] & is_free
        is_doubtful = (types.plain > 0) | (types.expanded == 0)
        if self.classifier and len(places := np.flatnonzero(expands & is_doubtful[type_ids])):
            described = _describe(self.table, self.tags, types, type_ids[places])
            expands[places] = self.classifier.label(_context(cut, places, self.tags) | described)

        places = np.flatnonzero(expands)
        used, rows = np.unique(type_ids[places], return_inverse=True)
        expansions = [(i, self._words(plain[i], types.rules[i])) for i in used.tolist()]
        if self.splitter:
            unseen = np.flatnonzero(types.plain + types.expanded == 0).tolist()
            may_split = np.zeros(len(spellings), np.bool_)
            may_split[unseen] = [not self.splitter.sites.isdisjoint(types.names[i]) for i in unseen]
            to_split = np.flatnonzero(may_split[type_ids] & is_free)
            found = self._split(cut, to_split, self.splitter, case_pairs)
            for i in unseen:
                if words := self._clitics_and_foreign_word(plain[i]):
                    found |= dict.fromkeys(
                        np.flatnonzero((type_ids == i) & is_free).tolist(), words
                    )
            places = np.append(places, np.array(list(found), np.int64))
            rows = np.append(rows, len(expansions) + np.arange(len(found)))
            expansions += ((type_ids[place], words) for place, words in found.items())
        if not expansions:
            return typed, Tokens(typed)
        pairs = []
        for i, words in expansions:
            token = spellings[i]
            pairs.append(
                (token, words if token == plain[i] else self._alphabet.as_typed(token, words))
            )
        return _spelt_out(typed, places, rows, pairs)

    @cached_property
    def _alphabet(self) -> Alphabet:
        return Alphabet(self.table.forms.names.strings())

    def _plain(self, tokens: list[str]) -> list[str]:
        """As the corpus would spell them. A token that it has is only normalised."""
        plain = normalise(tokens)
        unusual = [i for i, token in enumerate(plain) if not token.isascii()]
        rows = self.table.find([lower(plain[i]) for i in unusual])
        for i, row in zip(unusual, rows.tolist(), strict=True):
            if row < 0 and len(tokens[i]) <= _LONGEST_TYPED:
                plain[i] = self._alphabet.plain(plain[i]) or plain[i]
        return plain

    def _clitics_and_foreign_word(self, token: str) -> list[str] | None:
        """The words of a token such as Hebrew "ב1990". A corpus has too few to teach the splitter.

        Each letter before the digits or the Latin ones must mostly be a word of a longer token.
        """
        if found := _BEFORE_FOREIGN.fullmatch(token):
            forms, rows = self.table.forms, self.table.find(list(found[1]))
            if (look_up(forms.inside, rows) > look_up(forms.plain, rows)).all():
                return [*found[1], found[2]]
        return None

    def _split(
        self, cut: Cut, places: Positions, splitter: Splitter, case_pairs: CasePairs
    ) -> dict[int, list[str]]:
        """The words at each of these places that has several."""
        places = places[_is_short(cut.tokens.take(places))]
        if not len(places):
            return {}
        tokens = cut.tokens.take(places).strings()
        found = splitter.split(tokens, _splitter_context(cut, places, self.tags), case_pairs)
        return {int(places[i]): words for i, words in found.items()}

    def _types(self, names: list[str]) -> _Types:
        forms, ids = self.table.forms, self.table.find(names)
        plain, expanded = look_up(forms.plain, ids), look_up(forms.expanded, ids)
        rules = np.where(expanded > 0, forms.rules[ids], -1)
        if len(self.table.general):
            unseen = np.flatnonzero(plain + expanded == 0)
            rules[unseen] = self.table.by_affix([names[i] for i in unseen.tolist()])
        if not self.classifier:
            rules[plain >= expanded] = -1
        return _Types(names, plain, expanded, rules)

    def _words(self, token: str, rule: int) -> list[str]:
        words = self.table.rules[rule].words(token)
        return [word for word in map(str.strip, words) if word] or [token]

    def saved(self) -> tuple[dict[str, Any], dict[str, Any]]:
        keys, arrays = self.classifier.saved() if self.classifier else ({"templates": ()}, {})
        keys |= {"has_tags": bool(self.tags.arrays()), "splitter_templates": ()}
        if self.splitter:
            own, arrays["splitter"] = self.splitter.saved()
            keys["splitter_templates"] = own["templates"]
        return keys, arrays | self.table.arrays() | self.tags.arrays()

    @classmethod
    def load(cls, keys: dict[str, Any], archive: Archive) -> Self:
        classifier = splitter = None
        if keys["templates"]:
            classifier = Labeller.load(keys, archive, LABELS, (*TEMPLATES, *_AFFIX_TEMPLATES))
        if templates := keys["splitter_templates"]:
            splitter = Splitter.load({"templates": templates}, archive.folder("splitter"))
        return cls(
            ExpansionTable.read(archive), UsualTags.read(keys, archive), classifier, splitter
        )


def _learn_splitter(
    gold: Gold, table: ExpansionTable, tags: UsualTags, cut: Cut, form_ids: Ids, rule_ids: Ids
) -> Splitter | None:
    forms = table.forms
    is_rare = forms.plain + forms.expanded <= RARE
    if np.count_nonzero(forms.expanded[is_rare]) < LEAST_RARE_SHARE * len(form_ids):
        return None
    places = _one_use_of_each(gold, form_ids, rule_ids == forms.rules[form_ids])
    cells, offsets = take_rows(gold.word_offsets, places)
    words = normalise(gold.words.take(cells).strings())
    return Splitter.learn(
        normalise(gold.tokens.take(places).strings()),
        [words[start:end] for start, end in pairwise(offsets.tolist())],
        is_rare[form_ids[places]],
        _splitter_context(cut, places, tags),
        tags,
    )


def _is_short(tokens: Spans) -> Mask:
    return prefix_ends(tokens, LONGEST + 1) == tokens.starts


def _one_use_of_each(gold: Gold, form_ids: Ids, has_usual_rule: Mask) -> Positions:
    """For each distinct token, a place where it is split as it mostly is."""
    is_plain = np.diff(gold.word_offsets) == 1
    mostly_plain = 2 * np.bincount(form_ids, is_plain) >= np.bincount(form_ids)
    is_usual = np.where(mostly_plain[form_ids], is_plain, has_usual_rule)
    places = np.flatnonzero(is_usual & _is_short(gold.tokens) & (gold.tokens.lengths() > 0))
    first: Positions = np.sort(places[np.unique(form_ids[places], return_index=True)[1]])
    return first


def _context(cut: Cut, places: Positions, tags: UsualTags) -> dict[str, Array]:
    window = Window(cut.tokens, places, np.cumsum(cut.has(SENTENCE)), range(-1, 2))
    usual = tags.find(window.forms.names)[window.forms.ids]
    return window.spellings() | window.named("tag", codes(usual))


def _splitter_context(cut: Cut, places: Positions, tags: UsualTags) -> Attributes:
    context = _context(cut, places, tags)
    return {
        "word_before": context["lower_left1"],
        "word_after": context["lower_right2"],
        "tag_before": context["tag_left1"],
        "tag_after": context["tag_right2"],
        "case": context["shape_right1"],
    }


def _learn_classifier(
    table: ExpansionTable, tags: UsualTags, cut: Cut, form_ids: Ids, rule_ids: Ids
) -> Labeller | None:
    """It learns from the tokens that go both ways. None if there is none."""
    forms = table.forms
    places = np.flatnonzero((forms.plain * forms.expanded > 0)[form_ids])
    if not len(places):
        return None
    types = _Types(forms.names.strings(), forms.plain, forms.expanded, forms.rules)
    labels = rule_ids[places] >= 0
    # A token is left out of its own counts, so that they say no more than they will in a new text.
    described = _describe(table, tags, types, form_ids[places], labels)
    own = _context(cut, places, tags) | described

    whole, several = _readings(table, tags, types, np.arange(len(types.names)))
    reading_of = np.where(rule_ids >= 0, several[form_ids], whole[form_ids])
    examples = [(places, own)]
    places, readings = _borrowed_contexts(types, whole, several, reading_of)
    if len(places):
        context = _context(cut, places, tags)
        beside = {name: row for name, row in context.items() if not name.endswith("right1")}
        examples.append((places, beside | {"readings": readings}))
    places, borrowers = _borrowed_followers(table, types, whole, several, reading_of, form_ids)
    if len(places):
        context = _context(cut, places, tags)
        name = Forms(forms.names.take(borrowers)).lower()
        examples.append((places, {key: context[key] for key in _FOLLOWER} | {"lower_right1": name}))

    places = np.concatenate([at for at, _ in examples])
    order = np.random.default_rng(0).permutation(len(places))
    attributes = {
        name: np.concatenate([its.get(name, np.zeros(len(at), np.uint64)) for at, its in examples])[
            order
        ]
        for name in own
    }
    gold = (rule_ids[places[order]] >= 0).astype(np.int32)
    return Labeller.train(TEMPLATES, LABELS, attributes, gold, epochs=EPOCHS)


def _borrowed_contexts(
    types: _Types, whole: Array, several: Array, reading_of: Array
) -> tuple[Positions, Array]:
    """Examples for tokens too rare to show their own contexts: places and readings.

    Portuguese "consigo" is a verb, or a preposition and a pronoun. Other verbs show where the first
    reading stands, and other such pairs where the second does.
    """
    least = np.minimum(types.plain, types.expanded)
    rare = np.flatnonzero((least > 0) & (least < COMMON))
    random = np.random.default_rng(0)
    places, readings = [np.zeros(0, np.int64)], [np.zeros(0, np.uint64)]
    pairs, uses = np.unique(np.stack([whole[rare], several[rare]], 1), axis=0, return_counts=True)
    for pair in pairs[np.sort(np.argsort(-uses, kind="stable")[:MOST_BORROWERS])]:
        pools = [np.flatnonzero(reading_of == reading) for reading in pair]
        size = min(BORROWED, *map(len, pools))
        places += [random.choice(pool, size, replace=False) for pool in pools]
        readings.append(np.full(2 * size, codes(pair.sum())))
    return np.concatenate(places), np.concatenate(readings)


def _borrowed_followers(
    table: ExpansionTable,
    types: _Types,
    whole: Array,
    several: Array,
    reading_of: Array,
    form_ids: Ids,
) -> tuple[Positions, Positions]:
    """Examples of the word after a common token: places, and the type that each is for.

    Portuguese "nos" is a pronoun, or "em os". Other pronouns show what follows the first reading.
    "dos" and "aos", which end with the same word, show that a plural follows the second.
    """
    rows = np.flatnonzero(types.rules >= 0)
    last_words = [table.rules[types.rules[i]].words(types.names[i])[-1] for i in rows.tolist()]
    last = np.full(len(types.names), -1)
    last[rows] = distinct(Spans.of(last_words))[1]
    least = np.minimum(types.plain, types.expanded)
    common = np.argsort(-least, kind="stable")[:MOST_COMMON_BORROWERS]
    random = np.random.default_rng(0)
    places, borrowers = [np.zeros(0, np.int64)], [np.zeros(0, np.int64)]
    for borrower in common[least[common] >= COMMON].tolist():
        ends_alike = (reading_of == several[borrower]) & (last == last[borrower])[form_ids]
        is_other = form_ids != borrower
        pools = [
            np.flatnonzero(is_other & like) for like in (reading_of == whole[borrower], ends_alike)
        ]
        size = min(BORROWED_FOLLOWERS, *map(len, pools))
        places += [random.choice(pool, size, replace=False) for pool in pools]
        borrowers.append(np.full(2 * size, borrower))
    return np.concatenate(places), np.concatenate(borrowers)


def _readings(
    table: ExpansionTable, tags: UsualTags, types: _Types, chosen: Array
) -> tuple[Array, Array]:
    """[chosen]: a byte for its tag as one word, and two more for its first and last words' tags."""
    whole = tags.find([types.names[i] for i in chosen.tolist()]).astype(np.int64)
    several, has_rule = np.zeros(len(chosen), np.int64), types.rules[chosen] >= 0
    words = [table.rules[types.rules[i]].words(types.names[i]) for i in chosen[has_rule].tolist()]
    first, last = (tags.find([own[i] for own in words]).astype(np.int64) for i in (0, -1))
    several[has_rule] = 1 << 24 | first << 16 | last << 8
    return whole, several


def _describe(
    table: ExpansionTable, tags: UsualTags, types: _Types, ids: Array, own: Mask | None = None
) -> dict[str, Array]:
    """The attributes that some tokens get from their types. In training, `own` are their labels."""
    chosen, rows = np.unique(ids, return_inverse=True)
    expanded, totals = types.expanded[ids], (types.plain + types.expanded)[ids]
    if own is not None:
        expanded, totals = expanded - own, totals - 1
    shares = np.round(_SHARE_STEPS * expanded / np.maximum(totals, 1)).astype(np.int64)
    grades = hashes(Spans.of([*map(str, range(_SHARE_STEPS + 1)), "never"]))
    pairs = [(types.names[i], table.rules[types.rules[i]]) for i in chosen.tolist()]
    texts = {"rule": [f"{rule.old}\n{rule.new}" for _, rule in pairs]}

    # The host is the word that holds the stem. A stem is read from the affix outwards.
    hosts = table.find([rule.words(token)[0 if rule.at_end else -1] for token, rule in pairs])
    host_counts = look_up(table.forms.plain + table.forms.inside, hosts)
    stems = [rule.stem(token)[:: -1 if rule.at_end else 1] for token, rule in pairs]
    texts["stem_seen"] = list(map(str, np.searchsorted(_HOST_COUNTS, host_counts).tolist()))
    texts["stem_length"] = [str(min(len(stem), _LONGEST_STEM)) for stem in stems]
    texts |= {f"beside{size}": [f"{stem[:size]}." for stem in stems] for size in (1, 2, 3, 4)}
    return {
        "seen": grades[np.where(totals > 0, shares, -1)],
        "readings": codes(np.add(*_readings(table, tags, types, chosen)))[rows],
        **{name: hashes(Spans.of(values))[rows] for name, values in texts.items()},
    }


def _spelt_out(
    tokens: Spans, places: Positions, rows: Array, pairs: list[tuple[str, list[str]]]
) -> tuple[Spans, Tokens]:
    """Expand the token at places[i] into the words of pairs[rows[i]], which is (token, words)."""
    pool = Spans.of([word for _, words in pairs for word in words])
    pool_offsets = offsets_of([len(words) for _, words in pairs])
    are_slices = np.array(["".join(words) == token for token, words in pairs])
    counts = np.ones(len(tokens), np.int64)
    counts[places] = np.diff(pool_offsets)[rows]
    offsets = offsets_of(counts)

    # Move each token's words from the pool to the token itself, or else to just after the text.
    to_token = tokens.starts[places] - pool.starts[pool_offsets[rows]]
    shifts = np.repeat(np.where(are_slices[rows], to_token, len(tokens.data)), counts[places])
    sources, targets = take_rows(pool_offsets, rows)[0], take_rows(offsets, places)[0]
    starts, ends = np.repeat(tokens.starts, counts), np.repeat(tokens.ends, counts)
    starts[targets], ends[targets] = pool.starts[sources] + shifts, pool.ends[sources] + shifts
    return Spans(tokens.data + pool.data, starts, ends), Tokens(tokens, offsets)
