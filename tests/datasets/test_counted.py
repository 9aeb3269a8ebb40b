"""Sweden's counts, against the file itself and against the Human Mortality Database."""

import numpy as np
import pandas as pd
import pytest
from support import outside

import mortlib as ml
from mortlib.datasets import shipped

SEXES = ["female", "male"]


@pytest.mark.parametrize("sex", SEXES)
@pytest.mark.parametrize(
    ("all_ages", "ages", "years"),
    [(False, range(50, 100), range(1990, 2024)), (True, range(1, 100), [2019])],
)
def test_deaths_are_the_files_and_exposure_follows_the_cohort(sex, all_ages, ages, years):
    data = ml.datasets.sweden(sex, all_ages=all_ages)
    assert (list(data.deaths.index), list(data.deaths.columns)) == (list(ages), list(years))
    rows = (
        pd.read_csv(shipped.FILES / "sweden_counts.csv")
        .query("sex == @sex")
        .set_index(["year", "age"])
    )
    deaths, people = rows["deaths"].to_dict(), rows["population"].to_dict()
    for cell in data.to_frame().itertuples():
        assert cell.deaths == deaths[cell.year, cell.age]
        assert (
            2 * cell.exposure == people[cell.year, cell.age] + people[cell.year - 1, cell.age - 1]
        )


@pytest.mark.parametrize("sex", SEXES)
def test_old_cohorts_shrink_by_their_deaths(sex):
    """Few migrate after 80, so this balance holds only if age is year minus year of birth."""
    people = ml.datasets.sweden_population(sex)
    lost = (people.shift(1).shift(1, axis=1) - people).loc[80:, 1990:]
    deaths = ml.datasets.sweden(sex).deaths.loc[80:]
    assert (lost - deaths).abs().sum().sum() < 0.01 * deaths.sum().sum()


@pytest.mark.parametrize("all_ages", [False, True])
@pytest.mark.parametrize(("sex", "hmd"), [("female", 21.99), ("male", 19.52)])
def test_life_expectancy_agrees_with_hmd_only_with_the_half_year(sex, hmd, all_ages):
    data = ml.datasets.sweden(sex, all_ages)
    assert data.life_table(2019).expectancy(65) == pytest.approx(hmd, abs=0.15)
    with pytest.warns(ml.DataWarning, match="age_basis='nearest'"):
        unshifted = ml.MortalityData.from_counts(data.deaths, data.exposures, sex)
    assert unshifted.life_table(2019).expectancy(65) > hmd + 0.3


@pytest.mark.parametrize("sex", SEXES)
def test_each_years_rates_agree_with_hmd_at_the_same_exact_ages(sex):
    rows = pd.read_csv(outside("hmd-2022/SWE.csv.gz")).query("sex == @sex and year >= 1990")
    rows = rows.assign(age=rows["age"].astype(str).str.rstrip("+").astype(int))
    logs = np.log(
        rows.query("49 <= age <= 99").set_index(["age", "year"]).eval("deaths / exposure")
    )
    at_birthday = logs.unstack().rolling(2).mean().loc[50:]
    gaps = np.log(ml.datasets.sweden(sex).rates[at_birthday.columns]) - at_birthday
    assert gaps.mean().abs().max() < 0.01  # half a year of age would be 5%


def test_bad_arguments_name_the_choices():
    with pytest.raises(ml.DataError, match="'male', 'female'"):
        ml.datasets.sweden("both")
    with pytest.raises(ml.DataError, match="all_ages must be one of False, True"):
        ml.datasets.sweden("male", 2019)
