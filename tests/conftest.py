import signal

import pytest
from support import ENVIRONMENT, ROOT

from care.cli import main

# A shell starts background jobs with Ctrl-C ignored, which the programs under test would inherit.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def fixed_clock(monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", ENVIRONMENT["SOURCE_DATE_EPOCH"])


@pytest.fixture
def write(tmp_path):
    def write(content, name="data.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def cli(capsys, monkeypatch):
    """`care` in this process, from the project's root: the status, the output and the errors."""
    monkeypatch.chdir(ROOT)

    def call(*arguments):
        status = main.care(list(map(str, arguments)))
        return status, *capsys.readouterr()

    return call
