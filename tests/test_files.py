"""A file is written whole or not at all."""

import pytest

from tagger.core.errors import TaggerError
from tagger.core.files import refuse_overwriting, replacing


@pytest.fixture
def old(tmp_path):
    (path := tmp_path / "out.txt").write_bytes(b"old")
    return path


def test_the_old_file_stays_until_the_new_one_is_whole(old):
    with replacing(old) as file:
        file.write(b"new")
        file.flush()
        assert old.read_bytes() == b"old"
    assert old.read_bytes() == b"new"
    assert list(old.parent.iterdir()) == [old]


def test_an_interrupt_leaves_the_old_file_and_nothing_else(old):
    with pytest.raises(KeyboardInterrupt), replacing(old) as file:
        file.write(b"new")
        raise KeyboardInterrupt
    assert old.read_bytes() == b"old"
    assert list(old.parent.iterdir()) == [old]


def test_links_and_permissions_are_kept(old):
    old.chmod(0o640)
    (link := old.with_name("link")).symlink_to(old)
    with replacing(link) as file:
        file.write(b"new")
    assert link.is_symlink()
    assert (old.read_bytes(), old.stat().st_mode & 0o777) == (b"new", 0o640)


def test_the_longest_file_name_can_be_written(tmp_path):
    with replacing(path := tmp_path / ("𐐨" * 63)) as file:
        file.write(b"new")
    assert path.read_bytes() == b"new"


@pytest.mark.parametrize("name", ["missing/out.txt", "."])
def test_a_place_that_cannot_be_written_is_an_error(tmp_path, name):
    with pytest.raises(TaggerError, match="cannot write"), replacing(tmp_path / name):
        pass


@pytest.mark.parametrize("link", ["symlink_to", "hardlink_to"])
def test_an_input_is_known_under_any_name(old, link):
    getattr(other := old.with_name("other"), link)(old)
    with pytest.raises(TaggerError, match="also an input"):
        refuse_overwriting([other], [old.with_name("missing"), old])
