import socket

import pytest
from cluster.processes import run

import tagger
from tagger.cluster import connection

NO_DASK = "sys.modules['dask'] = sys.modules['distributed'] = None"


@pytest.fixture
def here(model, shards):
    """A folder with shards/ and tagger.model."""
    model.save(shards.parent / "tagger.model")
    return shards.parent


def test_train_takes_paths_relative_to_the_command_not_the_workers(cluster, here):
    done = run("train", "--scheduler", cluster.address, "shards", "-o", "many.model", cwd=here)
    assert done.returncode == 0, done.stderr
    assert (here / "many.model").read_bytes() == (here / "tagger.model").read_bytes()


def test_a_local_cluster_tags_and_says_only_what_it_did(model, here):
    pytest.importorskip("distributed")
    done = run("tag", "--scheduler", "local", "-j", 2, "shards", "-o", "out", cwd=here)
    assert (done.returncode, done.stdout) == (0, "")
    assert done.stderr == "Wrote out: 6 shard(s) tagged, 0 already there\n"
    assert list(tagger.read(here / "out")) == model.tag_sents(tagger.read(here / "shards"))


def test_faults_on_a_worker_are_one_line_each(cluster, here):
    shard = here / "shards/a/1.txt"
    shard.write_bytes(b"caf\xe9/NN ./.\nOwls/NNS hunt ./.\n")
    done = run("train", "--scheduler", cluster.address, "--format", "slash", "shards", cwd=here)
    warning, error = done.stderr.splitlines()
    assert done.returncode == 1
    assert warning.startswith(f"Warning: {shard}:1: ")
    assert error.startswith(f"Error: {shard}:2: ")


@pytest.mark.parametrize(
    ("arguments", "remedy"),
    [
        ("tag shards", "Give -o a folder"),
        ("tag -o out", "Name files or folders"),
        ("train -", "Name files or folders"),
        ("train shards -a crf", "Drop it for -a crf"),
        ("train shards --unlabeled shards", "--unlabeled does not go with --scheduler"),
        ("train shards --init tagger.model", "--init does not go with --scheduler"),
        ("train shards --feature-columns 3", "no --feature-columns"),
    ],
)
def test_what_cannot_be_sharded_is_a_usage_error(here, arguments, remedy):
    done = run(*arguments.split(), "--scheduler", "local", cwd=here)
    assert done.returncode == 2
    assert remedy in done.stderr


def test_without_dask_the_option_says_how_to_install_it(here):
    done = run("tag", "--scheduler", "local", "shards", "-o", "out", cwd=here, before=NO_DASK)
    assert done.returncode == 1
    assert done.stderr.endswith('pip install ".[dask]"\n')
    assert not (here / "out").exists()


@pytest.mark.parametrize("command", ["train", "tag"])
def test_other_runs_import_nothing_of_the_cluster(here, command):
    done = run(command, "shards", cwd=here, before=f"{NO_DASK}; sys.modules['tagger.cluster']=None")
    assert done.returncode == 0, done.stderr


def test_a_scheduler_that_does_not_answer_is_named(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(connection, "CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(tagger.TaggerError, match=f"{address}: cannot reach"):
            connection.connected(address).__enter__()


@pytest.mark.parametrize("address", ["", "shards/a.txt", "pigeon://127.0.0.1:1", "127.0.0.1:port"])
def test_what_is_not_an_address_is_refused_at_once(address):
    pytest.importorskip("distributed")
    with pytest.raises(tagger.TaggerError, match="must be local or an address"):
        connection.connected(address).__enter__()
