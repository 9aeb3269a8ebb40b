"""Small files in the layouts of statistics offices. The figures in cases/ are made up.

The fixture ``advised`` expects a refusal, and makes the calls that its message shows.
"""

from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

import mortlib as ml

CASES = Path(__file__).parent / "cases"
DEATHS = CASES / "dosm_deaths.csv"


def e0(data):
    return data.expectancy(0).iloc[0]


@pytest.mark.parametrize(
    ("name", "options", "sex", "expected"),
    [
        ("commutation_radix1.csv", {"year": 2020}, None, approx(72.33, abs=0.005)),
        ("sheets_M_F.xlsx", {"sheet": "M", "measure": "qx"}, "male", approx(72.33, abs=0.005)),
        ("sheets_M_F.xlsx", {"sex": "male", "measure": "qx"}, "male", approx(72.33, abs=0.005)),
        ("abs.xlsx", {"sex": "male", "year": 2021}, "male", approx(72.33, abs=0.005)),
        ("who_url_columns.csv", {}, "female", approx(74.34, abs=0.005)),
        ("dosm_lifetable.xlsx", {"year": 2020}, "male", approx(72.4, abs=0.1)),
        ("lx_only.csv", {"year": 2020}, None, approx(72.3, abs=0.1)),
        ("soa.csv", {"year": 2020}, None, approx(72.3, abs=0.1)),
        (
            "portal_deaths.csv",
            {"exposures": CASES / "portal_pop.csv"},
            "male",
            approx(72.4, abs=0.1),
        ),
        ("wonder.txt", {}, None, approx(72.4, abs=0.1)),
        (
            "eurostat_deaths.tsv",
            {"exposures": CASES / "eurostat_pop.tsv"},
            "male",
            approx(72.4, abs=0.1),
        ),
    ],
)
def test_read_by_the_plain_call(name, options, sex, expected):
    data = ml.read(CASES / name, **options)
    assert (data.sex, e0(data)) == (sex, expected)


def test_eurostat_codes_and_flags():
    data = ml.read(CASES / "eurostat_deaths.tsv", CASES / "eurostat_pop.tsv")
    assert (data.name, data.groups.labels[-1], data.deaths.loc[5, 2021]) == ("AA", "100+", 66)
    table = pd.read_csv(CASES / "eurostat_deaths.tsv", sep="\t")
    assert ml.read(table, CASES / "eurostat_pop.tsv") == data


def test_m_beside_f_is_a_sex(refused):
    refused("does not say what its numbers are.*measure=", CASES / "sheets_M_F.xlsx", sheet="M")
    refused("no sex 'male'", CASES / "sheets_M_F.xlsx", sheet="F", sex="male", measure="qx")


def test_an_empty_column_never_outranks_a_full_one(refused):
    refused("no sex 'male', only 'female'", CASES / "who_sex_url.csv", sex="male")
    data = ml.read(CASES / "who_sex_url.csv")
    assert (data.sex, e0(data)) == ("female", approx(74.34, abs=0.005))


@pytest.mark.parametrize(
    "name", ["ethnicity", "excel_dates", "overall_age", "thousands", "totals_first"]
)
def test_malaysias_open_data(advised, refused, name):
    options = {"exposures": CASES / f"dosm_pop_{name}.csv"}
    if name in ("ethnicity", "totals_first"):
        refused("where={'ethnicity'.*'overall'", DEATHS, **options)
        options["where"] = {"ethnicity": "overall"}
    (data,) = advised("exposure_unit=1000", DEATHS, **options)
    assert e0(data) == approx(67.3, abs=0.05) and data.exposures.loc[0, 2020] == approx(1_189_400)


def test_the_unit_of_exposures_is_not_mended_by_dividing():
    with pytest.raises(ml.DataError) as refusal:
        ml.read(DEATHS, CASES / "dosm_pop_thousands.csv")
    assert "divide" not in str(refusal.value).lower()
    assert "'date' (year), 'sex' (sex), 'age' (age), 'population' (exposure)" in str(refusal.value)


def test_everyones_deaths_over_one_groups_population():
    with pytest.warns(ml.DataWarning, match="Only the exposures are for ethnicity 'group_a'"):
        where = {"ethnicity": "group_a"}
        ml.read(DEATHS, CASES / "dosm_pop_ethnicity.csv", where=where, exposure_unit=1000)


def test_overlapping_periods_one_a_sheet(advised):
    (data,) = advised("overlap.*Choose sheet=", CASES / "ons_rolling.xlsx", sex="male")
    assert (data.periods.labels, e0(data)) == (("2019–2021",), approx(72.3, abs=0.1))


def test_xml_is_called_xml(advised):
    with pytest.warns(ml.DataWarning, match="names no year"):
        (data,) = advised("This is an XML file", CASES / "soa.xml")
    assert e0(data) == approx(72.33, abs=0.005)


def test_a_subgroup_is_not_labelled_as_its_country():
    path = CASES / "hld_one_subgroup.csv"
    with pytest.warns(ml.DataWarning, match="for Ethnicity E999, not the whole of AAA"):
        assert ml.read(path, where={"year": 1990}).name == "AAA (Ethnicity E999)"
    assert ml.read(path, where={"Ethnicity": "E999"}).name == "AAA (Ethnicity E999)"
    with pytest.warns(ml.DataWarning, match="Ethnicity 0, the whole population"):
        assert ml.read(path).name == "AAA"


def hld(*periods):
    table = pd.read_csv(CASES / "hld_single_years_10_apart.csv").query("Year1 == 1980")
    return pd.concat([table.assign(Year1=first, Year2=last) for first, last in periods])


def test_hlds_periods_are_those_that_it_states(advised):
    decades = ml.read(CASES / "hld_single_years_10_apart.csv")
    assert decades.periods.labels == ("1980", "1990", "2000", "2010")
    assert ml.read(hld((1996, 2001))).periods.labels == ("1996–2001",)
    assert ml.read(hld((1959, 1961), (1969, 1971))).periods.labels == ("1959–1961", "1969–1971")
    (data,) = advised("differ in length", hld((1959, 1961), (1970, 1970), (1980, 1980)))
    assert data.periods.labels == ("1970", "1980")
    (data,) = advised("overlap", hld((2000, 2002), (2001, 2003), (2003, 2005), (2003, 2003)))
    assert data.periods.labels == ("2000–2002", "2003–2005")
    with pytest.warns(ml.DataWarning, match="counts as"):
        ml.read(hld((1996, 2001), (2001, 2006)))
