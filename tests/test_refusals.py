"""Each bad argument is refused with its cause, and with its place or its remedy."""

import numpy as np
import pandas as pd
import pytest
from support import simulated

import mortlib as ml

from_counts, from_rates = ml.MortalityData.from_counts, ml.MortalityData.from_rates
DATA = simulated(range(60, 90))
YEAR = DATA.periods.starts[-1]
FIT, TABLE = ml.LeeCarter().fit(DATA), DATA.life_table(YEAR, close="kannisto")
DEATHS, EXPOSURES, Q = DATA.deaths[YEAR], DATA.exposures[YEAR], DATA.probabilities[YEAR]
ONES = DATA.rates * 0 + 1


def labelled(ages=("0", "1"), years=(2000,)):
    return from_rates(pd.DataFrame(0.01, list(ages), list(years)))


def zeroed(table, age=slice(None), year=slice(None)):
    table = table.copy()
    table.loc[age, year] = 0
    return table


NUMBERS = {
    "level": lambda value: FIT.forecast(1).interval(value),
    "interest": lambda value: TABLE.annuity_due(65, value),
    "years": lambda value: TABLE.survival(65, value),
    "smoothing": lambda value: ml.graduate(DEATHS, EXPOSURES, value),
    "parameters": lambda value: ml.graduation_tests(DEATHS, EXPOSURES, DEATHS / EXPOSURES, value),
    "alpha": lambda value: ml.ExponentialSmoothing(alpha=value),
    "long_run": lambda value: ml.auto_forecast(DATA, 1, value),
    "open_rate": lambda value: ml.LifeTable.from_probabilities(Q, open_rate=value),
    "rate_unit": lambda value: ml.read(DATA.to_frame()[["year", "age", "mx"]], rate_unit=value),
}


@pytest.mark.parametrize("name", NUMBERS)
@pytest.mark.parametrize("value", [-2, np.nan, np.inf, "0.05", True])
def test_a_number_out_of_range_is_named_with_its_value(name, value):
    with pytest.raises(ml.DataError, match=f"{name} must be .*, not {value!r}"):
        NUMBERS[name](value)


def test_the_ends_of_a_range_count_only_where_they_have_a_meaning():
    for name in ["years", "smoothing", "parameters", "alpha", "long_run"]:
        NUMBERS[name](np.int64(0))
    for name, value in [("level", 0), ("level", 1), ("interest", -1), ("rate_unit", 0)]:
        with pytest.raises(ml.DataError, match=name):
            NUMBERS[name](value)


REFUSALS = {
    # Labels and selections.
    "'young'.*like 0, 1-4": lambda: labelled(["young", "1"]),
    "'9-5'.*like": lambda: labelled(["0-4", "9-5"]),
    r"5\+ overlaps age 10": lambda: labelled(["5+", "10"]),
    "0–7 overlap 5": lambda: labelled(["0-7", "5-9"]),
    "2000–2007 overlap 2005": lambda: labelled(years=["2000-2007", "2005-2009"]),
    "DataFrame.*not Series": lambda: from_rates(DEATHS),
    "pair.*not 60": lambda: DATA.select(ages=60),
    "no years": lambda: DATA.select(years=(YEAR, YEAR), exclude=YEAR),
    "first age, 60": lambda: DATA.regroup([65, 70]),
    "no survivors": lambda: ml.MortalityData.from_survivors(0 * ONES),
    # Life tables and laws.
    "Series by age, not list": lambda: ml.LifeTable.from_rates([0.1, 0.2]),
    "Every rate is zero": lambda: ml.LifeTable.from_rates(0 * DEATHS),
    "path or a DataFrame, not a NoneType": lambda: ml.read(None),
    "pair of numbers.*'60'": lambda: DATA.select(ages=("60", "70")),
    "never rise.*age 61": lambda: ml.LifeTable.from_survivors(pd.Series({60: 5, 61: 6})),
    "year= or cohort=": lambda: DATA.life_table(),
    "born in 2100.*rates cover": lambda: DATA.life_table(cohort=2100),
    "B must be.*not -1": lambda: ml.Gompertz(-1, 1.1),
    "both deaths= and exposures=": lambda: ml.Gompertz.fit(deaths=DEATHS),
    "deaths at 2 or more": lambda: ml.Gompertz.fit(deaths=0 * DEATHS, exposures=EXPOSURES),
    "3 or more ages.* 2": lambda: ml.Makeham.fit(Q.iloc[:2]),
    "single ages.*ungroup": lambda: ml.Gompertz.fit(Q.iloc[::5]),
    "classes.*not 'gompertz'": lambda: ml.extend(Q, "gompertz"),
    "positive B and c": lambda: ml.Gompertz.search(Q, [0], [1.1]),
    # Graduation.
    "no deaths at any age": lambda: ml.graduate(0 * DEATHS, EXPOSURES),
    "2 with weight, but 1 of 4": lambda: ml.whittaker_henderson(Q.iloc[:4], [1, 0, 0, 0], 1),
    "no smoothing.*age 62": lambda: ml.graduate(DEATHS.mask(Q.index == 62, 0), EXPOSURES, 0),
    # Models and their forecasts.
    "rates only.*Give exposures": lambda: ml.PoissonLeeCarter().fit(from_rates(DATA.rates)),
    r"shape \(2, 2\)": lambda: ml.LeeCarter().fit(DATA, np.ones((2, 2))),
    "No cell has.*weight": lambda: ml.LeeCarter().fit(DATA, 0 * ONES),
    "weight at age 62.*Select": lambda: ml.LeeCarter().fit(DATA, zeroed(ONES, age=62)),
    "one term": lambda: ml.LeeCarter(terms=2, method="sums"),
    "no weights": lambda: ml.LeeCarter(method="sums").fit(DATA, zeroed(ONES, 62, YEAR)),
    f"no deaths in {YEAR}.*exclude": lambda: ml.PoissonLeeCarter().fit(
        from_counts(zeroed(DATA.deaths, year=YEAR) / 1e4, DATA.exposures / 1e4)
    ),
    "age_df=40 needs 41 ages": lambda: ml.SplineAgePeriodCohort(age_df=40).fit(DATA),
    "0 or 1": lambda: ml.BayesianLeeCarter().fit(DATA, 2 * ONES),
    r"RandomWalk\(\)": lambda: FIT.forecast(5, "arima"),
    "age 62 in.*jump_off='fitted'": lambda: (
        ml.PoissonLeeCarter()
        .fit(from_counts(zeroed(DATA.deaths, 62, YEAR), DATA.exposures))
        .forecast(5, jump_off="observed")
    ),
    r"order.*not \(1, 1\)": lambda: ml.Arima((1, 1)),
    "trend=True": lambda: ml.ExponentialSmoothing(beta=0.5),
    f"no number at {YEAR}": lambda: ml.RandomWalk().fit(FIT.kt.mask(FIT.kt.index == YEAR)),
    "4 or more periods.* 3": lambda: ml.ExponentialSmoothing(trend=True).fit(FIT.kt.iloc[:3]),
    "constant": lambda: ml.autocorrelations(0 * FIT.kt),
    "needs MortalityData.*not a DataFrame": lambda: ml.auto_forecast(DATA.rates, 5),
    f"5 or more periods.*{YEAR}": lambda: ml.auto_forecast(DATA.select(years=(YEAR - 2, None)), 5),
    # Backtests and measures.
    "MortalityData first": lambda: ml.backtest(ml.LeeCarter(), DATA),
    r"list of years.*\[2010\]": lambda: ml.backtest(DATA, ml.LeeCarter(), origins=2010),
    "same name.*dict": lambda: ml.backtest(DATA, [ml.no_change, ml.no_change]),
    "no models": lambda: ml.backtest(DATA, []),
    "column c is constant": lambda: ml.vif(pd.DataFrame({"k": FIT.kt, "c": 1})),
}


@pytest.mark.parametrize("words", REFUSALS)
def test_a_refusal_names_its_cause(words):
    with pytest.raises(ml.DataError, match=words):
        REFUSALS[words]()
