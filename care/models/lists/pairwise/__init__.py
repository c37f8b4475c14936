"""The family of models that `care lists` averages: fitting, sampling and checking it."""
