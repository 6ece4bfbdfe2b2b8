"""A file whose tags are not those of the files before it."""

import warnings

import pytest

import tagger


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("b.txt", "The/DET owl/NOUN hunts/VERB ./.\n", "b.txt: most of these tags ('DET', 'NOUN'"),
        ("b.csv", "word,tag\nThe,DT\nowl,nn\n\nhunts,VBZ\n", "b.csv:3: the files before this one"),
        ("b.csv", "word,tag\nThe,DT\nowl,_\n\nhunts,VBZ\n", None),
        ("b.txt", "The/DT old/JJ owl/NN hunts/VBZ ./.\n", None),
    ],
)
def test_a_second_tagset_and_a_typed_tag_get_a_warning(tmp_path, name, text, expected):
    (tmp_path / "a.txt").write_text("The/DT owl/NN hunts/VBZ ./.\n" * 200)
    (tmp_path / name).write_text(text)
    with warnings.catch_warnings(record=True, action="always") as seen:
        tagger.train(tagger.read(tmp_path))
    assert [expected in str(each.message) for each in seen] == [True] * (expected is not None)
