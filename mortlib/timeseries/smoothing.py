"""Simple exponential smoothing, and Holt's version with a trend."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import scipy

from mortlib.ages import Array, Periods
from mortlib.errors import DataError, check_choice, check_number
from mortlib.timeseries.index import (
    DISTRIBUTIONS,
    IndexFit,
    IndexModel,
    LevelAndSlope,
    finite_values,
)

# The sum of squares can have several dips, and they crowd together near a weight of zero.
GRID = np.linspace(0, 1, 41) ** 2
MOST_DIPS = 3


@dataclass(frozen=True)
class ExponentialSmoothing(IndexModel):
    r"""Simple exponential smoothing, or Holt's.

    Each period's prediction is the last level plus the last slope, and its error corrects both:

    .. math::

        \hat k_t = \ell_{t-1} + s_{t-1}, \qquad
        \ell_t = \hat k_t + \alpha (k_t - \hat k_t), \qquad
        s_t = s_{t-1} + \alpha \beta (k_t - \hat k_t).

    The level starts at the first value. Holt's slope starts at the series' mean change; simple
    smoothing has no slope. Given that start, the results are those of R's ``HoltWinters``.

    Intervals include what remains of the starting slope's uncertainty, but not that of estimated
    weights. In simulations with estimated weights, a 95% interval covers about 94% one period
    ahead, and 85 to 93% ten periods ahead, from 13 to 55 periods
    (``scripts/index_coverage.py``). The index is taken as observed without error.

    Parameters
    ----------
    alpha, beta : float, optional
        The weights, each from 0 to 1, of the latest level and slope. None minimises the squared
        one-step errors over that range.
    trend : bool
        True gives Holt's method.
    distribution : {"t", "normal"}
        Student's t allows for the size of the shocks being an estimate.

    Examples
    --------
    >>> import pandas as pd
    >>> k = pd.Series({2019: 8.0, 2020: 4.0, 2021: 2.0})
    >>> fit = ExponentialSmoothing(alpha=0.5).fit(k)
    >>> fit.forecast(1).to_dict()
    {2022: 4.0}
    """

    alpha: float | None = None
    trend: bool = False
    beta: float | None = None
    distribution: str = "t"

    def __post_init__(self) -> None:
        for name, value in [("alpha", self.alpha), ("beta", self.beta)]:
            if value is not None:
                check_number(name, value, "from 0 to 1", high=1)
        if self.beta is not None and not self.trend:
            raise DataError("beta smooths the slope, so it needs trend=True.")
        check_choice("distribution", self.distribution, DISTRIBUTIONS)

    def _fit(self, k: Array, periods: Periods) -> IndexFit:
        self._check(k, periods)
        n_errors = len(k) - 1
        first_slope = (k[-1] - k[0]) / n_errors if self.trend else 0.0
        given = [self.alpha, self.beta if self.trend else 0.0]
        alpha, beta = _least_squares_weights(k, first_slope, given)
        fitted, level, slope = _smooth(k, first_slope, alpha, beta)
        errors = k[1:] - fitted

        n_estimated = given.count(None) + (1 if self.trend else 0)
        freedom = max(n_errors - n_estimated, 1)
        sd = np.sqrt(np.sum(errors**2) / freedom)
        slope_error = 0.0
        estimates = {"alpha": alpha}
        if self.trend:
            # The starting slope is a mean of n_errors changes, and each step forgets some of it.
            slope_error = sd / np.sqrt(n_errors) * (1 - alpha * beta) ** n_errors
            estimates |= {"beta": beta, "slope": slope}

        return IndexFit(
            description=f"{'Holt' if self.trend else 'simple'} exponential smoothing",
            periods=periods,
            parameters=pd.Series(estimates | {"sd": sd}),
            fitted=pd.Series(fitted, periods.index[1:]),
            residuals=pd.Series(errors, periods.index[1:]),
            aic=np.nan,
            project=LevelAndSlope(level, slope, slope_error, sd, alpha, beta),
            degrees_of_freedom=freedom if self.distribution == "t" else np.inf,
        )

    def _check(self, k: Array, periods: Periods) -> None:
        finite_values(k, 4 if self.trend else 3, "Exponential smoothing")
        if (np.diff(periods.steps) != 1).any():
            raise DataError(
                f"Exponential smoothing needs unbroken periods, but these are {periods}. "
                "RandomWalk and Arima allow for gaps."
            )


def _smooth(k: Array, first_slope: float, alpha: Any, beta: Any) -> tuple[Array, Any, Any]:
    """The predictions of all values but the first, and the last level and slope.

    The weights may be arrays of one shape, to try many pairs at once.
    """
    level = np.full(np.shape(alpha), k[0])
    slope = np.full(np.shape(alpha), first_slope)
    predictions = []
    for value in k[1:]:
        prediction = level + slope
        error = value - prediction
        level = prediction + alpha * error
        slope = slope + alpha * beta * error
        predictions.append(prediction)
    return np.stack(predictions, axis=-1), level, slope


def _least_squares_weights(
    k: Array, first_slope: float, given: list[float | None]
) -> tuple[float, float]:
    """Alpha and beta: as given, or where None, those with the least sum of squared errors."""

    def squares(weights: Any) -> Any:
        predictions, _, _ = _smooth(k, first_slope, *weights)
        return np.sum((k[1:] - predictions) ** 2, axis=-1)

    axes = [GRID if weight is None else np.array([float(weight)]) for weight in given]
    pairs = np.stack(np.meshgrid(*axes, indexing="ij"))
    on_grid = squares(pairs)
    is_dip = on_grid == scipy.ndimage.minimum_filter(on_grid, size=3, mode="nearest")
    # Deepest first, and each depth once: at alpha = 0, beta has no effect, so that edge is one dip.
    _, distinct = np.unique(on_grid[is_dip], return_index=True)
    starts = pairs[:, is_dip].T[distinct[:MOST_DIPS]]
    best, least = starts[0], on_grid.min()
    if None in given and least > 0:
        searches = [
            scipy.optimize.minimize(
                lambda weights: squares(weights) / least,  # so that tolerances suit any index
                start,
                bounds=[(axis[0], axis[-1]) for axis in axes],
                method="L-BFGS-B",
                jac="3-point",
                options={"ftol": 1e-14, "gtol": 1e-9},
            )
            for start in starts
        ]
        best = min(searches, key=lambda search: search.fun).x
    return float(best[0]), float(best[1])
