"""What a new user sees first: `care demo`, and the tutorial's sentence."""

import re

from support import DATA, ROOT

import care
from care.cli import demos


def test_the_plain_demo_is_one_answer_on_one_screen(cli):
    status, out, _ = cli("demo")
    lines = out.splitlines()
    assert status == 0 and len(lines) <= 23 and max(map(len, lines)) <= 80
    (answer,) = [line for line in lines if line.startswith("N = ")]
    assert answer in cli("demo", "closed")[1] and "WARNING (heterogeneity)" in out


def test_all_runs_every_demo(cli, monkeypatch):
    ran = []
    monkeypatch.setattr(demos, "run", lambda request, _: ran.append(request))
    assert cli("demo", "--all")[1].count(">>> care ") == len(ran) == len(demos.DEMOS)


def test_the_tutorials_sentence_has_the_figures_of_its_analysis():
    result = care.closed(DATA / "simulated-closed.csv", covariates="sex")
    page = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
    sentence, size = " ".join(re.findall(r"^> (.*)", page, re.MULTILINE)), result.estimate
    assert f"{size.value:.0f} (95% interval {size.lower:.0f} to {size.upper:.0f})" in sentence
    assert f"{result.data.animals} animals {result.data.captures} times" in sentence
