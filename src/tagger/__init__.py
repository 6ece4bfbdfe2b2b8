"""A part-of-speech tagger toolkit: train, tag and evaluate with an HMM, an MEMM or a CRF.

>>> model = tagger.train(tagger.read("corpus.txt"))
>>> model.tag(["Janet", "will", "back", "the", "bill"])
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tagger.errors import TaggerError, TaggerWarning
    from tagger.evaluation.audit import audit
    from tagger.evaluation.crossval import crossval
    from tagger.evaluation.results import Evaluation
    from tagger.evaluation.scoring import evaluate
    from tagger.inspection.explain import explain
    from tagger.inspection.info import info
    from tagger.likelihood import score
    from tagger.model import Model, load
    from tagger.models.lexicon import Lexicon
    from tagger.pipeline import convert, tag_files
    from tagger.reading import read
    from tagger.training import train

__version__ = "1.0.0"

__all__ = [
    "Evaluation",
    "Lexicon",
    "Model",
    "TaggerError",
    "TaggerWarning",
    "audit",
    "convert",
    "crossval",
    "evaluate",
    "explain",
    "info",
    "load",
    "read",
    "score",
    "tag_files",
    "train",
]

# Imported on first use, so that a command loads only what it needs.
_HOMES = {
    "Evaluation": "evaluation.results",
    "Lexicon": "models.lexicon",
    "Model": "model",
    "TaggerError": "errors",
    "TaggerWarning": "errors",
    "audit": "evaluation.audit",
    "convert": "pipeline",
    "crossval": "evaluation.crossval",
    "evaluate": "evaluation.scoring",
    "explain": "inspection.explain",
    "info": "inspection.info",
    "load": "model",
    "read": "reading",
    "score": "likelihood",
    "tag_files": "pipeline",
    "train": "training",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'tagger' has no attribute {name!r}")
        return getattr(import_module(f"tagger.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
