"""Each answer script, piped to the real program, gives its stored report; so does its demo."""

import os
import shutil

import pytest
from support import DATA, run, sample

from care.cli.demos import DEMOS


@pytest.mark.parametrize("name", DEMOS)
def test_whole_report(name, tmp_path, cli):
    shutil.copytree(DATA, tmp_path / "data")
    program = name[:5] if name.startswith("care") else "care"
    folder = sample(f"{name}.answers").parent
    done = run(program=program, answers=(folder / f"{name}.answers").read_bytes(), cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    saved = (tmp_path / "out.txt").read_bytes()
    if os.environ.get("CARE_UPDATE_SAMPLES"):
        (folder / f"{name}.txt").write_bytes(saved)
    assert saved.decode() == done.stdout == (folder / f"{name}.txt").read_text()
    assert cli("demo", name)[1].endswith(f"\n\n{done.stdout}")
