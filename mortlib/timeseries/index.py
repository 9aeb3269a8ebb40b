"""What every index model takes and returns."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from mortlib.ages import Array, Periods
from mortlib.errors import DataError, check_whole, listing, tails, warn
from mortlib.markup import Summarised

DISTRIBUTIONS = ["t", "normal"]
ROUNDING = 1e-10  # noise below this share of an index is only rounding


def finite_values(series: pd.Series, least: int, purpose: str) -> Array:
    """The values of a series, which must all be numbers, and ``least`` or more of them."""
    series = pd.Series(series)
    values = pd.to_numeric(series, errors="coerce").to_numpy(float, na_value=np.nan)
    missing = ~np.isfinite(values)
    if missing.any():
        raise DataError(f"The series has no number at {listing(series.index[missing])}.")
    if len(values) < least:
        raise DataError(f"{purpose} needs {least} or more periods, but there are {len(values)}.")
    return values


def shock_loadings(drift_error: Array, impulse: Array) -> Array:
    """Column 0 is the effect of the drift's error; column j that of the shock in step j.

    ``impulse`` holds the effect of one shock in its own period, in the next, and so on.
    """
    future_shocks = np.tril(scipy.linalg.toeplitz(impulse))
    return np.column_stack([drift_error, future_shocks])


def matrix_root(covariance: Array) -> Array:
    """The symmetric square root. Unlike a Cholesky factor it exists for singular matrices."""
    values, vectors = np.linalg.eigh(covariance)
    return (vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T


@dataclass(frozen=True)
class LevelAndSlope:
    """The forecast from a last level and slope. With α = 1 and β = 0 it is a random walk's."""

    level: float
    slope: float
    slope_error: float
    sd: float
    alpha: float = 1
    beta: float = 0

    def __call__(self, horizon: int) -> tuple[Array, Array]:
        h = np.arange(1, horizon + 1)
        # A shock counts in full in its own period. After that it acts through the level and slope.
        later = self.alpha + self.alpha * self.beta * h[:-1]
        impulse = self.sd * np.append(1, later)
        return self.level + h * self.slope, shock_loadings(h * self.slope_error, impulse)


def require_variance(spread: Array) -> None:
    """Refuse variances, or errors drawn with them, that a series was too short to give."""
    if np.isnan(spread).any():
        raise DataError("An interval needs more periods: these are too few to give a variance.")


def normal_bounds(
    centre: Array | float, variance: Array, level: float, degrees_of_freedom: float = np.inf
) -> tuple[Array, Array]:
    """A central interval for normal errors: by Student's t, if their variance is an estimate."""
    require_variance(variance)
    _, upper_tail = tails(level)
    if np.isinf(degrees_of_freedom):
        quantile = scipy.special.ndtri(upper_tail)
    else:
        quantile = scipy.special.stdtrit(degrees_of_freedom, upper_tail)
    margin = quantile * np.sqrt(variance)
    return centre - margin, centre + margin


@dataclass(frozen=True, eq=False, repr=False)
class IndexFit(Summarised):
    """A time-series model fitted to an index.

    Attributes
    ----------
    parameters : pandas.Series
        The estimates, with ``sd`` for the standard deviation of a shock.
    fitted : pandas.Series
        One-step predictions of the past.
    residuals : pandas.Series
        Their errors.
    aic : float
        Akaike's criterion; NaN for exponential smoothing.
    project : callable
        ``project(horizon)`` gives the central forecast, and its error as loadings on independent
        standard normal shocks, with a row for each period. Column 0 is the error of the drift,
        and columns 1 to ``horizon`` are the shocks to come. Any further columns are what is not
        known about the model's state in the last period.
    degrees_of_freedom : float
        Those of Student's t in the intervals. Infinite for normal intervals.
    caution : str
        A reason to distrust this fit's intervals, if there is one. ``interval`` warns of it.
    """

    description: str
    periods: Periods
    parameters: pd.Series
    fitted: pd.Series
    residuals: pd.Series
    aic: float
    project: Callable[[int], tuple[Array, Array]]
    degrees_of_freedom: float = np.inf
    caution: str = ""
    standard_errors: Callable[[], Array] | None = None

    @property
    def mae(self) -> float:
        """The mean absolute error of the one-step predictions."""
        return float(self.residuals.abs().mean())

    @property
    def aicc(self) -> float:
        """AIC + 2p(p + 1) / (n − p − 1), which corrects it for n errors and p parameters."""
        n, p = len(self.residuals), np.count_nonzero(self.parameters)  # a drift fixed at 0 is none
        return self.aic + 2 * p * (p + 1) / (n - p - 1) if n > p + 1 else np.inf

    def coefficients(self) -> pd.DataFrame:
        """Each coefficient's estimate, standard error, z and p-value, as a thesis reports them.

        The errors come from the curvature of the likelihood, as those of R's ``Arima`` do. They
        mean little for an estimate at the end of its range, such as a moving average of −1.
        """
        if self.standard_errors is None:
            raise DataError(f"{self.description} has no standard errors. Fit an Arima model.")
        estimates, errors = self.parameters.drop("sd"), self.standard_errors()
        z = estimates / errors
        columns = {"estimate": estimates, "standard error": errors, "z": z}
        return pd.DataFrame(columns | {"p-value": 2 * scipy.special.ndtr(-z.abs())})

    def ljung_box(self, lags: int | None = None) -> pd.Series:
        r"""The Ljung–Box test: statistic, lags, degrees of freedom and p_value.

        :math:`Q = n (n + 2) \sum_j r_j^2 / (n - j)`, over the residuals' autocorrelations up to
        ``lags``. A small p-value says that the model has left a pattern in them. Each AR or MA
        coefficient costs a degree of freedom. The default ``lags`` is that of R's
        ``checkresiduals``: a fifth of the series up to 10, but with 3 degrees of freedom or more.
        """
        from statsmodels.stats.diagnostic import acorr_ljungbox

        n = len(self.residuals)
        used = int(self.parameters.index.str.fullmatch(r"(ar|ma)\d+").sum())
        if lags is None:
            lags = min(max(min(10, round(len(self.periods) / 5)), used + 3), n - 1)
        check_whole("lags", lags, used + 1)
        if lags >= n:
            raise DataError(f"{n} residuals allow at most {n - 1} lags, not {lags}.")
        statistic, p_value = acorr_ljungbox(self.residuals, [lags], model_df=used).iloc[0]
        test = {"statistic": statistic, "lags": lags, "degrees of freedom": lags - used}
        return pd.Series(test | {"p_value": p_value}, dtype=object)

    def forecast(self, horizon: int) -> pd.Series:
        """The central forecast for the next ``horizon`` periods."""
        years = self.periods.ahead(horizon).index
        centre, _ = self.project(horizon)
        return pd.Series(centre, years, name="kt")

    def standard_error(self, horizon: int) -> pd.Series:
        """The standard error of the forecast for each of the next ``horizon`` periods."""
        years = self.periods.ahead(horizon).index
        _, loadings = self.project(horizon)
        return pd.Series(np.linalg.norm(loadings, axis=1), years, name="standard error")

    def interval(self, horizon: int, level: float = 0.95) -> tuple[pd.Series, pd.Series]:
        """The lower and upper bounds of the forecast."""
        centre = self.forecast(horizon)
        variance = self.standard_error(horizon).to_numpy() ** 2
        lower, upper = normal_bounds(centre.to_numpy(), variance, level, self.degrees_of_freedom)
        if self.caution:
            warn(self.caution)
        return pd.Series(lower, centre.index), pd.Series(upper, centre.index)

    def summary(self) -> pd.Series:
        """The model, its estimates, and how well it fits."""
        facts = {"Model": self.description, "Years": str(self.periods), **self.parameters}
        facts["Mean absolute error"] = self.mae
        if not np.isnan(self.aic):
            facts["AIC"] = self.aic
        if np.isinf(self.degrees_of_freedom):
            facts["Intervals"] = "normal"
        else:
            facts["Intervals"] = f"Student's t, degrees of freedom {self.degrees_of_freedom:g}"
        if self.caution:
            facts["Caution"] = self.caution
        return pd.Series(facts, dtype=object)

    def __repr__(self) -> str:
        # One line, so that it reads well in a list and in a forecast's summary.
        estimates = ", ".join(f"{name} = {value:.4g}" for name, value in self.parameters.items())
        return f"{self.description}: {estimates}"


class IndexModel(ABC):
    """A specification that ``fit.forecast(index=...)`` accepts."""

    def fit(self, series: pd.Series, period: int | None = None) -> IndexFit:
        """Fit to a Series by year. Years may be left out; ``period`` is the length of one step."""
        if np.ndim(series) > 1:
            raise DataError("An index model fits one series at a time: choose one column.")
        series = pd.Series(series)
        periods, order = Periods.parse(series.index, period)
        values = finite_values(series.iloc[order], 2, "A forecast")
        return self._fit(values, periods)

    @abstractmethod
    def _fit(self, values: Array, periods: Periods) -> IndexFit: ...
