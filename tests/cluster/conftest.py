import shutil

import pytest
from cluster.machines import RedisServer


@pytest.fixture(scope="module")
def redis_server(tmp_path_factory):
    if not shutil.which("redis-server"):
        pytest.skip("needs redis-server")
    with RedisServer(tmp_path_factory.mktemp("redis")) as server:
        yield server
