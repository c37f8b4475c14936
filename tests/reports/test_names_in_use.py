"""Reports pick out notes and estimators by name, and a stale name would fail in silence."""

from care.models.closed.registry import models_of
from care.reports.analyses import data_notes
from care.reports.methods.closed import _SOURCE_OF_ESTIMATOR
from care.reports.wording import WORDING


def test_first_screens_ask_for_notes_that_exist():
    asked = data_notes.BRIEF | data_notes.SURVIVAL | data_notes.ROUTINE_IN_LISTS
    assert asked - set(WORDING) == set()


def test_the_table_of_sources_follows_the_cross_checks():
    names = {model.name.rstrip("12345") for model in models_of("nonparametric")}
    assert set(_SOURCE_OF_ESTIMATOR) == names - {"Chao-corrected"}  # It is given no citation.
