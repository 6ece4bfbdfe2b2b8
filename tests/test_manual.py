"""The manual's examples run, and its links lead somewhere."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import tagger
from tagger.analysis.glosses import PENN, UNIVERSAL

ROOT = Path(__file__).parent.parent
PAGES = [
    ROOT / "README.md",
    ROOT / "data/README.md",
    ROOT / "CONTRIBUTING.md",
    *sorted((ROOT / "docs").glob("*.md")),
]
FENCE = re.compile(r"^```(\w+)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
NUMBER = re.compile(r"(\d+\.\d+)")
RUNNERS = {"sh": ["bash", "-e", "-o", "pipefail"], "python": [sys.executable], "js": ["node"]}

every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)


def blocks(page):
    return FENCE.findall(page.read_text(encoding="utf-8"))


def run(kind, code, folder):
    """Examples marked `console` need a cluster, a network or a build, and are not run."""
    script = folder / f"example.{kind}"
    script.write_text(code, encoding="utf-8")
    if not shutil.which(RUNNERS[kind][0]):
        pytest.skip(f"install {RUNNERS[kind][0]} to run the rest of this page")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = {**os.environ, "PATH": path, "TAGGER_MODEL": ""}
    done = subprocess.run(
        [*RUNNERS[kind], script], cwd=folder, env=environment, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, f"{code}\n{done.stderr}"
    return done.stdout


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if RUNNERS.keys() & dict(blocks(page)).keys()],
    ids=lambda page: page.stem,
)
def test_the_examples_run_and_print_what_is_shown(page, tmp_path):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    printed = None
    for kind, code in blocks(page):
        if kind == "text" and printed is not None:
            assert shows(code, printed), f"shown:\n{code}\nprinted:\n{printed}"
        printed = run(kind, code, tmp_path) if kind in RUNNERS else None


def shows(shown, printed):
    """Whether the text is part of the output. Last digits may differ between maths libraries."""
    first, *rest = NUMBER.split(" ".join(shown.split()))
    pattern = re.escape(first) + "".join(NUMBER.pattern + re.escape(text) for text in rest[1::2])
    return any(
        all(map(agrees, rest[::2], match.groups()))
        for match in re.finditer(f"(?={pattern})", " ".join(printed.split()))
    )


def agrees(shown, printed):
    last_digit = 10 ** -len(shown.partition(".")[2])
    return float(printed) == pytest.approx(float(shown), rel=1e-4, abs=1.5 * last_digit)


def test_a_wrong_figure_in_the_manual_would_be_noticed():
    assert shows("p 0.000672", "the p  0.000671 here")
    assert not shows("p 0.000672", "the p 0.09 here")
    assert not shows("95.45%", "95.41%")


@every_page
def test_links_lead_to_files_and_headings(page):
    prose = FENCE.sub("", page.read_text(encoding="utf-8"))
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[3:] if f"(docs/{page.name})" not in readme] == []


def test_the_page_of_tags_has_every_meaning_that_the_program_gives():
    text = (ROOT / "docs/tags.md").read_text(encoding="utf-8")
    assert [each for each in (UNIVERSAL | PENN).values() if f"| {each} |" not in text] == []


def test_the_api_page_names_everything_public():
    text = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    members = [name for name in vars(tagger.Model) if not name.startswith("_")]
    assert [name for name in tagger.__all__ + members if f"`{name}" not in text] == []
