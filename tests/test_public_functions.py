"""What an editor, a notebook and a mistyped keyword see of the public functions."""

import inspect
import pickle
import subprocess
import sys
import typing
from dataclasses import fields

import pytest

import care
from care.readers.options import ReadOptions
from care.simulation.families import FAMILIES

FUNCTIONS = [name for name in care.__all__ if inspect.isfunction(getattr(care, name))]


def keywords(function):
    return set(inspect.signature(function).parameters)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_keyword_is_named_and_has_a_hint(name):
    function = getattr(care, name)
    assert set(typing.get_type_hints(function)) == keywords(function) | {"return"}
    assert "**" not in str(inspect.signature(function))
    assert function.__doc__ and pickle.loads(pickle.dumps(function)) is function


def test_hints_are_the_real_classes():
    result = care.markov(care.example("example1.dat"))
    assert typing.get_type_hints(care.markov)["return"] is type(result)


def test_no_keyword_that_works_is_refused():
    assert {field.name for field in fields(ReadOptions)} <= keywords(care.read_groups)
    for family in FAMILIES.values():
        assert set(family.parameters) <= keywords(care.simulate)


@pytest.mark.parametrize(
    "function, wrong, right, error",
    [
        (care.closed, "covariate", "covariates", TypeError),
        (care.loglinear, "models", "model", TypeError),
        (care.lists, "lvel", "level", TypeError),
        (care.report, "fromat", "format", TypeError),
        (care.study, "replicats", "replicates", care.InputError),
        (care.simulate, "sise", "size", care.InputError),
    ],
)
def test_a_mistyped_keyword_suggests_the_right_one(function, wrong, right, error):
    with pytest.raises(error, match=f"'{wrong}'. Did you mean '{right}'"):
        function("markov", **{wrong: 1})


def test_hints_and_reprs_need_neither_pandas_nor_matplotlib():
    program = (
        "import sys, typing; sys.modules.update(pandas=None, matplotlib=None)\n"
        "import care; assert 'numpy' not in sys.modules\n"
        "typing.get_type_hints(care.plot)\n"
        "result = care.two_sample(marked=9, caught=9, recaptured=3)\n"
        "repr(result), result._repr_html_(), care.report(result)\n"
        "assert 'care.simulation.procedures' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
