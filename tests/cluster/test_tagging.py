import gzip
import io
import os
from concurrent.futures import ThreadPoolExecutor

import pytest
from cluster.processes import PATIENCE, wait_until

import tagger
from tagger.cluster import tag_shards


@pytest.fixture
def output(tmp_path):
    return tmp_path / "tagged"


@pytest.fixture
def tag(cluster, model, shards, output):
    def tag(files=shards, model=model, folder=output, reading=None, **options):
        corpus = tagger.read(files, **reading or {})
        return tag_shards(model, corpus, folder, scheduler=cluster.client, **options)

    return tag


def in_one_process(model, files, **options):
    tagger.tag_files(model, tagger.read(files), written := io.BytesIO(), **options)
    return written.getvalue()


def joined(folder):
    return b"".join(path.read_bytes() for path in sorted(folder.glob("[!.]*/[!.]*")))


def test_the_folder_reads_back_as_the_one_process_result(tag, model, shards, output):
    assert tag() == (6, 0)
    assert joined(output) == in_one_process(model, shards)
    assert list(tagger.read(output)) == model.tag_sents(tagger.read(shards))


def test_options_reach_the_workers(tag, model, shards, output):
    options = {"to": "jsonl", "confidence": True, "tag_map": "penn-to-upos"}
    tag(**options, lexicon={"the": ["NN"]})
    files = sorted(shards.glob("*/*"))  # one at a time, since a shared output also names them
    expected = (in_one_process(model, each, **options, lexicon={"the": ["NN"]}) for each in files)
    assert joined(output) == b"".join(expected)


def test_a_rerun_does_only_the_missing_shards(tag, model, shards, output):
    tag()
    (output / "b/1.txt").unlink()
    os.utime(output / "a/0.txt", (0, 0))
    assert tag() == (1, 5)
    assert (output / "a/0.txt").stat().st_mtime == 0
    assert joined(output) == in_one_process(model, shards)


def test_a_changed_input_is_tagged_again_though_its_size_and_date_are_the_same(tag, shards, output):
    tag()
    shard = shards / "a/0.txt"
    before = shard.stat()
    shard.write_bytes(shard.read_bytes().replace(b"city", b"town"))
    os.utime(shard, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert tag() == (1, 5)
    assert (output / "a/0.txt").read_bytes().startswith(b"The/DT town/")


def test_a_shard_keeps_its_name_when_fewer_are_given(tag, shards):
    tag()
    with pytest.warns(tagger.TaggerWarning, match=r"a/0.txt: .* 2 more, is not from the shards"):
        assert tag(shards / "b") == (0, 3)


def test_shards_from_elsewhere_are_not_mixed_in(tag, shards):
    tag(shards / "a")
    with pytest.raises(tagger.TaggerError, match="for shards under"):
        tag(shards / "b")


def test_another_model_or_other_options_are_refused(tag, data, output):
    tag()
    before = joined(output)
    for change, what in [
        ({"model": tagger.train(tagger.read(data / "test.txt"))}, "model"),
        ({"decoder": "greedy"}, "set of options"),
        ({"to": "conll"}, "set of options"),
        ({"reading": {"format": "tokens"}}, "set of options"),
    ]:
        with pytest.raises(tagger.TaggerError, match=f"another {what}. Choose another folder"):
            tag(**change)
    assert joined(output) == before


@pytest.mark.parametrize("option", ["lexicon", "tag_map"])
def test_a_lexicon_or_map_counts_by_its_contents(tag, model, tmp_path, option):
    table = tmp_path / "table.tsv"
    table.write_text("".join(f"{name}\tNN\n" for name in model.tags))
    tag(**{option: table})
    assert tag(**{option: table}) == (0, 6)
    table.write_text("".join(f"{name}\tVB\n" for name in model.tags))
    with pytest.raises(tagger.TaggerError, match=f"another {option.removeprefix('tag_')}"):
        tag(**{option: table})


def test_a_folder_of_other_files_is_left_alone(tag, output):
    output.mkdir()
    (output / "notes.txt").write_text("mine")
    with pytest.raises(tagger.TaggerError, match="did not write"):
        tag()
    assert os.listdir(output) == ["notes.txt"]


@pytest.mark.parametrize("folder", [".", "tagged", ".."])
def test_the_output_may_not_overlap_the_input(tag, shards, folder):
    with pytest.raises(tagger.TaggerError, match="overlaps the input"):
        tag(folder=shards / folder)


def test_outputs_are_neither_hidden_nor_named_as_if_compressed(tag, tmp_path, output):
    (tmp_path / "a.txt.gz").write_bytes(gzip.compress(b"The man left.\n"))
    (tmp_path / ".b").write_text("The man left.\n")
    tag([tmp_path / "a.txt.gz", tmp_path / ".b"])
    assert sorted(os.listdir(output)) == [".tagger", "_.b", "a.txt"]

    (tmp_path / "a.txt").write_text("The man left.\n")
    with pytest.raises(tagger.TaggerError, match="Rename one"):
        tag([tmp_path / "a.txt.gz", tmp_path / "a.txt"])


def test_a_bad_shard_is_named_with_its_line_and_leaves_no_output(tag, shards, output):
    (shards / "b/2.txt").write_text("Owls/NNS hunt/VBP ./.\nOwls/NNS hunt ./.\n")
    with pytest.raises(tagger.TaggerError) as raised:
        tag(reading={"format": "slash"})
    assert (raised.value.file, raised.value.line) == (str(shards / "b/2.txt"), 2)
    assert sorted(os.listdir(output / "b")) == ["0.txt", "1.txt"]


def test_each_warning_arrives_once_and_in_shard_order(tag, shards):
    files = sorted(shards.glob("*/*"))
    for shard in files:
        shard.write_bytes("The caf\u00e9 is open.\n".encode("cp1252"))
    with pytest.warns(tagger.TaggerWarning, match="--encoding") as heard:
        tag()
    ours = [str(w.message) for w in heard if w.category is tagger.TaggerWarning]
    assert [message.split(":")[0] for message in ours] == list(map(str, files))


def test_a_worker_gets_the_model_once_and_drops_it_at_the_end(cluster, tag):
    def models(dask_worker):
        plugins = dask_worker.plugins.items()
        return [id(plugin.work.model) for name, plugin in plugins if name.startswith("tagger-")]

    def held():
        (ids,) = cluster.client.run(models).values()
        return tuple(ids)

    seen = set()
    tag(progress=lambda step: seen.add(held()))
    assert [len(ids) for ids in seen] == [1]
    assert held() == ()


def test_a_late_worker_finishes_for_one_killed_in_mid_shard(cluster, tag, model, shards, output):
    large = shards / "a/0.txt"
    large.write_bytes(large.read_bytes() * 1000)
    with ThreadPoolExecutor() as threads:
        running = threads.submit(tag)
        wait_until(lambda: running.done() or any(output.glob("a/.0.txt.*.part")))
        cluster.worker.kill()
        cluster.worker.wait()
        interrupted = not (output / "a/0.txt").exists()
        cluster.add_worker()
        assert sum(running.result(PATIENCE)) == 6
    assert interrupted
    assert joined(output) == in_one_process(model, shards)
    assert not list(output.rglob("*.part"))
