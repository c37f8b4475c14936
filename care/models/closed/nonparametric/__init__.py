"""Estimators that assume no distribution of catchability: the cross-checks of `care closed`."""
