"""The commands in docs/start/researcher.md print what the page says."""

import doctest
import re
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner
from PIL import Image

from rehab_platform.cli import main
from tests import pictures

PAGE = Path(__file__).parents[2] / "docs/start/researcher.md"


@pytest.mark.illustrates
def test_the_researchers_first_job(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    steps = re.findall(r"^\$ rehab (.*)\n((?:[^$`].*\n)*)", PAGE.read_text("utf-8"), flags=re.M)
    assert steps
    for words, shown in steps:
        done = CliRunner().invoke(main, shlex.split(words))
        assert done.exit_code == 0, done.output
        is_as_shown = doctest.OutputChecker().check_output(shown, done.stdout, doctest.ELLIPSIS)
        assert is_as_shown, done.stdout
    with Image.open("squats.png") as plot:
        plot.thumbnail((1000, 1000))
        pictures.keep("start-researcher", plot)
