"""Which values of UPOS, XPOS and FEATS go together. A model only gives those that it has seen."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

import numpy as np

from tagger.core import limits
from tagger.core.arrays import Array, Floats, Ids, Mask, Positions, offsets_of
from tagger.core.columns import UPOS
from tagger.core.strings.vocabulary import distinct_numbers
from tagger.lattice.constraints import Constraints
from tagger.modelfile.archive import Archive, require

_BASE = limits.TAGS + 1
RARE = 0.002  # a value seen once, in a smaller share of its context's uses, is taken for a slip
# Beside a tag that the user gives, a value counts only if it has this share of the tag's uses, or
# is mostly seen with that tag. So a word bound to NNS is a NOUN, though the corpus has VERB NNS.
USUAL = 0.01


def _keys(ids: Sequence[Ids]) -> Positions:
    """One number for each row of some columns of tags. A tag may be -1."""
    keys = np.zeros(len(ids[0]), np.int64)
    for column in ids:
        keys = keys * _BASE + column + 1
    return keys


class _Table(NamedTuple):
    # Its `rule_of` has an axis for each given column. The last place of each is for no tag.
    choices: Constraints
    first_shares: Floats  # [rule]: the share of its uses that its first tag has


@dataclass(frozen=True, eq=False)
class Combinations:
    tags: Mapping[str, Ids]  # [combination], for each column; -1 where the corpus had no value
    counts: Array
    sizes: Mapping[str, int]  # the number of tags of each column
    _tables: dict[tuple[Any, ...], _Table] = field(default_factory=dict, repr=False)

    @classmethod
    def count(
        cls, tags: Mapping[str, Ids], sizes: Mapping[str, int], old: "Combinations | None"
    ) -> Self:
        """`tags` has each column's tag for each word of a corpus."""
        weights = np.ones(len(next(iter(tags.values()))))
        if old is not None:
            missing = np.full(len(old.counts), -1, np.int32)
            tags = {name: np.append(old.tags.get(name, missing), ids) for name, ids in tags.items()}
            weights = np.append(old.counts, weights)
        _, first, rows = np.unique(
            _keys(list(tags.values())), return_index=True, return_inverse=True
        )
        tags = {name: ids[first] for name, ids in tags.items()}
        return cls(tags, np.bincount(rows, weights), sizes)

    def choices(self, column: str, given: Mapping[str, Ids], strict: bool = True) -> Constraints:
        """For each word, the tags of a column that go with its `given` tags in other columns.

        A word whose given tags were never seen together is judged by the first of them alone. Its
        row is -1 if that has no tags either. Unless `strict`, rare combinations count too.
        """
        rule_of, offsets, tags = self._table(column, tuple(given), strict).choices
        return Constraints(rule_of[tuple(given.values())], offsets, tags)

    def first_shares(self, column: str, given: tuple[str, ...]) -> Floats:
        """For each rule of `choices`, the share of the corpus's uses that its first tag has."""
        return self._table(column, given, True).first_shares

    def agreeing(
        self, column: str, bindings: Mapping[str, Constraints], earlier: Mapping[str, Constraints]
    ) -> Constraints:
        """For each token that the user has bound, the tags of a column that go with the rest.

        The column's own binding counts first, then the other bindings, then the earlier tags.
        One that would leave no tag is passed over.
        """
        order = sorted(bindings, key=lambda name: name != column)
        limits = {name: bindings[name] for name in order if name not in earlier} | dict(earlier)
        tokens = np.flatnonzero(np.any([each.is_bound for each in bindings.values()], axis=0))
        rules = np.column_stack([each.rule_of[tokens] for each in limits.values()])
        cases, places = np.unique(rules, axis=0, return_inverse=True)
        usual = {name: self._is_usual(column, name) for name in bindings}
        # If a column is partly filled, a value that never met it may go with any tag of its UPOS.
        coarse = self.tags.get(UPOS, self.tags[column])
        unpaired = {name: self._is_unpaired(column, name) for name in bindings if name != UPOS}

        def tags_in(case: list[int]) -> list[int]:
            kept = self.tags[column] >= 0
            for (name, limit), rule in zip(limits.items(), case, strict=True):
                if rule >= 0:
                    fits = kept & np.isin(self.tags[name], limit.row(rule), kind="table")
                    if name in unpaired:
                        fits |= kept & unpaired[name] & np.isin(coarse, coarse[fits], kind="table")
                    kept = next((m for m in (fits & usual.get(name, True), fits) if m.any()), kept)
            counts = np.bincount(self.tags[column][kept], self.counts[kept])
            return np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)].tolist()

        rule_of = np.full(len(bindings[order[0]].rule_of), -1, np.int32)
        rule_of[tokens] = places.ravel()
        return Constraints.of(rule_of, list(map(tags_in, cases.tolist())))

    def has_usual(self, tags: Mapping[str, Ids]) -> bool:
        """Whether one of these tags of a column usually goes with one of those of another."""
        first, second = tags
        fits = np.isin(self.tags[first], tags[first]) & np.isin(self.tags[second], tags[second])
        return bool((fits & self._is_usual(first, second)).any())

    def _is_unpaired(self, column: str, bound: str) -> Mask:
        """[combination]: its tag of `column` was never seen with any tag of the `bound` column."""
        return ~np.isin(self.tags[column], self.tags[column][self.tags[bound] >= 0], kind="table")

    def _is_usual(self, column: str, bound: str) -> Mask:
        """[combination]: its tag of `column` is a usual one with its tag of the `bound` column."""
        _, pairs = distinct_numbers(_keys([self.tags[bound], self.tags[column]]))
        known = self.counts * (self.tags[column] >= 0) * (self.tags[bound] >= 0)

        def uses(ids: Array) -> Array:
            return np.bincount(ids, known)[ids]

        of_bound, of_value = uses(self.tags[bound] + 1), uses(self.tags[column] + 1)
        return np.greater_equal(uses(pairs), np.minimum(USUAL * of_bound, of_value / 2))

    def _table(self, column: str, given: tuple[str, ...], strict: bool) -> _Table:
        if (column, given, strict) not in self._tables:
            self._tables[column, given, strict] = self._new_table(column, given, strict)
        return self._tables[column, given, strict]

    def _new_table(self, column: str, given: tuple[str, ...], strict: bool) -> _Table:
        known = np.flatnonzero(self.tags[column] >= 0)
        pairs = _keys([self.tags[name][known] for name in (*given, column)])
        pairs, examples, cells = np.unique(pairs, return_index=True, return_inverse=True)
        counts = np.bincount(cells, self.counts[known], len(pairs))
        _, first, rows = np.unique(pairs // _BASE, return_index=True, return_inverse=True)
        most = np.zeros(len(first))
        np.maximum.at(most, rows, counts)
        kept = np.flatnonzero((counts > strict) | (counts >= RARE * most[rows]))
        kept = kept[np.lexsort((-counts[kept], rows[kept]))]
        offsets = offsets_of(np.bincount(rows[kept], minlength=len(first)))

        rule_of = np.full([self.sizes[name] + 1 for name in given], -1, np.int32)
        places = tuple(self.tags[name][known[examples[first]]] for name in given)
        rule_of[places] = np.arange(len(first))
        table = Constraints(rule_of, offsets, (pairs[kept] % _BASE - 1).astype(np.int32))
        shares = most / np.bincount(rows, counts, len(first))
        if len(given) == 1:
            return _Table(table, shares)
        by_first, its_shares = self._table(column, given[:1], strict)
        table = table.over(by_first._replace(rule_of=by_first.rule_of[:, None]))
        return _Table(table, np.append(its_shares, shares))

    def saved(self) -> tuple[dict[str, Any], dict[str, Any]]:
        tags = {name: ids + 1 for name, ids in self.tags.items()}
        return {"columns": list(self.tags)}, {"tags": tags, "counts": self.counts}

    @classmethod
    def load(cls, keys: dict[str, Any], archive: Archive, sizes: Mapping[str, int]) -> Self:
        require(set(keys["columns"]) == sizes.keys(), "its columns disagree")
        counts = archive.array("counts", np.float64, None, (1, 1e15))
        tags = {
            name: archive.array(f"tags/{name}", np.int32, len(counts), (0, sizes[name])) - 1
            for name in keys["columns"]
        }
        return cls(tags, counts, sizes)
