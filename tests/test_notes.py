"""Every note has words, every wording is used, and models hold no sentences."""

import ast
import copy
import inspect
import pickle
import re
import string

import pytest
from support import ROOT

import care
from care.notes import Note
from care.reports.wording import TOPICS, WORDING

SOURCES = {path: ast.parse(path.read_text("utf-8")) for path in ROOT.glob("care/**/*.py")}
CALLS = [
    (path, node)
    for path, tree in SOURCES.items()
    for node in ast.walk(tree)
    if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Note"
]


def test_codes_are_unique_and_all_in_use():
    assert sum(map(len, TOPICS)) == len(WORDING)
    assert {call.args[0].value for _, call in CALLS} == set(WORDING)


def test_every_note_gives_the_values_that_its_words_need():
    for path, call in CALLS:
        words, given = WORDING[call.args[0].value], {keyword.arg for keyword in call.keywords}
        if callable(words):
            inspect.signature(words).bind(**dict.fromkeys(given))
        else:
            fields = [field for _, field, *_ in string.Formatter().parse(words) if field]
            assert {re.match(r"\w+", field)[0] for field in fields} <= given, (path, call.lineno)


def texts(tree):
    """Its strings, other than docstrings and what describes a model in its record."""
    for node in ast.iter_child_nodes(tree):
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            if not isinstance(tree, ast.Expr):
                yield node.value
        else:
            yield from texts(node)


@pytest.mark.parametrize("path", [p for p in SOURCES if "models" in p.relative_to(ROOT).parts])
def test_models_hold_no_sentences(path):
    longest = 12 if path.name in ("models.py", "registry.py") else 5  # A description; a label.
    found = [t for t in texts(SOURCES[path]) if len(t.split()) > longest or re.search(r"\w\. ", t)]
    assert found == []


def test_a_note_is_the_string_that_released_programs_expect():
    note = care.markov([[1, 1], [1, 0], [0, 1]]).notes[0]
    assert (note.code, note.values) == ("few_recaptures", {"count": 1})
    assert isinstance(note, str) and note.startswith("With only 1 recapture,")
    for twin in (pickle.loads(pickle.dumps(note)), copy.deepcopy(note)):
        assert isinstance(twin, Note) and (twin, twin.values) == (note, note.values)
