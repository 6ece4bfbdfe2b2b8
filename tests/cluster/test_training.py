import pytest

import tagger
from tagger.cluster import train_shards


@pytest.fixture
def assert_same_bytes(cluster, tmp_path):
    def check(corpus, **options):
        train_shards(corpus, scheduler=cluster.client, **options).save(tmp_path / "many")
        tagger.train(corpus, **options).save(tmp_path / "one")
        assert (tmp_path / "many").read_bytes() == (tmp_path / "one").read_bytes()

    return check


@pytest.mark.parametrize("options", [{}, {"order": 1}, {"classic": True, "seed": 3}])
def test_shards_give_the_one_process_model(assert_same_bytes, shards, options):
    assert_same_bytes(tagger.read(shards), **options)


def test_shards_count_in_the_order_given_and_as_often(assert_same_bytes, shards):
    assert_same_bytes(tagger.read([shards / "b", shards / "a", shards / "b/0.txt"]))


def test_shards_may_be_empty_and_differ_in_format_and_spelling(assert_same_bytes, shards):
    (shards / "a/0.txt").write_text("")
    (shards / "a/1.txt").write_text("The/DT cafe\u0301/NN shut/VBD ./.\n", "utf-8")
    (shards / "b/1.txt").write_text("A\tDT\ncaf\u00e9\tFW\n\nNew York\tNNP\n\n", "utf-8")
    assert_same_bytes(tagger.read(shards))


def test_the_model_remembers_its_column(assert_same_bytes, shards):
    for shard in shards.glob("*/*"):
        tagger.convert(list(tagger.read(shard)), shard, to="conllu")
    assert_same_bytes(tagger.read(shards, column="xpos"))


def test_a_missing_tag_is_refused_with_its_line(cluster, shards):
    (shards / "b/0.txt").write_text("Owls/NNS hunt/VBP\nOwls/NNS hunt/_\n")
    with pytest.raises(tagger.TaggerError, match=r"b/0.txt:2: .* without --scheduler"):
        train_shards(tagger.read(shards), scheduler=cluster.client)


def test_empty_shards_alone_give_no_model(cluster, tmp_path):
    (tmp_path / "empty.txt").touch()
    with pytest.raises(tagger.TaggerError, match="empty"):
        train_shards(tagger.read(tmp_path), scheduler=cluster.client)


def test_the_limit_on_tags_holds_for_all_the_shards_together(cluster, tmp_path):
    for name in "ab":
        (tmp_path / name).write_text("".join(f"w\t{name}{n}\n\n" for n in range(2100)))
    with pytest.raises(tagger.TaggerError, match="more than 4,096 different tags"):
        train_shards(tagger.read(tmp_path, format="conll"), scheduler=cluster.client)
