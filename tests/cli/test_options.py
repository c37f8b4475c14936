"""The typed options agree with the functions, the flags and the menu."""

import inspect
from dataclasses import dataclass, fields
from typing import Annotated

import pytest
from support import DATA, run

import care
from care import api
from care.cli import flags, simulate
from care.cli.analyses import ANALYSES, Analysis
from care.cli.options import Options, flag
from care.cli.prompts.menu import CHOICES
from care.models.closed.registry import models_of
from care.readers.options import Reading, ReadOptions
from care.simulation.scenario import Parameters, Scenario


def names(record):
    return {field.name for field in fields(record)}


def test_reading_keywords_flags_and_options_match():
    assert set(Reading.__annotations__) | {"by"} == names(ReadOptions)
    for name, kind in Reading.__annotations__.items():
        assert kind.__forward_arg__ == ReadOptions.__annotations__[name]
    assert {one.keyword for one in (*flags.READING, *flags.COVARIATES)} == names(ReadOptions)


def test_simulation_keywords_flags_and_scenario_match():
    keywords = set(Parameters.__annotations__)
    assert keywords == names(Scenario) - {"family", "name"}
    assert keywords == {one.keyword for one in simulate.POPULATION} - {"preset", "seed"}


@pytest.mark.parametrize("name", ANALYSES)
def test_every_option_is_a_keyword_of_its_function(name):
    analysis = ANALYSES[name]
    keywords = inspect.signature(getattr(api, analysis.function)).parameters
    assert names(analysis.options) <= set(keywords) - names(ReadOptions)


@pytest.mark.parametrize("file", ["none", "optional"])
def test_an_analysis_needs_no_file(cli, monkeypatch, file):
    @dataclass(frozen=True, kw_only=True)
    class ToyOptions(Options):
        first_model: Annotated[str | None, flag("a model", "NAME")] = None

    def toy(first_model):
        return care.loglinear(DATA / "example1.dat", model=first_model)

    monkeypatch.setattr(api, "toy", toy, raising=False)
    monkeypatch.setitem(ANALYSES, "toy", Analysis("toy", ToyOptions, "a toy", "", file=file))
    assert cli("toy", "--first-model", "Mt")[:2] == (0, care.report(toy("Mt")))


@pytest.mark.parametrize("name", ["markov", "loglinear"])
def test_help_lists_the_registered_models(name):
    listing = run(name, "--help").stdout.split("what each model allows for:")[1]
    for model in models_of(name):
        assert f"\n  {model.name.replace(' ', '-')} " in listing


def test_released_menu_numbers_keep_their_meaning():
    released = ["markov", "markov", "continuous", "loglinear", "open", "robust", "demo"]
    assert sorted((c.number, c.command) for c in CHOICES)[:7] == list(enumerate(released, 1))


@pytest.mark.parametrize(("number", "name"), [(1, "markov"), (5, "Open"), (7, "demo")])
def test_a_menu_choice_answers_to_its_command(number, name):
    by_number, by_name = (run(answers=f"{answer}\n").stderr for answer in (number, name))
    assert by_name == by_number.replace(f"? {number}\n", f"? {name}\n")
