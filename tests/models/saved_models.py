"""Save a small model of each kind in the current format, with what it must go on giving.

Run this, with PYTHONPATH=tests, when a kind or a format version is added. It never replaces a
file: those that a release has written stand for the models that its users hold.
"""

import json
from pathlib import Path

import treebanks

import tagger
from tagger.modelfile.schema import VERSION

FOLDER = Path(__file__).parent / "saved"
DATA = FOLDER.parents[2] / "data"
# Between them, these have every other kind of component. Each has a text of its own.
PIPELINES = {
    "all": (treebanks.romance_model, "Os gatos gostam-lhe dos zebros. O barco lava o prato."),
    "segmenter": (treebanks.han_model, "学生也喜欢北京的图书馆。"),
    "cuts": (treebanks.cuts_model, "ab 705zł cd-ef gh."),
    "ends": (treebanks.unstopped_model, "책을 읽는다 친구와 학교에 간다."),
    # The tokeniser's components in their version 2.
    "splitter": (treebanks.clitic_model, "جاء والطبيب. جاء بِالْكِتَابِ."),
    "segmenter2": (treebanks.han_model, "学生也喜欢北京的图书馆。"),
    "cuts2": (treebanks.cuts_model, "ab 705zł cd-ef gh."),
    "ends2": (treebanks.unstopped_model, "책을 읽는다 친구와 학교에 간다."),
    "lemmas2": (treebanks.lemma_model, "Irmos foi pulando. ze\u05b8bro-ban foi zebroso. Node.js"),
    # Later columns that are looked up, and that break ties.
    "xpos_first": (
        lambda: treebanks.xpos_first_model(part="test", l1=0.1),
        "The old zorbs were barking at Ann.",
    ),
    "upos_first": (
        lambda: tagger.train(treebanks.opened(treebanks.romance(), column="all"), "crf"),
        "Os gatos gostam dos zebros.",
    ),
    "classes": (treebanks.listed_model, "O gato fala do zebro."),
}
TEXT = "“We can't back the well-off Acme Inc. plan,” Dr. Žák said. 12 OWLS SLEPT IN 学校 TODAY."


def results(model):
    if (kind := Path(model.name).stem.partition("-")[2]) in PIPELINES:
        sentences = model.annotate(PIPELINES[kind][1])
        return {"tagged": [[list(word) for word in each] for each in sentences], "confidence": []}
    if model.name.endswith("table.model"):
        sentences = [["3", "1", "3"]]
    elif model.name.endswith("columns.model"):
        sentences = [[(word, str(len(word))) for word in TEXT.split()]]
    else:
        sentences = [[word for word, _ in sentence] for sentence in model.tag_text(TEXT)]
    exact = model.confidence(sentences, beam=0)
    return {
        "tagged": [f"{word}/{tag}" for each in model.tag_sents(sentences) for word, tag in each],
        "confidence": [round(token[2], 5) for sentence in exact for token in sentence],
    }


def models():
    corpus = list(tagger.read(DATA / "train.txt"))[::8]
    with_lengths = [[(word, str(len(word)), tag) for word, tag in sentence] for sentence in corpus]
    return {
        "hmm": tagger.train(corpus),
        "baseline": tagger.train(corpus, "baseline"),
        "classic": tagger.train(corpus, classic=True, order=1),
        "table": tagger.train(init=DATA / "ice-cream.json", unlabeled=[list("331122313")]),
        "memm": tagger.train(corpus, "memm", l1=0.1),
        "bidirectional": tagger.train(corpus, "memm", bidirectional=True, l1=0.1),
        "crf": tagger.train(corpus, "crf", l1=0.1),
        "columns": tagger.train(with_lengths, "crf", l1=0.1),
        **{kind: model() for kind, (model, _) in PIPELINES.items()},
    }


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for kind, model in models().items():
        path = FOLDER / f"v{VERSION}-{kind}.model"
        if not path.exists():
            model.save(path)
            expected = json.dumps(results(tagger.load(path)), ensure_ascii=False)
            path.with_suffix(".json").write_text(expected + "\n", encoding="utf-8")
