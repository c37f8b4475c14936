"""The short cuts taken for large input give the same data, and refusals come before the cost."""

import datetime
import io
import tracemalloc

import numpy as np
import pytest

import care
from care.arrays import as_keys, distinct_rows
from care.captures import summaries
from care.captures.data import Histories
from care.readers import limits
from care.readers.formats import delimited


@pytest.mark.parametrize("occasions", [3, 62, 63, 64, 200])
def test_rows_are_merged_and_sorted_as_numpy_does(occasions):
    rng = np.random.default_rng(0)
    caught = (rng.random((80, occasions)) < 0.03)[rng.integers(80, size=400)]
    group = rng.integers(3, size=400)
    for matrix in (caught, np.asfortranarray(caught)):
        first, place = distinct_rows([*as_keys(matrix), group], 400)
        expected = np.unique(np.c_[caught, group], axis=0, return_index=True, return_inverse=True)
        assert first.tolist() == expected[1].tolist()
        assert place.tolist() == expected[2].ravel().tolist()


@pytest.mark.parametrize("row", ["A{},{}", '"A{}","{}"', "A{} {}", " A{} ;{};"])
def test_a_log_read_in_many_batches_has_the_histories_written(write, monkeypatch, row):
    monkeypatch.setattr(delimited, "BATCH_CELLS", 1)
    monkeypatch.setattr(delimited, "_MANY_LINES", 100)
    caught = np.random.default_rng(1).random((150, 70)) < 0.1
    day = datetime.date(2020, 1, 1)
    lines = [row.format(i, day + datetime.timedelta(j)) for i, j in np.argwhere(caught).tolist()]
    data = care.read(write("\n".join([row.replace("A", "").format("id", "date"), *lines])))
    assert sorted(caught.tolist()) == np.repeat(data.caught, data.counts, axis=0).tolist()


def test_an_open_quotation_mark_in_a_later_batch_names_its_line(write, monkeypatch):
    monkeypatch.setattr(delimited, "BATCH_CELLS", 1)
    lines = [f'"A{i}",1,0' for i in range(200)]
    lines[150] = '"A"x,1,0'
    with pytest.raises(care.InputError, match="line 151: a quotation mark"):
        care.read(write("\n".join(lines)))


@pytest.mark.parametrize("occasions", [1, 2, 7, 70])
def test_counts_made_in_blocks_are_those_of_the_whole_matrix(monkeypatch, occasions):
    monkeypatch.setattr(summaries, "_BLOCK_CELLS", 50)
    rng = np.random.default_rng(2)
    caught = rng.random((300, occasions)) < 0.3
    caught = caught[caught.any(axis=1)]
    counts = rng.integers(1, 9, len(caught))
    data, so_far = Histories(caught, counts), caught.cumsum(axis=1)
    states = summaries.states_before(caught)
    by_state = [[counts @ ((states == s) & (caught == c)) for c in (0, 1)] for s in range(3)]
    assert np.array_equal(summaries.transition_counts(data), np.swapaxes(by_state, 1, 2))
    summary = summaries.summarise(data)
    assert summary.caught_once_so_far == tuple(counts @ (so_far == 1))
    assert summary.last_caught == tuple(counts @ (caught & (so_far == so_far[:, -1:])))
    assert summary.caught_j_times == tuple(counts @ (so_far[:, -1:] == np.arange(occasions) + 1))


WIDE = {
    "commas": ",".join("01" * 50) + "\n",
    "spaces": " ".join("01" * 50) + "\r",
    "strings": "A7," + "01" * 50 + "\n",
    "MARK": "01" * 50 + " 1;\n",
}


def refusal_bytes(source, **options):
    care.read([[0, 1], [1, 1]])  # Imports are not to be counted.
    tracemalloc.start()
    try:
        with pytest.raises(care.InputError, match="cells, and the limit is"):
            care.read(source, **options)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.fixture
def low_limits(monkeypatch):
    monkeypatch.setitem(limits.LIMITS, "cells", 1_000_000)
    monkeypatch.setitem(limits.LIMITS, "rows", 100_000)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("form", WIDE)
def test_a_file_of_too_many_cells_is_never_loaded(write, low_limits, form, encoding):
    content = (WIDE[form] * 12_000).encode(encoding)
    assert refusal_bytes(write(content)) < len(content) / 4
    assert refusal_bytes(io.BytesIO(content)) < 1.5 * len(content)


def test_a_file_at_the_limit_is_read_whatever_its_blank_rows_and_comments(write, low_limits):
    content = WIDE["commas"] * 10_000 + ("," * 99 + "\n# remark\n") * 1000
    assert care.read(write(content)).animals == 10_000


def test_data_in_memory_are_refused_without_a_copy(low_limits):
    matrix = np.ones((12_000, 100), dtype=np.int8)
    for source in (matrix, matrix.tolist(), dict(enumerate(matrix.T))):
        assert refusal_bytes(source) < matrix.size / 4


@pytest.mark.parametrize(
    ("heading", "row", "options"),
    [
        ("id,occasion", "A{0},1\nA{0},999", {}),
        ("id,captures", "A{},2", {"occasions": 1000}),
        ("id,t1,t2", "A{},0.5,7.5", {"layout": "times", "end_time": 10, "occasion_length": 0.01}),
        ("task read captures non xy occasions=1000", "A{} 1 2", {}),
    ],
)
def test_a_small_file_is_refused_before_it_is_spread_over_occasions(
    write, low_limits, heading, row, options
):
    path = write("\n".join([heading, *map(row.format, range(5000))]))
    assert refusal_bytes(path, **options) < 5000 * 999  # A byte for each cell.
