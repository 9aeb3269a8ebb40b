"""How far the future may lie from a central forecast, in log rates and in the index."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mortlib.ages import Array
from mortlib.errors import check_simulation, tails
from mortlib.timeseries.index import normal_bounds

# Draws of the errors in log rates (path, age, period) and in the indices (path, index, period).
# It must be an object or a plain function, not a closure, so that a forecast can be pickled.
Sampler = Callable[[int, np.random.Generator], tuple[Array, Array]]
Bounds = tuple[Array, Array]

BATCH_CELLS = 2_000_000  # drawn at a time, so that working memory stays small beside the result
INTERVAL_PATHS = 4_000  # behind an interval that has no formula
INTERVAL_SEED = 0


def draw_in_batches(draw: Sampler, n: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """``n`` draws of the errors in log rates and in the indices, within the limit on cells."""
    # One throwaway path gives the shapes, and leaves the caller's random numbers untouched.
    one_rates, one_index = draw(1, np.random.default_rng(INTERVAL_SEED))
    check_simulation(
        n,
        one_rates.size,
        "paths",
        "Use a shorter horizon or fewer ages, or simulate fewer paths at a time, with a new seed "
        "for each batch.",
    )
    rates = np.empty((n, *one_rates.shape[1:]))
    index = np.empty((n, *one_index.shape[1:]))
    batch = max(BATCH_CELLS // one_rates.size, 1)
    for first in range(0, n, batch):
        last = min(first + batch, n)
        rates[first:last], index[first:last] = draw(last - first, rng)
    return rates, index


@dataclass(frozen=True)
class Normal:
    """Normal errors, whose intervals are exact: by Student's t, if the variance is an estimate."""

    draw: Sampler
    variance: Array
    index_variance: Array
    degrees_of_freedom: float = np.inf
    underlying: Sampler | None = None  # the same draws without observation noise, if they have any

    def bounds(self, level: float) -> tuple[Bounds, Bounds]:
        """The bounds of the errors in log rates, and of those in the indices."""
        rates = normal_bounds(0, self.variance, level, self.degrees_of_freedom)
        return rates, normal_bounds(0, self.index_variance, level, self.degrees_of_freedom)


@dataclass(frozen=True)
class Sampled:
    """Errors known only through draws. A fixed seed makes the intervals repeatable."""

    draw: Sampler
    underlying: Sampler | None = None  # as for Normal

    def bounds(self, level: float) -> tuple[Bounds, Bounds]:
        """The bounds of the errors in log rates, and of those in the indices."""
        ends = tails(level)
        rng = np.random.default_rng(INTERVAL_SEED)
        rate_errors, index_errors = draw_in_batches(self.draw, INTERVAL_PATHS, rng)
        lower, upper = np.quantile(rate_errors, ends, axis=0, overwrite_input=True)
        index_lower, index_upper = np.quantile(index_errors, ends, axis=0)
        return (lower, upper), (index_lower, index_upper)


def student_stretch(degrees_of_freedom: float, n: int, rng: np.random.Generator) -> Array:
    """A factor for each of ``n`` paths that turns normal errors into Student's t.

    It gives each path its own guess at the true variance. If that is known, the factor is 1.
    """
    if not 0 < degrees_of_freedom < np.inf:
        return np.ones((n, 1, 1))
    return np.sqrt(degrees_of_freedom / rng.chisquare(degrees_of_freedom, size=(n, 1, 1)))
