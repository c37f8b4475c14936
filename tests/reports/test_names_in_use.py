"""Reports pick out notes by name, and a stale name would fail in silence."""

from care.reports.analyses import data_notes
from care.reports.analyses.lists.answer import OF_MODELS
from care.reports.wording import WORDING


def test_first_screens_ask_for_notes_that_exist():
    asked = data_notes.BRIEF | data_notes.SURVIVAL | data_notes.ROUTINE_IN_LISTS | OF_MODELS
    assert asked - set(WORDING) == set()
