"""Ordinary calls around the contracts: each gives the right value, or says what to do."""

import copy
import pickle
import warnings
from contextlib import suppress
from functools import partial

import numpy as np
import pandas as pd
import pytest
import scipy
from pytest import approx
from support import ABRIDGED, hmd, outside

import mortlib as ml

MEN, TMI = ml.datasets.indonesia("male"), ml.datasets.tmi4()["male"]
SWEDEN = ml.datasets.sweden("male")
DEATHS, EXPOSURES = SWEDEN.deaths[2019], SWEDEN.exposures[2019]
TABLE = ml.LifeTable.from_probabilities(TMI)
AT_65 = [lambda table: table.expectancy(65), lambda table: table.annuity_due(65, 0.05)]


def test_a_very_wide_last_group_is_as_good_as_open():
    table = MEN.regroup([0, 1, *range(5, 75, 5)]).life_table(2019, close="kannisto")
    assert table.annuity_due(65, 0.05) == approx(9.37, abs=0.02)
    assert table.reserve(50, 20, 0.05) == approx(0.426, abs=0.002)


def test_a_series_of_ages_keeps_its_own_index():
    policies = pd.DataFrame({"age": [2, 0, 2, 40], "held": [1, 5, 9, 3], "sum": [1, 2, 3, 4]})
    each = [row.sum * TABLE.insurance(row.age, 0.05) for row in policies.itertuples()]
    assert list(policies["sum"] * TABLE.insurance(policies["age"], 0.05)) == approx(each)
    each = [TABLE.reserve(row.age, row.held, 0.05) for row in policies.itertuples()]
    assert list(TABLE.reserve(policies["age"], policies["held"], 0.05)) == approx(each)
    assert TABLE.survival(policies["age"], [1, 2]).loc[3, 2] == TABLE.survival(40, 2)
    assert list(TABLE.insurance([2, 40], 0.05).index) == [2, 40]
    paths = ml.LeeCarter().fit(MEN).forecast(2).simulate(3, seed=0)
    assert paths.insurance(policies["age"], 0.05, year=2023).columns.equals(policies.index)


def test_the_age_basis_travels_with_a_table():
    smooth = ml.graduate(DEATHS, EXPOSURES).rates
    assert ml.LifeTable.from_rates(smooth).expectancy(65) == approx(19.51, abs=0.01)
    assert ml.LifeTable.from_rates(smooth, age_basis="last").expectancy(65) == approx(
        19.94, abs=0.01
    )
    law = pickle.loads(pickle.dumps(copy.copy(ml.Makeham.fit(deaths=DEATHS, exposures=EXPOSURES))))
    by_law = ml.LifeTable.from_probabilities(law.probabilities(range(50, 120)))
    assert by_law.expectancy(65) == approx(19.51, abs=0.1)
    tests = ml.graduation_tests(DEATHS, EXPOSURES, SWEDEN.probabilities[2019], measure="qx")
    assert tests.loc["actual/expected", "statistic"] == approx(1, abs=0.005)
    # A table made from these very deaths fits them too well, which one test sees.
    assert tests["p_value"].drop("standardised deviations").min() > 0.4


@pytest.mark.parametrize("sex", ["male", "female"])
@pytest.mark.parametrize(
    ("slip", "cause"),
    [
        (lambda q: 100 * q.loc[20:55], "per 100"),
        (lambda q: 1 - q.loc[:110], "fall with age.*1 − q"),
        (lambda q: q.loc[20:].reset_index(drop=True), "too high.*other ages"),
    ],
)
def test_a_life_table_is_checked_as_data_are(slip, cause, sex):
    q = slip(ml.datasets.tmi4()[sex])
    with pytest.warns(ml.DataWarning, match=cause):
        ml.LifeTable.from_probabilities(q)
    with pytest.warns(ml.DataWarning, match=cause):
        ml.MortalityData.from_probabilities(q.to_frame(2019))


def test_a_graduation_is_checked_as_data_are():
    with pytest.warns(ml.DataWarning, match="units of 1,000"):
        ml.graduate(DEATHS, EXPOSURES / 1000)


def test_hardly_any_estimate_of_the_un_looks_mislabelled():
    for file in ("mxF.txt", "mxM.txt"):
        rows = pd.read_csv(outside("wpp2019") / file, sep="\t").groupby("country_code").head(20)
        young, old = (
            rows[rows["age"].astype(int).between(*ages)]
            .groupby("country_code")
            .mean(numeric_only=True)
            for ages in ((25, 40), (60, 75))
        )
        limit = ml.checks.OLD_BASE + ml.checks.OLD_PER_YOUNG * young
        assert (old > limit).loc[:899, "1950-1955":"2015-2020"].mean(axis=None) < 0.005


def test_a_bayesian_forecast_keeps_its_uncertainty_or_says_what_it_leaves_out():
    fit = ml.BayesianLeeCarter(draws=4000, burn_in=100, seed=1).fit(ml.datasets.indonesia_wpp2017())
    usual = fit.forecast(2).interval()
    assert fit.forecast(2, ml.RandomWalk(distribution="t")).interval()[1].equals(usual[1])
    with pytest.warns(ml.DataWarning, match=r"observation noise.*RandomWalk\(\)"):
        fit.forecast(2, ml.ExponentialSmoothing(trend=True)).interval()
    # Without the noise, an annuity's paths are the same futures, and vary less.
    paths = fit.forecast(2).simulate(500, seed=1)
    observed = np.asarray(paths)[:, -3, 0]
    underlying = 1 - paths.survival(75, 5, year=2015)
    assert np.corrcoef(observed, underlying)[0, 1] > 0.2
    assert np.log(underlying).std() < 0.7 * np.log(observed).std()


@pytest.mark.parametrize("code", ["ISL", "DNK", "NOR", "SWE"])
def test_infancy_can_be_kept_out_of_a_graduation(code):
    data = hmd(code, "male").select(ages=(0, 95))
    deaths, exposures = (
        table.loc[:, 2017:2018].sum(axis=1) for table in (data.deaths, data.exposures)
    )
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        whole = ml.graduate(deaths, exposures).rates
    is_low = whole[0] * exposures[0] < 0.95 * deaths[0]
    assert ["smooth_from=1" in str(each.message) for each in caught] == [True] * int(is_low)
    result = ml.graduate(deaths, exposures, smooth_from=1)
    expected = result.rates * exposures
    assert expected[0] == approx(deaths[0]) and result.interval()[0][0] < result.rates[0]
    assert abs(expected.loc[1:4].sum() - deaths.loc[1:4].sum()) < 2 * np.sqrt(
        expected.loc[1:4].sum()
    )


@pytest.mark.parametrize("first", [2016, 2017])
def test_a_short_series_that_ends_in_a_shock_warns(first):
    with pytest.warns(ml.DataWarning, match="risen.*add earlier years"):
        ml.auto_forecast(MEN.select(years=(first, 2021)), 10)
    longer = ml.auto_forecast(MEN.select(years=(2015, 2021)), 10)
    assert longer.expectancy(0)[2030] == approx(70.7, abs=0.2)


@pytest.mark.filterwarnings("ignore:(Sparse|Zero) rates")
def test_prices_on_paths_rest_on_the_underlying_rates():
    rates = ml.datasets.indonesia("female").select(years=(1990, 2019)).rates / 2
    exposures = rates * 0 + 200
    deaths = rates * 0 + np.random.default_rng(0).poisson(exposures * rates)
    forecast = ml.auto_forecast(ml.MortalityData.from_counts(deaths, exposures), 25)
    central = forecast.life_table(cohort=1980).insurance(40, 0.05, 20)
    prices = forecast.simulate(1000, seed=0).insurance(40, 0.05, 20, cohort=1980)
    assert prices.mean() == approx(central, rel=0.05) and prices.std() > 0.05 * central


def test_a_backtest_does_not_score_the_closing_rule():
    young = SWEDEN.select(ages=(50, 70), years=(1990, 2019))
    scores = ml.backtest(young, [ml.LeeCarter()], 10, [2009]).summary()
    assert 0 < scores["expectancy_mae"].iloc[0] < 0.1


def test_one_cohort_cannot_be_ten_years_younger_than_itself():
    table = ml.LeeCarter().fit(MEN).forecast(40).life_table(cohort=1956)
    with pytest.warns(ml.DataWarning, match="age_gap=0"):
        table.joint(table, age_gap=-10)


def test_a_forecast_that_starts_years_of_life_away_warns():
    rows = pd.read_csv(outside("wpp2019") / "mxF.txt", sep="\t").query("name == 'Zambia'")
    rates = rows.set_index("age").loc[:, "1950-1955":"2010-2015"].iloc[:20]
    data = ml.MortalityData.from_rates(rates, sex="female")
    with warnings.catch_warnings(action="ignore"):
        fit = ml.LeeCarter().fit(data)
    with pytest.warns(ml.DataWarning, match="years below.*jump_off='observed'"):
        fit.forecast(1)
    after = fit.forecast(1, jump_off="observed").expectancy(0)[2015]
    assert after == approx(data.expectancy(0)[2010], abs=1.5)


def test_whole_numbers_of_any_type():
    assert TABLE.net_premium(65.0, 0.05, 20.0, deferred=1.0, premium_term=np.float32(5)) == (
        TABLE.net_premium(65, 0.05, 20, deferred=1, premium_term=5)
    )
    assert TABLE.reserve(65.0, 3.0, 0.05) == TABLE.reserve(65, 3, 0.05)
    couple = TABLE.joint(TABLE, age_gap=-3.0)
    assert couple.annuity_due(np.uint8(65), 0.05) == couple.annuity_due(65, 0.05)
    assert MEN.life_table(2019.0).expectancy(65.0) == MEN.expectancy(65.0)[2019]
    with pytest.raises(ml.DataError, match=r"range\(0, 100, 5\)"):
        MEN.regroup(5)
    assert MEN.regroup(range(0, 100, 5)).groups.labels[-1] == "95–99"


def test_a_policy_that_ends_inside_a_short_forecast():
    fit = ml.LeeCarter().fit(MEN)
    short, long = (fit.forecast(years).life_table(cohort=1982) for years in (25, 60))
    for term in (20, 25):
        assert short.net_premium(40, 0.05, term, endowment=True) == approx(
            long.net_premium(40, 0.05, term, endowment=True)
        )
    paths = fit.forecast(25).simulate(50, seed=0)
    assert paths.insurance(40, 0.05, 20, cohort=1982).median() == approx(
        long.insurance(40, 0.05, 20), rel=0.1
    )
    for beyond in [
        partial(short.insurance, 40, 0.05, 26),
        partial(paths.annuity_due, 40, 0.05, cohort=1982, close="kannisto"),
        short.to_frame,
    ]:
        with pytest.raises(ml.DataError, match="Forecast 35 more periods"):
            beyond()
    assert "35 more" in repr(short) and "35 more" in short._repr_html_()


def test_an_expectancy_inside_an_age_group():
    abridged = MEN.regroup([0, 1, *range(5, 100, 5)]).life_table(2019)
    assert abridged.expectancy(56) == approx(MEN.life_table(2019).expectancy(56), abs=0.03)


@pytest.mark.parametrize("seed", range(5))
def test_a_small_portfolio_is_fitted_and_tested_in_silence(seed):
    q = TMI.loc[30:80]
    rates, exposures = q / (1 - q / 2), pd.Series(200.0, q.index)
    deaths = pd.Series(np.random.default_rng(seed).poisson(exposures * rates), q.index)
    with pytest.raises(ml.DataError, match=r"Gompertz.fit\(deaths="):
        ml.Gompertz.fit(deaths / exposures)
    law = ml.Gompertz.fit(deaths=deaths, exposures=exposures)

    from statsmodels.api import GLM, add_constant, families

    glm = GLM(deaths, add_constant(q.index), families.Poisson(), exposure=exposures).fit()
    level, slope = glm.params
    assert law.c == approx(np.exp(slope))
    assert law.B * scipy.special.exprel(slope) == approx(np.exp(level), rel=1e-5)
    assert ml.graduation_tests(deaths, exposures, rates).attrs["pooled"]
    with pytest.warns(ml.DataWarning, match="measure='qx'"):
        ml.graduation_tests(deaths, exposures, 0.9 * q)


def test_a_zero_among_rates_alone_has_advice_that_works():
    rates = MEN.rates
    rates.loc[10, 2000] = 0
    data = ml.MortalityData.from_rates(rates)
    with pytest.raises(ml.DataError, match=r"weights=data.rates > 0") as caught:
        ml.LeeCarter().fit(data)
    assert "Poisson" not in str(caught.value)
    fit = ml.LeeCarter().fit(data, weights=data.rates > 0)
    assert list(fit.kt) == approx(list(ml.LeeCarter().fit(MEN).kt), abs=0.05)


def test_warnings_point_at_the_users_line():
    short = MEN.select(ages=(0, 69))
    spline = ml.SplineAgePeriodCohort().fit(SWEDEN).forecast(1)
    paths = ml.LeeCarter().fit(short).forecast(10).simulate(3, seed=0)
    for call in [
        lambda: ml.MortalityData.from_survivors(pd.DataFrame({2019: 0.5 ** np.arange(100)})[::2]),
        spline.to_frame,
        lambda: paths.annuity_due(65, 0.05, cohort=1957),
    ]:
        with pytest.warns(ml.DataWarning) as caught:
            call()
        assert {each.filename for each in caught} == {__file__}


def known_population(seed, starts, age_basis):
    """A Makeham population: its true values at 65, and its exact columns in these groups."""
    rng = np.random.default_rng(seed)
    A, B, c = rng.uniform(2e-4, 2e-3), rng.uniform(1.5e-5, 6e-5), rng.uniform(1.095, 1.11)

    def alive(x):
        return 1e6 * np.exp(-A * x - B * (c**x - 1) / np.log(c))

    edges = np.append(starts, 130) - (0.5 if age_basis == "nearest" else 0)
    lived = [scipy.integrate.quad(alive, *edges[i : i + 2])[0] for i in range(len(starts))]
    labels = [*map(str, starts[:-1]), f"{starts[-1]}+"]
    columns = pd.DataFrame(
        {"l": alive(edges[:-1]), "D": -np.diff(alive(edges)), "E": lived}, labels
    )
    years = np.arange(65)
    annuity = np.sum(alive(65 + years) / 1.05**years) / alive(65)
    return columns, [scipy.integrate.quad(alive, 65, 130)[0] / alive(65), annuity]


@pytest.mark.parametrize("age_basis", ["last", "nearest"])
@pytest.mark.parametrize("width", [1, 5])
@pytest.mark.parametrize("seed", range(6))
def test_every_entry_point_gives_the_same_table_or_warns(seed, width, age_basis):
    top = [75, 80, 85, 90, 100, 105][seed]
    columns, true = known_population(seed, np.arange(40, top + 1, width), age_basis)
    l, D, E = (columns[name].to_frame(2020) for name in "lDE")  # noqa: E741
    data = ml.MortalityData.from_counts(D, E, age_basis=age_basis)
    frame = pd.DataFrame(
        {"year": 2020, "age": columns.index, "deaths": D[2020], "exposure": E[2020]}
    )
    basis, m, q = {"age_basis": age_basis}, D / E, D / l
    entry_points = [
        data.life_table,
        lambda: ml.read(frame, **basis).life_table(),
        lambda: ml.MortalityData.from_rates(m, **basis).life_table(),
        lambda: ml.MortalityData.from_probabilities(q, **basis).life_table(),
        lambda: ml.MortalityData.from_survivors(l, **basis).life_table(),
        lambda: ml.LifeTable.from_rates(m[2020], **basis),
        lambda: ml.LifeTable.from_probabilities(q[2020], **basis),
        lambda: ml.LifeTable.from_survivors(l[2020], **basis),
        lambda: ml.LifeTable.from_rates(data.rates[2020]),
        lambda: ml.LifeTable.from_probabilities(data.probabilities[2020]),
    ]
    quiet = 0
    for number, table in enumerate(entry_points):
        for value, right in zip(AT_65, true, strict=True):
            with suppress(ml.DataWarning):  # the tests' settings raise every warning
                assert value(table()) == approx(right, rel=0.02 if top < 85 else 0.01), number
                quiet += 1
    assert quiet >= 12 or top < 85


@pytest.mark.parametrize("close", ["constant", "kannisto"])
@pytest.mark.parametrize(
    "shorten",
    [
        *(
            lambda data, top=top: data.regroup([*ABRIDGED[: ABRIDGED.index(top) + 1]])
            for top in (70, 75, 80, 85)
        ),
        *(lambda data, last=last: data.select(ages=(0, last)) for last in (74, 79, 84, 89, 94)),
        lambda data: data.select(ages=(0, 99)).regroup(ABRIDGED[:-2]),
    ],
)
def test_the_advice_on_closing_a_table_improves_the_answer(shorten, close):
    errors = []
    for file in sorted(outside("hmd-2022").glob("*.csv.gz")):
        for sex in ("female", "male"):
            data = hmd(file.name.split(".")[0], sex).select(years=(2010, 2010))
            for value in AT_65:
                with warnings.catch_warnings(record=True) as caught:
                    warnings.simplefilter("always")
                    before = value(shorten(data).life_table(close=close))
                    if not caught:
                        continue
                    rule = str(caught[0].message).split('close="')[1].split('"')[0]
                    after = value(shorten(data).life_table(close=rule))
                    true = value(data.life_table(close="kannisto"))
                errors.append([abs(before / true - 1), abs(after / true - 1)])
    before, after = np.reshape(errors, (-1, 2)).T
    if len(errors) == 0:  # then the table reaches old age, and its law needs no advice
        assert shorten(data).groups.starts[-1] >= 85
    else:
        assert after.mean() < 0.7 * before.mean() and np.mean(after < before) >= 2 / 3


def test_regrouping_takes_any_iterable_of_ages():
    data = ml.datasets.indonesia("female")
    assert data.regroup(iter(range(0, 100, 5))) == data.regroup(range(0, 100, 5))


def test_smooth_from_refuses_falling_ages_and_sorting_them_keeps_the_youngest():
    men = ml.datasets.sweden("male")
    deaths, exposures = men.deaths.loc[89:50:-1, 2019], men.exposures.loc[89:50:-1, 2019]
    with pytest.raises(ml.DataError, match="Sort"):
        ml.graduate(deaths, exposures, smooth_from=51)
    smooth = ml.graduate(deaths.sort_index(), exposures.sort_index(), smooth_from=51)
    assert smooth.rates[50] == pytest.approx(deaths[50] / exposures[50])


def test_paths_give_their_fits_advice_on_a_clipped_cohort():
    men = ml.datasets.sweden("male").select(ages=(60, 89), years=(2005, 2019))
    forecast = ml.AgePeriodCohort(min_cohort_size=3).fit(men).forecast(5)
    with pytest.raises(ml.DataError, match="min_cohort_size=1"):
        forecast.simulate(3, seed=1).life_table(cohort=1917)


@pytest.mark.parametrize("first", [80, 105])
def test_an_open_group_is_not_taken_for_its_first_age_in_silence(first):
    """The deaths are those that a known law expects, among the survivors of its own life table."""
    law = ml.Gompertz(B=1e-4, c=1.09)
    q = law.probabilities(range(60, 120))
    rates = pd.Series(-np.log1p(-q.to_numpy()), q.index)
    lived = (1e5 * (1 - q).cumprod()).set_axis([*q.index[:-1], "119+"]).to_frame(2020)
    data = ml.MortalityData.from_counts(lived.mul(rates.to_numpy(), axis=0), lived)
    data = data.regroup(range(60, first + 1))
    deaths, exposures = data.deaths[2020], data.exposures[2020]

    def fit(deaths, exposures):
        return ml.Gompertz.fit(deaths=deaths, exposures=exposures).c / law.c

    def test(deaths, exposures):
        return ml.graduation_tests(deaths, exposures, rates).loc["actual/expected", "statistic"]

    for ratio in (fit, test):
        if first == 80:
            with pytest.warns(ml.DataWarning, match=r"open group 80\+.*Leave its row out"):
                assert ratio(deaths, exposures) > 1.005
            assert ratio(deaths.iloc[:-1], exposures.iloc[:-1]) == pytest.approx(1)
        else:
            assert ratio(deaths, exposures) == pytest.approx(1, abs=1e-3)
    own = ml.graduation_tests(deaths, exposures, data.rates[2020])
    assert own.loc["actual/expected", "statistic"] == pytest.approx(1)
