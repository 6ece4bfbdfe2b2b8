"""Imports point one way."""

import re
from pathlib import Path

PACKAGE = Path(__file__).parent.parent / "src/tagger"
IMPORT = re.compile(r"^\s*from (?:cython\.cimports\.)?tagger(?:\.| import )([a-z]\w*)", re.M)
LAYERS = [
    *("errors", "limits", "arrays", "vectors", "progress", "files", "options", "parallel"),
    *("sparse", "strings", "batch", "text", "corpus", "lattice", "features", "models"),
    *("sentences", "model", "reading", "training", "pipeline", "likelihood"),
    *("evaluation", "inspection", "cluster", "cli", "__main__", "__init__"),
]


def test_a_module_imports_only_from_its_own_layer_and_earlier_ones():
    backward = []
    for path in PACKAGE.rglob("*.py"):
        layer = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        source = path.read_text(encoding="utf-8")
        used = IMPORT.findall(source)
        backward += [(path, name) for name in used if LAYERS.index(name) > LAYERS.index(layer)]
    assert backward == []
