"""The continuous-time models, against the reference figures and their own equations."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from support import DATA, flat, histories, near, reference, shared

import care

TIMES = {"end_time": 2, "continuous": "1,2"}


def figures(fit):
    found = {"N": fit.abundance.value, "stderr": fit.abundance.se}
    if fit.model in ("Mb", "Mtb"):
        return found | {"phi": fit["phi"].value, "phi_stderr": fit["phi"].se}
    values, errors = ([getattr(p, part) for p in fit.parameters] for part in ("value", "se"))
    return found | {"coefficients": values, "coefficient_stderr": errors}


def assert_reference(result, name):
    for model, expected in reference(name).items():
        ours = figures(result[model])
        for key, value in expected.items():
            assert ours[key] == near(value), (model, key)


@pytest.fixture(scope="module")
def mice():
    return care.continuous(DATA / "coul.dat", continuous="1,2")


def test_stand_in_mice(mice):
    assert_reference(mice, "coul")


def test_real_mice(write):
    rows = [line.split(",") for line in shared("field/house-mouse.csv").read_text().split()[1:]]
    table = [[int(r[11] == "m"), int(r[12] == "a"), *r[1:11]] for r in rows if r[11] != "NA"]
    assert_reference(care.continuous(table, continuous="1,2", replications=0), "coul")


def test_simulated_times():
    result = care.continuous(DATA / "simulated-times.dat", replications=0, **TIMES)
    assert_reference(result, "simulated-times")
    assert result["Mtbh"].abundance.se is None and result["Mtbh"].bootstrap is None
    assert result["Mh"].abundance == result["Mth"].abundance
    assert result["Mh"]["intercept"].value == near(result["Mth"]["intercept"].value - np.log(2))
    assert result["Mth"].rate_ratios[0].value == near(np.exp(0.946404))


def test_mtbh_solves_equations_2_8_written_out_in_full():
    table = np.loadtxt(DATA / "simulated-times.dat")
    fit = care.continuous(table, replications=0, **TIMES)["Mtbh"]
    *beta, log_phi = (p.value for p in fit.parameters)
    z, times = np.column_stack([np.ones(len(table)), table[:, :2]]), table[:, 2:]
    rate, phi, captures = np.exp(z @ beta), np.exp(log_phi), (times > 0).sum(axis=1)
    marked = times[:, 0] < times[times > 0][:, None]
    seen = -np.expm1(-rate)
    exposure = (1 / ((rate / seen).sum() + (phi - 1) * marked @ rate)) @ marked * rate
    assert (captures - 1 - phi * exposure).sum() == near(0)
    assert (captures - rate / seen + (1 - phi) * exposure) @ z == near(np.zeros(3))


def test_units_row_order_and_scale_change_no_estimate():
    table = np.loadtxt(DATA / "simulated-times.dat")
    changed = np.random.default_rng(1).permutation(table * [1, 1000, *[24] * 9] + [0, 7, *[0] * 9])
    one = care.continuous(table, replications=60, **TIMES)
    other = care.continuous(changed, replications=60, end_time=48, continuous="1,2")
    for a, b in zip(one.fits, other.fits, strict=True):
        assert (b.abundance.value, b.abundance.se) == near(
            (a.abundance.value, a.abundance.se), 1e-7
        )


def test_the_bootstrap_on_the_mice_admits_its_failures(mice):
    fit = mice["Mtbh"]
    assert 0.38 < fit.bootstrap.without_estimate / 500 < 0.52  # About 45% in an independent run.
    assert fit.abundance.se is None and fit.abundance.upper is None and fit.abundance.lower > 171
    report = flat(care.report(mice))
    assert f"{fit.bootstrap.without_estimate} of 500 bootstrap replicates" in report
    assert "another solution, with N = 268.1" in report
    assert f"{fit.bootstrap.spread_of_finite:.3f}" not in report


def test_the_bootstrap_depends_on_the_seed_and_not_on_the_workers():
    def size(**options):
        return care.continuous(DATA / "simulated-times.dat", **TIMES, **options)["Mtbh"].abundance

    with ThreadPoolExecutor(2) as pool:
        assert size() == size(executor=pool) != size(seed=2)
    assert size().lower < size().value < size().upper


def test_no_recaptures():
    result = care.continuous(histories(h100=5, h010=5, h001=9))
    assert not any(fit.status.usable for fit in result.fits)
    assert "converged?('0'=yes) 1.000" in flat(care.report(result))


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("-0.5 1 0", "negative time"),
        ("0.5 2.5 0", "past the end"),
        ("0 0 0", "no capture"),
        ("0.5 0 1.5", "padding, or a capture at time 0"),
        ("0 0.5 1.5", "padding, or a capture at time 0"),
    ],
)
def test_bad_times_name_their_line(write, row, cause):
    with pytest.raises(care.InputError, match=rf"line 3: .*{cause}"):
        care.continuous(write(f"0.1 0.7 1.9\n0.4 0 0\n{row}\n0.3 1.2 0\n"), end_time=2)


def test_unsorted_unpadded_and_tabbed_rows(write):
    clean = care.read(write("0.1 0.7 1.9\n0.4 0 0\n0.3 1.2 0\n"), times=True, end_time=2)
    loose = care.read(write("1.9\t0.1\t0.7\n0.4\n0.3\t1.2\n"), times=True, end_time=2)
    assert (loose.times.tolist(), loose.row.tolist()) == (clean.times.tolist(), clean.row.tolist())
    assert loose.source.notes == ("Times were sorted on line 1.",)


def test_occasions_taken_for_times_are_warned_of(mice):
    exact = care.continuous(DATA / "simulated-times.dat", replications=0, **TIMES)
    assert "only 10 distinct times" in mice.notes[0] and not exact.notes
