"""How far the future may lie from a central forecast, in log rates and in the index."""

from abc import ABC, abstractmethod

import numpy as np

from mortlib.ages import Array
from mortlib.errors import check_simulation, tails
from mortlib.timeseries.index import normal_bounds, require_variance

Bounds = tuple[Array, Array]

BATCH_CELLS = 2_000_000  # drawn at a time, so that working memory stays small beside the result
INTERVAL_PATHS = 4_000  # behind an interval that has no formula
INTERVAL_SEED = 0  # fixed, so that such an interval is repeatable


class Uncertainty(ABC):
    """A forecast's errors, which are known through draws of them."""

    @abstractmethod
    def draw(self, n: int, rng: np.random.Generator) -> tuple[Array, Array]:
        """Errors in log rates (path, age, period), and in the indices (path, index, period)."""

    def draw_in_batches(self, n: int, rng: np.random.Generator) -> tuple[Array, Array]:
        """The same, with little more memory than the result needs."""
        # One throwaway path gives the shapes, and leaves the caller's random numbers untouched.
        one_rates, one_index = self.draw(1, np.random.default_rng(INTERVAL_SEED))
        require_variance(one_rates)
        remedy = "Use a shorter horizon or fewer ages, or simulate in batches with different seeds."
        check_simulation(n, one_rates.size, "paths", remedy)
        rates = np.empty((n, *one_rates.shape[1:]))
        index = np.empty((n, *one_index.shape[1:]))
        batch = max(BATCH_CELLS // one_rates.size, 1)
        for first in range(0, n, batch):
            last = min(first + batch, n)
            rates[first:last], index[first:last] = self.draw(last - first, rng)
        return rates, index

    def bounds(self, level: float) -> tuple[Bounds, Bounds]:
        """The bounds of the errors in log rates, and of those in the indices."""
        ends = tails(level)
        rng = np.random.default_rng(INTERVAL_SEED)
        rate_errors, index_errors = self.draw_in_batches(INTERVAL_PATHS, rng)
        lower, upper = np.quantile(rate_errors, ends, axis=0, overwrite_input=True)
        index_lower, index_upper = np.quantile(index_errors, ends, axis=0)
        return (lower, upper), (index_lower, index_upper)


class Normal(Uncertainty):
    """Normal errors, whose intervals are exact: by Student's t, if the variance is an estimate."""

    degrees_of_freedom: float

    @abstractmethod
    def variances(self) -> tuple[Array, Array]:
        """Those of the log rates (age, period), and those of the indices (index, period)."""

    def bounds(self, level: float) -> tuple[Bounds, Bounds]:
        variance, index_variance = self.variances()
        rates = normal_bounds(0, variance, level, self.degrees_of_freedom)
        return rates, normal_bounds(0, index_variance, level, self.degrees_of_freedom)

    def student_stretch(self, n: int, rng: np.random.Generator) -> Array:
        """A factor for each of ``n`` paths that turns normal errors into Student's t.

        It gives each path its own guess at the true variance. If that is known, the factor is 1.
        """
        freedom = self.degrees_of_freedom
        if not 0 < freedom < np.inf:
            return np.ones((n, 1, 1))
        return np.sqrt(freedom / rng.chisquare(freedom, size=(n, 1, 1)))
