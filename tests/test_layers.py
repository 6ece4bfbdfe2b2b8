"""Imports point one way."""

import re
from graphlib import TopologicalSorter
from pathlib import Path

PACKAGE = Path(__file__).parent.parent / "src/tagger"
IMPORT = re.compile(r"^\s*from (?:cython\.cimports\.)?(tagger[\w.]*) import (\([^)]*|.*)", re.M)
LAYERS = [
    *("core", "characters", "catalogue", "modelfile", "lattice", "words", "features", "algorithms"),
    *(
        "tokeniser",
        "lemmas",
        "corpus",
        "pipeline",
        "api",
        "analysis",
        "installing",
        "cluster",
        "cli",
        "model",
        "__main__",
    ),
]


def imports():
    """For each module, the modules that it imports: lazily and for type checking too."""
    paths = {
        ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): path
        for path in PACKAGE.rglob("*.py")
    }
    paths = {name.removesuffix(".__init__"): path for name, path in paths.items()}
    del paths["tagger"]
    graph = {module: set() for module in paths}
    for module, path in paths.items():
        for source, names in IMPORT.findall(path.read_text(encoding="utf-8")):
            for name in re.findall(r"\w+", names):
                graph[module].add(f"{source}.{name}" if f"{source}.{name}" in paths else source)
    return {module: used & paths.keys() - {module} for module, used in graph.items()}


def test_a_module_imports_only_from_its_own_layer_and_earlier_ones():
    def layer(module):
        return LAYERS.index(module.split(".")[1])

    graph = imports()
    assert "tagger.lattice.search" in graph["tagger.pipeline.tagger"]
    assert [(a, b) for a, used in graph.items() for b in used if layer(b) > layer(a)] == []


def test_no_modules_import_each_other_in_a_circle():
    graph = imports()
    assert len(list(TopologicalSorter(graph).static_order())) == len(graph)
