"""Finding a model by its name."""

import os
import sys
from typing import NamedTuple

from tagger.core.errors import TaggerError

_BUILT_IN_FOLDER = os.path.join(os.path.dirname(os.path.dirname(__file__)), "builtin")
DEFAULT = "en-penn"
SUFFIX = ".model"


class Found(NamedTuple):
    path: str
    is_built_in: bool = False
    column: str | None = None  # for a name that stands for one column of the model


_ENGLISH = Found(os.path.join(_BUILT_IN_FOLDER, "en" + SUFFIX), is_built_in=True)
BUILT_IN = {
    "en": _ENGLISH,
    "en-penn": _ENGLISH._replace(column="xpos"),
    "en-upos": _ENGLISH._replace(column="upos"),
}


def home() -> str:
    """The folder of installed models: $TAGGER_HOME, or else the platform's for user data."""
    if chosen := os.environ.get("TAGGER_HOME"):
        return os.path.expanduser(chosen)
    if sys.platform == "win32":
        base = os.environ.get("LOCALAPPDATA") or "~/AppData/Local"
    elif sys.platform == "darwin":
        base = "~/Library/Application Support"
    else:
        base = os.environ.get("XDG_DATA_HOME") or "~/.local/share"
    return os.path.join(os.path.expanduser(base), "tagger")


def installed() -> dict[str, str]:
    """The path of each installed model, by its treebank's name."""
    try:
        files = sorted(os.listdir(home()))
    except OSError:
        return {}
    return {
        file.removesuffix(SUFFIX): os.path.join(home(), file)
        for file in files
        if file.endswith(SUFFIX) and not file.startswith(".")
    }


def find_model(name: str) -> Found | None:
    """A file of the same name comes first, except for the two names that have always been ours."""
    if name not in ("en-penn", "en-upos") and os.path.exists(name) and not os.path.isdir(name):
        return None
    if name in BUILT_IN:
        return BUILT_IN[name]
    from tagger.catalogue.treebanks import named, plain

    paths = {plain(treebank): path for treebank, path in installed().items()}
    for treebank in [*(each.name for each in named(name)), name]:
        if plain(treebank) in paths:
            return Found(paths[plain(treebank)])
    return BUILT_IN.get("en") if plain(name) == "english" else None


def missing_model(name: str) -> TaggerError:
    from tagger.catalogue.treebanks import named, of_same_language, suggestion

    if treebanks := named(name):
        quoted = f'"{name}"' if " " in name else name
        language = treebanks[0].language
        own = [each for each in installed() if treebanks[0] in of_same_language(each)]
        remedy = f"Run `tagger install {quoted}`" + "".join(f", or use {each}" for each in own)
        return TaggerError(f"this model of {language} is not installed. {remedy}.", name)
    near = "" if os.sep in name or "." in name else suggestion(name, *BUILT_IN, *installed())
    return TaggerError(
        f"no such model. {near}Run `tagger train` or `tagger install`, or use one of "
        f"{', '.join(BUILT_IN)}.",
        name,
    )
