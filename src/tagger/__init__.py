"""A part-of-speech tagger toolkit: train, tag and evaluate with an HMM, an MEMM or a CRF.

>>> model = tagger.train(tagger.read("corpus.txt"))
>>> model.tag(["Janet", "will", "back", "the", "bill"])
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tagger.analysis.evaluation.audit import audit
    from tagger.analysis.evaluation.crossval import crossval
    from tagger.analysis.evaluation.results import Evaluation
    from tagger.analysis.evaluation.scoring import evaluate
    from tagger.analysis.finding.find import find
    from tagger.analysis.inspection.explain import explain
    from tagger.analysis.inspection.info import info
    from tagger.api.annotation import Word
    from tagger.api.lexicon import Lexicon
    from tagger.api.likelihood import score
    from tagger.api.model import Model, load
    from tagger.api.reading import read
    from tagger.api.streams import convert, tag_files
    from tagger.api.training import train
    from tagger.core.errors import TaggerError, TaggerWarning
    from tagger.installing import install

__version__ = "1.2.0"

__all__ = [
    "Evaluation",
    "Lexicon",
    "Model",
    "TaggerError",
    "TaggerWarning",
    "Word",
    "audit",
    "convert",
    "crossval",
    "evaluate",
    "explain",
    "find",
    "info",
    "install",
    "load",
    "read",
    "score",
    "tag_files",
    "train",
]

# Imported on first use, so that a command loads only what it needs.
_HOMES = {
    "Evaluation": "analysis.evaluation.results",
    "Lexicon": "api.lexicon",
    "Model": "api.model",
    "TaggerError": "core.errors",
    "TaggerWarning": "core.errors",
    "Word": "api.annotation",
    "install": "installing",
    "audit": "analysis.evaluation.audit",
    "convert": "api.streams",
    "crossval": "analysis.evaluation.crossval",
    "evaluate": "analysis.evaluation.scoring",
    "explain": "analysis.inspection.explain",
    "find": "analysis.finding.find",
    "info": "analysis.inspection.info",
    "load": "api.model",
    "read": "api.reading",
    "score": "api.likelihood",
    "tag_files": "api.streams",
    "train": "api.training",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'tagger' has no attribute {name!r}")
        return getattr(import_module(f"tagger.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
