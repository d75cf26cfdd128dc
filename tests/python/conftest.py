import json
import shutil
import subprocess
import sys
from pathlib import Path

import pppolar
import pytest


@pytest.fixture(autouse=True)
def outside_the_checkout(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def first_kit(tmp_path_factory):
    """Writing one takes seconds in an unoptimised build."""
    return pppolar.rtl(tmp_path_factory.mktemp("kit"))["out"]


@pytest.fixture
def kit(first_kit, outside_the_checkout):
    shutil.copytree(first_kit, "kit", ignore=shutil.ignore_patterns("*.so"))


@pytest.fixture
def command():
    """Runs the `pppolar` that the wheel installed, and gives its JSON lines."""

    def run(line, status=0, left_out=("version",)):
        program = Path(sys.executable).with_name("pppolar")
        done = subprocess.run([program, *line.split(), "--json"], capture_output=True, text=True)
        assert done.returncode == status, done.stderr
        records = [json.loads(line) for line in done.stdout.splitlines()]
        return [{key: value for key, value in record.items() if key not in left_out} for record in records]

    return run
