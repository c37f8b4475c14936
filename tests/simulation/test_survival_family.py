"""The family for `care survival`, against its own parameters."""

import pytest
from support import near

import care
from care.reports.simulation import data_file

GAPS = (1, 0.5, 2, 1)


def test_a_large_study_gives_back_its_survival_and_its_losses():
    data = care.simulate("survival", size=20_000, capture=0.5, intervals=GAPS, losses=0.1)
    result = care.survival(data, intervals=GAPS, survival="1", capture="1")
    assert result.estimate.value == near(0.7, abs=0.01)
    assert data.losses / data.captures == near(0.1, abs=0.005)


def test_the_file_keeps_the_losses(tmp_path):
    data, path = care.simulate("survival", losses=0.2), tmp_path / "simulated.csv"
    path.write_text(data_file(data))
    assert care.read(path).losses == data.losses > 0


def test_intervals_must_fit_the_occasions():
    with pytest.raises(care.InputError, match="Give 5, or change --occasions"):
        care.simulate("survival", occasions=6, intervals=GAPS)


def test_a_study_prints_chances_to_three_decimals_and_animals_to_one():
    lines = care.report(care.study("survival", size=60, occasions=4, replicates=2)).splitlines()
    true = {line.split()[1]: line.split()[2] for line in lines if line.startswith("survival ")}
    assert true["survival"] == "0.700" and len(true["N(total)"].partition(".")[2]) == 1
