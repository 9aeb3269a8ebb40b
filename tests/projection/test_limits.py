"""Limits on size, the memory of a simulation, and results that pickle."""

import pickle
import tracemalloc
from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support import simulated

import mortlib as ml

DATA = simulated(range(60, 100))
FIT = ml.LeeCarter().fit(DATA)


def peak_bytes(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    "call",
    [
        lambda: FIT.forecast(10**9),
        lambda: FIT.forecast(100_000),
        lambda: ml.auto_forecast(DATA, 10**9),
        lambda: ml.no_change(DATA, 10**9),
        lambda: ml.RandomWalk().fit(FIT.kt).interval(10**9),
        lambda: FIT.forecast(50).simulate(1_000_000),
        lambda: FIT.forecast(50).simulate(np.int64(2**62)),
        lambda: FIT.bootstrap(10**9),
    ],
)
def test_past_a_limit_the_refusal_allocates_nothing(call):
    def refused():
        with pytest.raises(ml.DataError, match=r"limit\w* (is|to) [\d,]+"):
            call()

    assert peak_bytes(refused) < 20e6


def test_a_simulation_needs_little_more_memory_than_its_result():
    forecast, result = FIT.forecast(50), 8 * 40 * 50 * 10_000
    assert peak_bytes(lambda: np.asarray(forecast.simulate(10_000))) < 1.25 * result


FORECASTS = {
    "Lee–Carter": lambda: FIT.forecast(3),
    "ARIMA": lambda: FIT.forecast(3, ml.Arima((0, 1, 1))),
    "Holt": lambda: FIT.forecast(3, ml.ExponentialSmoothing(trend=True)),
    "BMS": lambda: ml.BoothMaindonaldSmith().fit(DATA).forecast(3),
    "cohort": lambda: ml.AgePeriodCohort(4).fit(DATA).forecast(3),
    "bootstrap": lambda: FIT.bootstrap(3, seed=0).forecast(3),
    "auto": lambda: ml.auto_forecast(DATA, 3),
    "no change": lambda: ml.no_change(DATA, 3),
}


@pytest.mark.parametrize("name", FORECASTS)
def test_a_forecast_pickles_with_its_fit_and_its_randomness(name):
    forecast = FORECASTS[name]()
    copy = pickle.loads(pickle.dumps(forecast))
    assert repr(copy) == repr(forecast)
    assert_array_equal(copy.simulate(2, seed=1), forecast.simulate(2, seed=1))


def test_other_results_pickle():
    results = [DATA, FIT, FIT.bootstrap(2), DATA.life_table(2000), FIT.forecast(2).simulate(2)]
    for result in results:
        assert repr(pickle.loads(pickle.dumps(result))) == repr(result)


@pytest.mark.parametrize("seed", [-1, 1.5, "one"])
@pytest.mark.parametrize(
    "call",
    [
        lambda seed: FIT.forecast(5).simulate(3, seed),
        lambda seed: FIT.bootstrap(3, seed),
        lambda seed: ml.BayesianLeeCarter(seed=seed).fit(DATA),
    ],
)
def test_a_bad_seed_is_named(call, seed):
    with pytest.raises(ml.DataError, match=f"seed must be .* not {seed!r}"):
        call(seed)


def test_two_periods_give_no_interval_or_paths_even_after_a_bootstrap():
    fit = ml.PoissonLeeCarter().fit(DATA.select(years=(2018, 2019)))
    for forecast in (fit.forecast(3), fit.bootstrap(3, seed=0).forecast(3)):
        for call in (forecast.interval, forecast.kt_interval, partial(forecast.simulate, 2)):
            with pytest.raises(ml.DataError, match="needs more periods"):
                call()
