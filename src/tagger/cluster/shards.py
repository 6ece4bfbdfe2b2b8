"""The files of a corpus, as workers on other machines must name them."""

import os
import stat

from tagger.core.errors import OptionError, TaggerError
from tagger.corpus.bytes.stream import unreadable
from tagger.corpus.reader import Corpus


def shards_of(corpus: Corpus) -> list[str]:
    """Absolute paths, in reading order."""
    if not isinstance(corpus, Corpus):
        raise TypeError(f"expected files, as tagger.read() gives, not {type(corpus).__name__}")
    if not corpus.sources or any(s == "-" or hasattr(s, "read") for s in corpus.sources):
        raise OptionError("--scheduler cannot share out a stream. Name files or folders.")
    files = corpus.files(with_notes=False)
    for file in files:
        try:
            mode = os.stat(file).st_mode
        except (OSError, ValueError) as error:
            raise unreadable(error, file) from None
        if not stat.S_ISREG(mode):
            raise TaggerError("workers cannot share a pipe or a device. Save it as a file.", file)
    return [os.path.abspath(file) for file in files]
