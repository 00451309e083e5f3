"""PostgreSQL and Redis servers of a test's own. A test that needs a missing one skips."""

import os

import pytest

from benchmarks import servers


def program(name):
    try:
        return servers.program(name)
    except FileNotFoundError as error:
        (pytest.fail if os.environ.get("REQUIRE_SERVERS") else pytest.skip)(str(error))


class Redis(servers.Redis):
    def __init__(self):
        program("redis-server")
        super().__init__()


class PostgreSQL(servers.PostgreSQL):
    def __init__(self):
        program("initdb")
        super().__init__()
