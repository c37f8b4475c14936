"""Losses on capture, dates and occasions not surveyed survive every reshaping."""

from datetime import date

import numpy as np
import pytest

import care
from care.captures.data import Histories

LOSSES = {
    "ch": ["110", "110", "011", "101", "110"],
    "freq": [5, -2, -3, 4, -1],
    "sex": ["f", "f", "m", "m", "m"],
}
LOG = {"id": list("abab"), "date": ["2024-05-01", "2024-05-03", "2024-05-09", "2024-05-09"]}


def lost(data):
    rows = zip(data.caught.astype(int).tolist(), data.counts.tolist(), data.lost.tolist())
    return [("".join(map(str, history)), count, lost) for history, count, lost in rows]


def test_losses_are_kept_without_splitting_a_history():
    data = care.read(LOSSES, covariates="sex")
    assert lost(data) == [("011", 3, 3), ("101", 4, 0), ("110", 7, 2), ("110", 1, 1)]
    assert lost(data.plain) == [("011", 3, 3), ("101", 4, 0), ("110", 8, 3)]
    assert lost(data.pooled((2, 1)).plain) == [("10", 8, 3), ("11", 7, 3)]
    assert lost(care.read(LOSSES, pool=(2, 1))) == [("10", 8, 3), ("11", 7, 3)]
    assert data.as_times().lost.tolist() == [3, 0, 2, 1]
    assert [group.lost.sum() for group in care.read_groups(LOSSES, "sex")] == [2, 4]
    assert care.read(LOSSES, drop_losses=True).lost is None


def test_an_animal_lost_after_the_occasions_picked_was_released_in_them():
    assert lost(care.read(LOSSES, pick="1,2")) == [("01", 3, 0), ("10", 4, 0), ("11", 8, 3)]


def test_capture_times_keep_losses():
    table = {"t1": [0.5, 1.5], "t2": [2.5, 0], "freq": [3, -2]}
    assert care.read(table, times=True, end_time=3).lost.tolist() == [0, 2]


@pytest.mark.parametrize(
    ("options", "days"),
    [
        ({}, [1, 3, 9]),
        ({"pick": "1,3"}, [1, 9]),
        ({"pool": (2, 1)}, [1, 9]),
        ({"occasion_length": 4}, [1, 5, 9]),
    ],
)
def test_a_log_keeps_its_dates(options, days):
    assert care.read(LOG, **options).plain.occasion_dates == tuple(date(2024, 5, d) for d in days)


def test_dates_in_a_header_are_kept_unless_they_can_be_read_in_two_ways():
    table = {"1/5/2024": [1, 0, 1], "2/5/2024": [1, 1, 0]}
    assert care.read(table).occasion_dates == ()
    assert care.read(table, date_order="dmy").occasion_dates == (date(2024, 5, 1), date(2024, 5, 2))


def test_occasions_not_surveyed_follow_their_occasions_and_rows():
    for_some = np.array([[0, 0, 0, 1], [0, 0, 0, 0], [0, 0, 0, 1]], dtype=bool)
    caught = np.array([[1, 0, 0, 0]] * 3, dtype=bool)
    data = Histories(caught, np.array([1, 2, 4]), unsurveyed=(2,), unsurveyed_for=for_some).plain
    assert (data.counts.tolist(), data.unsurveyed) == ([2, 5], (2,))
    pooled = data.pooled((2, 2))
    assert (pooled.unsurveyed, pooled.unsurveyed_for[:, 1].tolist()) == ((), [False, True])
    assert data.pooled((2, 1, 1)).unsurveyed == (1,)
    picked = data.rows_picked([0, 2, 3])
    assert (picked.unsurveyed, picked.unsurveyed_for[:, 2].tolist()) == ((1,), [False, True])
