"""Section 2.2's estimators and the baseline, against the paper's equations and known truths."""

import csv
import io
import json

import numpy as np
import pytest
from scipy.optimize import brentq
from support import DATA, near

import care
from care.captures.data import CaptureTimes, Covariate

FILE, TIMES = DATA / "simulated-times.dat", {"end_time": 2, "continuous": "1,2"}


@pytest.fixture(scope="module")
def data():
    return care.read(FILE, times=True, **TIMES)


@pytest.fixture(scope="module")
def result(data):
    return care.continuous(data, baseline=True, replications=40)


def test_mt_on_the_mice():
    """The stand-in has the real mice's totals, for which the paper's equation gives 177.77."""
    result = care.continuous(DATA / "coul.dat", ignore="1,2", conditional=True)
    assert result["Mt-conditional"].abundance.value == pytest.approx(177.77, abs=0.005)


def test_mtb_has_no_root_on_the_mice():
    """With phi solving its equation, the one for the baseline keeps its sign at every N."""
    data = care.read(DATA / "coul.dat", ignore="1,2").as_times()
    weights = data.counts[data.row]
    marked = (data.first_times < data.times[:, None]) @ data.counts

    def excess(size):
        def recaptures(phi):
            return weights @ (phi * marked / (size + (phi - 1) * marked))

        phi = brentq(lambda phi: recaptures(phi) - (data.captures - data.animals), 1e-6, 1e9)
        return weights @ (1 / (size + (phi - 1) * marked)) + np.log1p(-data.animals / size)

    assert len({np.sign(excess(171 + unseen)) for unseen in np.geomspace(0.1, 1e5, 200)}) == 1
    fit = care.continuous(data, conditional=True)["Mtb-conditional"]
    assert fit.status is care.Status.NO_FINITE_ESTIMATE


def test_mt_is_the_zero_truncated_poisson(data, result):
    seen, size = data.animals, result["Mt-conditional"].abundance
    rate = brentq(lambda x: x / -np.expm1(-x) - data.captures / seen, 0.01, 20)
    assert size.value == near(seen / -np.expm1(-rate))
    assert size.se == near(np.sqrt(size.value / (np.exp(rate) - 1 - rate)))


def test_mb_and_mtb_solve_the_printed_equations(data, result):
    seen, again = data.animals, data.captures - data.animals
    rate, phi = np.exp([p.value for p in result["Mb-conditional"].parameters])
    marked_time, whole = (2 - data.first_times).sum(), 2 * rate
    assert again == near(phi * rate * marked_time)
    assert data.captures == near(seen * whole / -np.expm1(-whole) - (1 - phi) * rate * marked_time)

    fit = result["Mtb-conditional"]
    whole, phi = np.exp([p.value for p in fit.parameters])
    marked = (data.first_times < data.times[:, None]).sum(axis=1)
    at_risk = seen / -np.expm1(-whole) + (phi - 1) * marked
    assert (again, whole) == (near(phi * (marked / at_risk).sum()), near((1 / at_risk).sum()))
    assert fit.abundance.value == near(seen / -np.expm1(-whole))


def test_the_baseline_of_mtbh_is_equation_2_6b(data, result):
    fit = result["Mtbh"]
    intercept, *slopes, log_phi = (p.value for p in fit.parameters)
    gamma = np.exp(slopes @ np.array([c.values for c in data.covariates]))
    marked = (data.first_times < data.times[:, None]) @ gamma
    everyone = (gamma / -np.expm1(-gamma * np.exp(intercept))).sum()
    jumps = 1 / (everyone + np.expm1(log_phi) * marked)
    for point in fit.baseline:
        assert point.value == near(jumps[data.times <= point.time].sum())


@pytest.mark.parametrize("model", ["Mth", "Mh", "Mbh", "Mb-conditional", "Mtb-conditional"])
def test_the_baseline_ends_at_the_intercept(result, model):
    fit = result[model]
    last, intercept, unit = fit.baseline[-1], fit["intercept"], 1 if fit.effects.time else 2
    assert last.value == near(unit * np.exp(intercept.value))
    assert last.upper == near(unit * np.exp(intercept.upper))


def test_the_variance_of_mth_adds_a_binomial_share(data, result):
    """Without a response, when the captures fall is independent of how many there are."""
    point = result["Mth"].baseline[100]
    share = (data.times <= point.time).mean()
    variance = result["Mth"]["intercept"].se ** 2 + (1 - share) / share / data.captures
    assert point.se == near(point.value * np.sqrt(variance))


def falling_rate(rng, size, slope, phi):
    """The paper's baseline 1 / (t + 0.5), whose integral is log(1 + 2t), up to time 2."""
    sex = rng.integers(2, size=size)
    gaps = rng.exponential(size=(size, 30)) / np.exp(slope * sex)[:, None]
    gaps[:, 1:] /= phi
    clock = gaps.cumsum(axis=1)
    seen = clock[:, 0] < np.log(5)
    row, place = np.nonzero(clock[seen] < np.log(5))
    times, counts = np.expm1(clock[seen][row, place]) / 2, np.ones(seen.sum(), dtype=int)
    return CaptureTimes(row, times, counts, 2.0, (Covariate("sex", sex[seen] * 1.0),))


@pytest.mark.parametrize(("model", "slope"), [("Mtb-conditional", 0), ("Mtbh", 0.7)])
def test_a_known_baseline_and_size(model, slope):
    data = falling_rate(np.random.default_rng(1), 3000, slope, phi=1.4)
    fit = care.continuous(data, baseline=True, replications=40)[model]
    assert abs(fit.abundance.value - 3000) < 3 * fit.abundance.se < 400
    for point in fit.baseline[200::500]:
        truth = np.log1p(2 * point.time)
        assert abs(point.value - truth) < 3 * point.se < 0.4 * truth


def test_the_baseline_in_every_format(result):
    points = result["Mth"].baseline
    fits = {fit["model"]: fit for fit in json.loads(care.report(result, "json"))["fits"]}
    assert [(p["time"], p["value"]) for p in fits["Mth"]["baseline"]] == [
        (p.time, p.value) for p in points
    ]
    rows = csv.DictReader(io.StringIO(care.report(result, "csv")))
    rows = [row for row in rows if (row["model"], row["section"]) == ("Mth", "baseline")]
    assert [float(row["name"]) for row in rows] == [p.time for p in points]
    assert [float(row["estimate"]) for row in rows] == [p.value for p in points]
    table = care.report(result).split("Cumulative Baseline")[1].split("Data Read")[0]
    assert f"{points[-1].value:.4f}" in table and max(map(len, table.splitlines())) <= 80
    pytest.importorskip("matplotlib")
    drawn = result.plot().axes[1].lines[0].get_ydata()
    assert list(drawn[1:-1]) == [p.value for p in points]


def test_the_guides_tables_do_not_change(cli):
    command = ("continuous", FILE, "--end-time", "2", "--ignore", "1,2", "--tables-only")
    plain = cli(*command)[:2]
    assert plain[0] == 0 and cli(*command, "--baseline")[:2] == plain


def test_ties_are_warned_of(result):
    data = falling_rate(np.random.default_rng(2), 400, 0, phi=1)
    row, days = np.unique([data.row, np.ceil(data.times * 50)], axis=1)
    dated = care.continuous(CaptureTimes(row.astype(int), days, data.counts, 100), conditional=True)
    assert "ties_inflate" in [note.code for note in dated["Mtb-conditional"].notes]
    assert "ties_inflate" not in [note.code for note in result["Mtb-conditional"].notes]
