"""The English word lists: inflections, Brown clusters, and WordNet's irregular forms."""

from collections import defaultdict
from itertools import product
from pathlib import Path

# The tags of a lemma and of the forms listed after it.
_TAGS = {
    "noun": ("NN", "NNS"),
    "verb": ("VB", "VBD", "VBN", "VBG", "VBZ"),
    "adj": ("JJ", "JJR", "JJS"),
    "adv": ("RB", "RBR", "RBS"),
}


class WordLists:
    def __init__(self, folder: Path) -> None:
        self.clusters = folder / "clusters.tsv"
        rows = (line.split("\t") for line in self.clusters.read_text("utf-8").split("\n") if line)
        self.paths = dict(rows)  # the commonest word is first
        self.forms: dict[tuple[str, str], list[str]] = {}  # by lemma and tag
        self.tags: dict[str, set[str]] = defaultdict(set)
        for line in (folder / "infl_lu.csv").read_text("utf-8").splitlines():
            lemma, kind, *cells = line.split(",")
            forms = [lemma, *cells]
            if kind == "verb" and len(forms) > 2:
                forms[2] = forms[2] or forms[1]
            for tag, cell in zip(_TAGS.get(kind, ()), forms, strict=False):
                for form in filter(None, cell.split("/")):
                    self.forms.setdefault((lemma, tag), []).append(form)
                    self.tags[form].add(tag)

    def add_irregular_forms(self, wordnet: Path) -> None:
        """They are a further source of lemmas. The taggers do not see them."""
        for part in "noun", "verb", "adj":
            for line in (wordnet / f"{part}.exc").read_text("utf-8").splitlines():
                form, *lemmas = line.split()
                for lemma, tag in product(lemmas, _tags_of_irregular(form, part)):
                    if form != lemma and form not in self.forms.setdefault((lemma, tag), []):
                        self.forms[lemma, tag].append(form)

    def lemmas(self) -> dict[tuple[str, str], set[str]]:
        """By form and tag."""
        found = defaultdict(set)
        for (lemma, tag), forms in self.forms.items():
            for form in forms:
                found[form, tag].add(lemma)
        return dict(found)

    def form(self, lemma: str, tag: str) -> str | None:
        return self.forms.get((lemma, "VB" if tag == "VBP" else tag), [None])[0]


def _tags_of_irregular(form: str, part: str) -> tuple[str, ...]:
    """WordNet gives only the part of speech."""
    if part == "noun":
        return ("NNS",)
    if part == "adj":
        return ("JJS",) if form.endswith("st") else ("JJR",)
    return ("VBG",) if form.endswith("ing") else ("VBZ",) if form.endswith("s") else ("VBD", "VBN")
