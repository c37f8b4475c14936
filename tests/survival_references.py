"""The studies for which an independent implementation gave survival, abundance and arrivals."""

import numpy as np
from support import dataset, reference

import care
from care.captures.data import Covariate

STUDIES = {
    "simulated-survival": ("simulated-survival.csv", "sex,weight", "effort"),
    "simulated-open-survival": ("simulated-open.csv", None, None),
    "dipper-survival": ("user-files/dipper_dataset.csv", "sex", "flood"),
    "eider-duck-survival": ("eider-duck.csv", None, None),
    "lazuli-bunting-survival": ("lazuli-bunting.csv", None, None),
}


def reference_study(name):
    """The data, the keywords for their design, and the expected figures of each model."""
    file, covariates, occasional = STUDIES[name]
    expected, data = reference(name), care.read(dataset(file), covariates=covariates)
    design = {"intervals": expected["intervals"], "occasional": []}
    if occasional:
        design["occasional"] = [Covariate(occasional, np.array(expected[occasional], float))]
    return data, design, expected["models"]
