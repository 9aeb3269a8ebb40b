"""ARIMA models by maximum likelihood, with the order given or chosen by AIC.

statsmodels' Kalman filter gives the likelihood, and the forecast starts from its last state.
"""

import warnings
from dataclasses import dataclass
from functools import partial
from itertools import product
from math import factorial
from typing import Any

import numpy as np
import pandas as pd

from mortlib.ages import Array, Periods
from mortlib.errors import ConvergenceWarning, DataError, check_choice, check_whole, warn
from mortlib.timeseries.index import (
    DISTRIBUTIONS,
    ROUNDING,
    IndexFit,
    IndexModel,
    finite_values,
    matrix_root,
    shock_loadings,
)

Order = tuple[int, int, int]

MOST_ITERATIONS = 500
NUDGE = 1e-5  # the step of a numerical derivative
LEAST_CURVATURE = 1e-4  # flatter than this, the maximum lies on a boundary
MOST_NEWTON_STEPS = 8
LONGEST_NEWTON_STEP = 0.1
TOLERANCE = 1e-9

NEARLY_CANCELLED = 0.02  # the share of a shock that lasts, below which intervals get a caution
HIGHEST_ORDER = 2  # of p and of q, when AIC chooses them
PERIODS_PER_COEFFICIENT = 4  # AIC is not offered a model that has fewer
SPARE_PERIODS = 2  # beyond the differences and coefficients, to measure the shocks


class Projection:
    """The forecast of an ARIMA model, held as plain arrays so that it pickles.

    The series at time t is ``origin + scale * (trend * t**power + design @ state)``, and each
    period the state is multiplied by ``transition`` and takes a new shock.
    """

    def __init__(self, result: Any, origin: float, scale: float, doubts_drift: bool) -> None:
        model, system = result.model, result.filter_results
        estimates = result.params  # the trend comes first, if there is one, and the variance last
        self.origin, self.scale = origin, scale
        self.trend = estimates[0] if model.k_trend else 0.0
        self.power, self.last_time = model.order[1], model.nobs
        self.design = system.design[0, :, 0].copy()
        self.transition = system.transition[:, :, 0].copy()
        self.state = result.filtered_state[:, -1].copy()

        # What one standard error of each source of doubt does to the trend or the state.
        shift = np.zeros_like(estimates)
        if doubts_drift:
            # The likelihood is quadratic in the trend, so one second difference gives its error.
            shift[0] = 1
            sides = model.loglike(estimates + shift) + model.loglike(estimates - shift)
            shift[0] = 1 / np.sqrt(2 * result.llf - sides)
        shifted = model.filter(estimates + shift, cov_type="none")
        self.trend_error = shift[0]
        self.state_error_from_trend = shifted.filtered_state[:, -1] - self.state
        self.state_errors = matrix_root(result.filtered_state_cov[:, :, -1])
        self.shock = np.sqrt(estimates[-1]) * system.selection[:, 0, 0]

    def ahead(self, horizon: int, widening: float) -> tuple[Array, Array]:
        """The central forecast, and its error's loadings times ``widening``."""
        readings = [self.design]  # row h reads the series off the state of h periods before
        for _ in range(horizon):
            readings.append(readings[-1] @ self.transition)
        ahead = np.array(readings[1:])
        time = (self.last_time + np.arange(1.0, horizon + 1)) ** self.power

        centre = self.trend * time + ahead @ self.state
        drift_error = self.trend_error * time + ahead @ self.state_error_from_trend
        impulse = np.array(readings[:-1]) @ self.shock
        loadings = np.hstack([shock_loadings(drift_error, impulse), ahead @ self.state_errors])
        return self.origin + self.scale * centre, widening * self.scale * loadings


@dataclass(frozen=True)
class Arima(IndexModel):
    r"""ARIMA(p, d, q), fitted by statsmodels. Years that are left out count as missing values.

    The series, differenced d times, is :math:`y_t`. With drift :math:`\mu` and shocks :math:`w_t`,

    .. math::

        y_t - \mu = \sum_{i=1}^p \phi_i (y_{t-i} - \mu) + w_t + \sum_{j=1}^q \theta_j w_{t-j}.

    The estimates, ``sd`` among them, maximise the likelihood, as those of R's ``arima`` do.

    Intervals include the uncertainty of the drift and of the last state, which matters after a
    gap. They leave out that of :math:`\phi`, :math:`\theta` and the order. In simulations from
    ARIMA(0,1,1) with :math:`\theta = -0.5`, a 95% interval covers about 94% one period ahead. Ten
    periods ahead it covers about 90% from 55 periods, and 79 to 85% from 13 to 30
    (``scripts/index_coverage.py``). The index is taken as observed without error.

    Parameters
    ----------
    order : tuple of int, optional
        (p, d, q). None takes d = 1 and the p and q, up to 2 each, with the least AIC.
    drift : bool
        Whether the series, differenced d times, has a mean.
    distribution : {"t", "normal"}
        With "t", intervals allow for the size of the shocks being an estimate: they use Student's
        t, and divide the sum of squares by its degrees of freedom. With "normal" they take ``sd``
        as known, as statsmodels does.
    drift_uncertainty : bool
        False takes the drift as known, as statsmodels and R do.

    Examples
    --------
    >>> import pandas as pd
    >>> k = pd.Series([9.0, 7.0, 6.5, 4.0, 3.5, 1.0, 0.0], index=range(2015, 2022))
    >>> round(float(Arima((0, 1, 0)).fit(k).parameters["drift"]), 4)
    -1.5
    """

    order: Order | None = None
    drift: bool = True
    distribution: str = "t"
    drift_uncertainty: bool = True

    def __post_init__(self) -> None:
        check_choice("distribution", self.distribution, DISTRIBUTIONS)
        if self.order is not None:
            if not isinstance(self.order, tuple | list) or len(self.order) != 3:
                raise DataError(f"order must be (p, d, q), like (0, 1, 1), not {self.order!r}.")
            for part in self.order:
                check_whole("Each part of order", part, 0)
            object.__setattr__(self, "order", tuple(self.order))

    def _fit(self, k: Array, periods: Periods) -> IndexFit:
        orders = [self.order] if self.order else _candidate_orders(len(k))
        self._check(k, periods, orders[0])
        fits, converged = {}, {}
        for order in orders:
            fits[order], converged[order] = self._fit_order(k, periods, order)
        settled = [order for order in orders if converged[order]]
        best = min(settled or orders, key=lambda order: fits[order].aic)
        if not settled:
            message = f"{self._name(best)} did not converge. Try a lower order, or RandomWalk()."
            warn(message, ConvergenceWarning)
        return fits[best]

    def _fit_order(self, k: Array, periods: Periods, order: Order) -> tuple[IndexFit, bool]:
        """Maximise the likelihood of one order, and say whether that converged."""
        p, d, q = order
        steps = periods.steps.astype(int)
        # On a unit scale the optimiser's tolerances, and the diffuse start, suit any index.
        origin = k[0] if d > 0 else 0.0
        scale = noise_scale(k, steps, d, self.drift)
        scaled = np.full(steps[-1] + 1, np.nan)
        scaled[steps] = (k - origin) / scale
        model = _model(scaled, order, self.drift)

        best, converged = _maximise(model)
        result = model.filter(best, cov_type="none")
        projection = Projection(result, origin, scale, self.drift and self.drift_uncertainty)
        ar = result.arparams if p else np.empty(0)
        ma = result.maparams if q else np.empty(0)
        estimates = {"drift": factorial(d) * scale * projection.trend} if self.drift else {}
        estimates |= {f"ar{lag}": phi for lag, phi in enumerate(ar, start=1)}
        estimates |= {f"ma{lag}": theta for lag, theta in enumerate(ma, start=1)}

        freedom, widening = np.inf, 1.0
        if self.distribution == "t":
            freedom = len(k) - d - len(estimates)
            widening = np.sqrt((len(k) - d) / freedom)

        fitted = pd.Series(origin + scale * result.fittedvalues[steps[d:]], periods.index[d:])
        deviance = -2 * result.llf + 2 * (len(k) - d) * np.log(scale)
        fit = IndexFit(
            description=self._name(order) + ("" if self.order else ", chosen by AIC"),
            periods=periods,
            parameters=pd.Series(estimates | {"sd": scale * np.sqrt(best[-1])}),
            fitted=fitted,
            residuals=k[d:] - fitted,
            aic=float(deviance + 2 * len(best)),
            project=partial(projection.ahead, widening=widening),
            degrees_of_freedom=freedom,
            caution=_caution(d, ma),
            standard_errors=partial(_standard_errors, scaled, order, self.drift, best, scale),
        )
        return fit, converged

    def _name(self, order: Order) -> str:
        p, d, q = order
        return f"ARIMA({p},{d},{q}) {'with' if self.drift else 'without'} drift"

    def _check(self, k: Array, periods: Periods, order: Order) -> None:
        if (periods.steps % 1).any():
            raise DataError(f"ARIMA needs periods of equal length: select whole ones of {periods}.")
        p, d, q = order
        coefficients = p + q + 1 if self.drift else p + q
        finite_values(k, d + coefficients + SPARE_PERIODS, self._name(order))
        if noise_scale(k, periods.steps, d, self.drift) <= ROUNDING * np.abs(k).max():
            raise DataError(
                f"The index has no noise for {self._name(order)} to fit. Use RandomWalk()."
            )


def noise_scale(k: Array, steps: Array, d: int, drift: bool) -> float:
    """The rough size of a shock: that of the series' changes of order d, allowing for gaps."""
    changes = k
    for lag in range(1, d + 1):
        spans = (steps[lag:] - steps[:-lag]) / lag
        changes = np.diff(changes) / spans
    return float(changes.std() if drift else np.sqrt(np.mean(changes**2)))


def _model(scaled: Array, order: Order, drift: bool) -> Any:
    from statsmodels.tsa.arima.model import ARIMA

    _, d, _ = order
    model = ARIMA(scaled, order=order, trend=[0] * d + [1] if drift else "n")
    # The first d values that were seen only start the differences, wherever the gaps fall.
    model.loglikelihood_burn = int(np.flatnonzero(~np.isnan(scaled))[d])
    return model


def _standard_errors(
    scaled: Array, order: Order, drift: bool, estimates: Array, scale: float
) -> Array:
    """Those of the coefficients, from the curvature of the likelihood, as R's are."""
    result = _model(scaled, order, drift).filter(estimates, cov_type="approx")
    variances = np.diag(result.cov_params())[:-1]  # the last is that of the variance
    errors = np.sqrt(np.where(variances > 0, variances, np.nan))
    if drift:
        errors[0] *= factorial(order[1]) * scale
    return errors


def _maximise(model: Any) -> tuple[Array, bool]:
    """The estimates, and whether they converged."""
    with warnings.catch_warnings(action="ignore"):  # of starting values, and of convergence
        # A climb that ends on a boundary may be on the wrong one, so start again from no memory.
        no_memory = np.zeros(len(model.param_names))
        no_memory[-1] = 1
        climbs = []
        for start in [model.start_params, no_memory]:
            climb = model.fit(start, method_kwargs={"maxiter": MOST_ITERATIONS}, cov_type="none")
            if climb.params[-1] < TOLERANCE:
                # A step can land on a variance of zero, where statsmodels reports a false peak.
                simplex = {"method": "nm", "maxiter": MOST_ITERATIONS}
                climb = model.fit(start, method_kwargs=simplex, cov_type="none")
            climbs.append(climb)
            best = max(climbs, key=lambda each: each.llf)
            polished = _polish(model, best.params)
            if polished is not None:
                return polished, True
    return best.params, bool(best.mle_retvals["converged"])


def _polish(model: Any, estimates: Array) -> Array | None:
    """Newton steps on the score. The optimiser alone stops where digits vary by processor."""
    free = model.untransform_params(estimates)

    def score(at: Array) -> Array:
        return np.asarray(model.score(at, transformed=False))

    gradient = score(free)
    nudges = NUDGE * np.eye(len(free))
    curvature = np.array([(gradient - score(free + nudge)) / NUDGE for nudge in nudges])
    if not np.isfinite(curvature).all() or np.linalg.eigvalsh(curvature).min() < LEAST_CURVATURE:
        return None  # on a boundary, such as a moving average of −1
    for _ in range(MOST_NEWTON_STEPS):
        step = np.linalg.solve(curvature, score(free))
        if np.abs(step).max() > LONGEST_NEWTON_STEP:
            return None
        free = free + step
        if np.abs(step).max() < TOLERANCE:
            return model.transform_params(free)
    return None


def _caution(d: int, ma: Array) -> str:
    """Short series often put the moving average at −1 by chance, and intervals then mislead."""
    if d == 0 or 1 + ma.sum() > NEARLY_CANCELLED:
        return ""
    return (
        "The moving average cancels a difference, so the model takes shocks to have no lasting "
        "effect, and its long-range intervals may be much too narrow. Compare with RandomWalk(), "
        "or a lower order."
    )


def _candidate_orders(n_periods: int) -> list[Order]:
    """The random walk, and every larger model that the series is long enough for."""
    orders = [(0, 1, 0)]
    for p, q in product(range(HIGHEST_ORDER + 1), repeat=2):
        if p + q > 0 and n_periods >= PERIODS_PER_COEFFICIENT * (p + q + 1):
            orders.append((p, 1, q))
    return orders
