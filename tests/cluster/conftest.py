import pytest
from cluster.processes import Cluster

import tagger


@pytest.fixture(scope="session")
def cluster(tmp_path_factory):
    """`dask scheduler` and one `dask worker` with two threads."""
    pytest.importorskip("distributed")
    with Cluster(tmp_path_factory.mktemp("cluster")) as running:
        yield running


@pytest.fixture(scope="session")
def model(data):
    return tagger.train(tagger.read(data / "train.txt"))


@pytest.fixture
def shards(data, tmp_path):
    """The sample corpus as six files, in two folders that use the same three names."""
    lines = (data / "train.txt").read_text("utf-8").splitlines(keepends=True)
    bounds = 0, 120, 125, 160, 161, 200, len(lines)
    for number in range(6):
        shard = tmp_path / "shards" / "ab"[number // 3] / f"{number % 3}.txt"
        shard.parent.mkdir(parents=True, exist_ok=True)
        shard.write_text("".join(lines[bounds[number] : bounds[number + 1]]), "utf-8")
    return tmp_path / "shards"
