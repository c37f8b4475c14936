"""An animal's own unseen effect on its logits, as a few values with weights."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from care.arrays import Array

_REACH = 7.0
"""Standard deviations each way. The normal density beyond is below 1e-11."""
_STEP = 1.1
"""Of the narrowest that an animal's integrand can be. The error is then about 2e-7."""
_SPARE_CAPTURES = 15
"""The integrand of a few captures is skewed, and needs a finer step than its curvature says."""


@dataclass(frozen=True, eq=False)
class Latent:
    """The effect is `scale * node`. A node's weight is in proportion to exp(log_weight), and with
    `tilted` also to exp(tilt * node). The scale, and then the tilt, are parameters."""

    nodes: Array
    log_weights: Array
    tilted: bool = False

    @property
    def parameters(self) -> int:
        if len(self.nodes) == 1:
            return 0
        return 2 if self.tilted else 1

    def log_shares(self, points: Array) -> Array:
        """By [point, node]."""
        logs = self.log_weights[None]
        if self.tilted:
            logs = logs + points[:, -1:] * self.nodes
            logs = logs - np.logaddexp.reduce(logs, axis=1, keepdims=True)
        return logs

    def effects(self, points: Array) -> Array:
        """By [point, node]."""
        if not self.parameters:
            return np.zeros((1, 1))
        return points[:, -self.parameters, None] * self.nodes


NO_LATENT = Latent(np.zeros(1), np.zeros(1))
TWO_CLASSES = Latent(np.array([0.0, 1.0]), np.zeros(2), tilted=True)
"""The scale is the gap between the classes, and the tilt is the logit of the second's share."""


def normal(largest_sd: float, occasions: int, most_captures: float = math.inf) -> Latent:
    """The trapezoid rule, fine enough up to this standard deviation.

    On a smooth bell it converges as fast as Gauss's rule does, and it can be made as fine as many
    occasions need. An occasion adds at most sd^2 / 4 to the curvature of the log integrand.
    Together they add at most sd^2 times the captures expected, which is far less in a long study.
    """
    curvature = min(occasions / 4, most_captures + _SPARE_CAPTURES)
    step = _STEP / math.sqrt(1 + largest_sd**2 * curvature)
    half = math.ceil(_REACH / step)
    nodes = step * np.arange(-half, half + 1)
    logs = -(nodes**2) / 2
    return Latent(nodes, logs - np.logaddexp.reduce(logs))
