"""Covariates that change in a log: against brute force, the constant case and a known truth."""

import numpy as np
import pytest
from scipy.optimize import minimize
from support import DATA, near

import care
from care.captures.changing import ChangingTimes
from care.models.continuous.conditional import fit_conditional
from care.models.continuous.sample import Sample
from care.numerics.replication import Runner

LOG = {"id": "id", "when": "time", "end_time": 1, "changing": "weight"}
REGRESSIONS = ("Mh", "Mbh", "Mth", "Mtbh")


def simulated_log(rng, size, slope=0.5, phi=1.0, rate=1.5):
    """Each weight is recorded at a capture, and sets the rate until the next."""
    rows = []
    for animal in range(size):
        weight = rng.normal()
        time = rng.exponential(1 / (rate * np.exp(slope * weight)))
        while time < 1:
            rows.append((f"a{animal}", time, weight))
            time += rng.exponential(1 / (phi * rate * np.exp(slope * weight)))
            weight = 0.5 * weight + rng.normal(0, 0.8)
    return dict(zip(("id", "time", "weight"), map(list, zip(*rows))))


def brute_force(log, effects):
    """Equation 2.4 from a table of animals by times, with every jump a free parameter."""
    grid = np.unique(log["time"] if effects.time else [*log["time"], 1])
    animals = {}
    for name, time, weight in sorted(zip(*log.values())):
        animals.setdefault(name, []).append((time, weight))
    cells = []
    for captures in animals.values():
        for time in grid:
            earlier = [weight for when, weight in captures if when < time]
            held = earlier[-1] if earlier else captures[0][1]
            cells.append((held, bool(earlier), any(when == time for when, _ in captures)))
    weights, marked, caught = np.array(cells).T.reshape(3, len(animals), len(grid))

    def evaluate(point):
        """Minus the log-likelihood, N, and the baseline at each time."""
        effect = point[0] * weights + (point[1] * marked if effects.enduring else 0)
        jumps = np.exp(point[2:]) if effects.time else np.exp(point[2]) * np.diff(grid, prepend=0)
        seen = -np.expm1(-np.exp(point[0] * weights[:, 0]) * jumps.sum())
        total = (caught * (np.log(jumps) + effect) - jumps * np.exp(effect)).sum()
        return np.log(seen).sum() - total, (1 / seen).sum(), jumps.cumsum()

    return evaluate, 2 + (len(grid) if effects.time else 1)


@pytest.mark.parametrize("model", REGRESSIONS)
def test_against_a_brute_force_likelihood(model):
    log = simulated_log(np.random.default_rng(2), 20, rate=2.5)
    log["time"] = np.ceil(np.array(log["time"]) * 200) / 200
    assert len(set(log["time"])) < len(log["time"])  # Some are tied.
    fit = care.continuous(log, baseline=True, **LOG)[model]
    evaluate, count = brute_force(log, fit.effects)
    best = minimize(lambda point: evaluate(point)[0], np.full(count, -1.0), jac="3-point").x
    _, size, baseline = evaluate(best)
    assert fit.abundance.value == pytest.approx(size, rel=1e-4)
    assert fit["beta1"].value == pytest.approx(best[0], abs=1e-4)
    assert [point.value for point in fit.baseline] == pytest.approx(baseline, rel=1e-4)

    def slopes(function, point):
        steps = np.eye(count) * 1e-3
        return np.array([function(point + step) - function(point - step) for step in steps]) / 2e-3

    curvature = slopes(lambda point: slopes(lambda at: evaluate(at)[0], point), best)
    covariance = np.linalg.pinv(curvature, 1e-7)
    assert fit["beta1"].se == pytest.approx(np.sqrt(covariance[0, 0]), rel=1e-3)
    gradient = slopes(lambda point: evaluate(point)[2][15], best)
    assert fit.baseline[15].se == pytest.approx(np.sqrt(gradient @ covariance @ gradient), rel=1e-3)


@pytest.mark.parametrize(("file", "end"), [("simulated-times.dat", 2), ("coul.dat", None)])
def test_constant_covariates_give_the_usual_fits(file, end):
    data = care.read(DATA / file, times=True, continuous="1,2", end_time=end)
    data = data if end else data.as_times()
    repeated = tuple(c.take(data.row) for c in data.covariates)
    parts = (data.row, data.times, data.counts, data.end, data.covariates)
    sample = Sample(ChangingTimes(*parts, at_captures=repeated), 0.95, 0, Runner(1))
    for usual in care.continuous(data, replications=0).fits[3:]:
        fit = fit_conditional(sample, usual.effects)
        for ours, theirs in zip(
            [fit.abundance, *fit.parameters], [usual.abundance, *usual.parameters]
        ):
            assert ours.value == near(theirs.value)
            assert theirs.se is None or ours.se == near(theirs.se)


@pytest.mark.parametrize(("phi", "models"), [(1, REGRESSIONS), (1.5, ("Mbh", "Mtbh"))])
def test_a_known_size_and_slope(phi, models):
    result = care.continuous(simulated_log(np.random.default_rng(3), 3000, phi=phi), **LOG)
    for fit in (result[model] for model in models):
        assert abs(fit.abundance.value - 3000) < 3 * fit.abundance.se < 400
        assert abs(fit["beta1"].value - 0.5) < 3 * fit["beta1"].se < 0.06
    assert [note.code for note in result.notes] == ["changing_assumed"]
    assert "bootstrap" not in care.report(result)


def test_row_order_and_units_do_not_matter():
    rng = np.random.default_rng(4)
    log = simulated_log(rng, 150)
    order = rng.permutation(len(log["id"]))
    other = {name: np.array(column)[order] for name, column in log.items()}
    other["weight"] = 1000 * other["weight"] + 1e7
    for one, two in zip(*(care.continuous(data, **LOG).fits for data in (log, other))):
        assert one.abundance.upper == near(two.abundance.upper)


def test_weather_is_warned_of():
    log = simulated_log(np.random.default_rng(5), 100)
    log["weight"] = np.sin(20 * np.array(log["time"]))
    assert "follows_the_clock" in [note.code for note in care.continuous(log, **LOG).notes]


@pytest.mark.parametrize("growth", [1.0, -1.0])
def test_shared_growth_is_noted_and_its_remedy_finds_the_slope(growth):
    """The rate follows each animal's present weight, which the log shows only at captures."""
    rng = np.random.default_rng(6)
    start = rng.normal(size=3000)
    animal = np.repeat(np.arange(3000), rng.poisson(1.5 * np.exp(0.5 * (start + 1))))
    time = rng.random(len(animal))
    kept = rng.random(len(animal)) < np.exp(0.5 * (growth * time - 1))
    log = {"id": animal[kept], "time": time[kept], "weight": (start[animal] + growth * time)[kept]}
    result = care.continuous(log, **LOG)
    (note,) = [note for note in result.notes if note.code == "shared_growth"]
    assert ("Subtract 1 times" if growth > 0 else "Add 1 times") in note
    assert not result["Mth"]["beta1"].lower < 0.5 < result["Mth"]["beta1"].upper
    log["weight"] = (log["weight"] - note.values["rate"] * log["time"]).round(6)
    remedied = care.continuous(log, **LOG)
    assert remedied["Mth"]["beta1"].lower < 0.5 < remedied["Mth"]["beta1"].upper
    assert "shared_growth" not in [note.code for note in remedied.notes]


def test_blanks_take_the_last_value_or_else_the_first(write):
    text = "id,time,weight,sex\na,0.1,,f\na,0.2,11,f\na,0.3,,f\na,0.4,14.5,\nb,0.5,,m\nc,0.6,20,m\n"
    data = care.read(write(text), times=True, covariates="sex", drop_missing=True, **LOG)
    sex, weight = data.at_captures
    assert weight.values.tolist() == [11, 11, 11, 14.5, 20]
    assert sex.values.tolist() == [0, 0, 0, 0, 1] and data.changing == ("weight",)
    assert any("lines 2 and 4" in note for note in data.source.notes)


def test_a_level_may_first_appear_at_a_recapture(write):
    text = "id,time,weight\na,0.1,light\na,0.2,heavy\na,0.3,heavy\nb,0.5,light\n"
    (weight,) = care.read(write(text), times=True, **LOG).at_captures
    assert [weight.levels[v] for v in weight.values] == ["light", "heavy", "heavy", "light"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("id,time,weight\na,0.1,10\na,0.1,12\nb,0.3,11\n", "line 3.*same time"),
        ("id,time,weight\na,0.1,10\na,0.2,1o\nb,0.3,11\nb,0.4,12\n", "line 3.*not a number"),
        ("id,time,weight,caught\na,0.1,10,1\na,0.2,12,0\nb,0.3,11,1\n", "line 3.*not caught"),
    ],
)
def test_doubtful_values_are_refused(write, text, words):
    with pytest.raises(care.InputError, match=words):
        care.continuous(write(text), **LOG)


def test_other_analyses_and_layouts_refuse(write):
    log = write("id,night,weight\na,1,10\na,2,12\nb,2,11\nb,3,11.5\n")
    for analysis in (care.closed, care.markov, care.survival):
        with pytest.raises(care.InputError, match="--changing is for care continuous"):
            analysis(log, changing="weight")
    with pytest.raises(care.InputError, match="takes --changing weight"):
        care.continuous(log, covariates="weight")
    assert care.continuous(log, covariates="weight", changing="weight").changing == ("weight",)
    with pytest.raises(care.InputError, match="--changing is for care continuous"):
        care.continuous(DATA / "coul.dat", continuous="1,2", changing="2")
