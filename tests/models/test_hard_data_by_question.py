"""The same hard data through lists, survival and the estimators for summary counts."""

import re

import numpy as np
import pytest
from hard_cases import check_rules, hard_case, history_of, seeds

import care

SEEDS = seeds(25)
QUICK_LISTS = 4
"""More lists have thousands of models, so most data sets have their later lists pooled."""


def caught_in(columns):
    return np.column_stack([v for name, v in columns.items() if re.fullmatch(r"c\d", name)])


def pooled(columns, most):
    """With the last of `most` columns standing for all the later ones too."""
    caught = caught_in(columns)
    if caught.shape[1] > most:
        caught = np.column_stack([caught[:, : most - 1], caught[:, most - 1 :].max(axis=1)])
    return {f"c{j}": column for j, column in enumerate(caught.T, 1)} | {"freq": columns["freq"]}


@pytest.mark.parametrize("seed", SEEDS)
def test_lists(seed):
    columns, rng = hard_case(seed)
    table = columns if rng.random() < 0.01 else pooled(columns, QUICK_LISTS)
    names = [name for name in table if name.startswith("c")]
    result = care.lists(table, lists=names, frequency="freq")
    check_rules(result)
    assert result.estimate.lower >= columns["freq"].sum()


def survival_options(rng):
    """The usual set has up to 16 models, and a profile for each bound, so it is drawn seldom."""
    if (draw := rng.random()) < 0.01:
        return {}
    if draw < 0.08:
        choices = {"survival": ["1", "t"], "capture": ["1", "t"], "arrivals": ["1", "t"]}
    else:
        choices = {
            "survival": ["1", "1", "t", "sex", "weight", "new"],
            "capture": ["1", "1", "t", "sex", "weight", "trap"],
        }
    return {process: str(rng.choice(formulas)) for process, formulas in choices.items()}


@pytest.mark.parametrize("seed", SEEDS)
def test_survival(seed):
    columns, rng = hard_case(seed)
    options = history_of(columns) | survival_options(rng)
    if caught_in(columns).shape[1] < 3:
        with pytest.raises(care.InputError, match="3 or more"):
            care.survival(columns, **options)
        return
    result = care.survival(columns, **options)
    check_rules(result)
    for chance in (result.estimate, *result.survival, *result.capture):
        assert chance.value is None or 0 <= chance.lower <= chance.upper <= 1


def test_a_total_that_is_nearly_all_extrapolation_is_disowned():
    columns, _ = hard_case(2400)
    result = care.survival(columns, **history_of(columns), survival="t", capture="t", arrivals="1")
    assert result.total.value > 20 * result.data.animals
    assert "say very little" in " ".join(care.report(result).split("=====")[0].split())


@pytest.mark.parametrize("seed", [543, 6681])
def test_a_total_that_grows_without_limit_keeps_the_rules(seed):
    columns, _ = hard_case(seed)
    result = care.survival(columns, **history_of(columns), survival="1", capture="t", arrivals="t")
    check_rules(result)
    assert "A formula can name one" not in " ".join(care.report(result).split())
    # Whether the climb settles so far out depends on rounding; there is no total either way.
    assert result.total.value is None


@pytest.mark.parametrize("seed", SEEDS)
def test_summary_counts(seed):
    columns, _ = hard_case(seed)
    check_rules(care.two_sample(pooled(columns, 2), history=[1, 2], frequency="freq"))
    check_rules(care.schnabel(columns, **history_of(columns)))
    check_rules(care.removal(columns, **history_of(columns)))
