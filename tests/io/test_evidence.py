"""Arguments outrank guesses, the result is checked, and a refusal shows the way."""

import io

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from support import ABRIDGED, simulated, workbook

import mortlib as ml

DATA = simulated(ABRIDGED, range(2019, 2021), exposure=1e6)
LONG = DATA.to_frame().assign(qx=DATA.probabilities.to_numpy().T.ravel())
COUNTS = LONG[["year", "age", "deaths", "exposure"]]


def assert_right(data):
    assert list(data.rates) == [2019, 2020]
    assert_allclose(data.rates, DATA.rates)


def rows_of(table):
    return [["age", *table.columns], *map(list, table.itertuples())]


def test_a_dataframe_in_any_shape():
    assert_right(ml.read(COUNTS))
    assert_right(ml.read(COUNTS.set_index(["year", "age"])))
    assert_right(ml.read(COUNTS.sample(frac=1, random_state=0)))
    assert_right(ml.read(DATA.rates.rename_axis(None), measure="mx"))
    assert_right(ml.read(DATA.rates.T, measure="mx"))
    by_sex = pd.concat({"female": DATA.rates, "male": 2 * DATA.rates}, axis=1)
    assert_right(ml.read(by_sex, sex="female", measure="mx"))
    headless = pd.DataFrame(COUNTS.to_numpy())
    assert_right(ml.read(headless, columns={"year": 0, "age": 1, "deaths": 2, "exposure": 3}))
    assert_right(ml.read(COUNTS.drop(columns="exposure"), COUNTS.drop(columns="deaths")))
    assert_right(ml.read(DATA.deaths, DATA.exposures / 1000, measure="deaths", exposure_unit=1000))


def test_named_columns_outrank_their_headings():
    swapped = COUNTS.set_axis(["age", "year", "exposure", "deaths"], axis=1)
    names = {"year": "age", "age": "year", "deaths": "exposure", "exposure": "deaths"}
    assert_right(ml.read(swapped, columns=names))
    assert_right(ml.read(LONG.assign(deaths=1, mx=0.5), columns={"qx": "qx"}))
    for deaths, people in [("D", "P"), ("Male deaths", "Leute")]:
        table = COUNTS.set_axis(["year", "age", deaths, people], axis=1)
        assert_right(ml.read(table, columns={"deaths": deaths, "exposure": people}))
    chinese = COUNTS.set_axis(["年份", "年龄", "死亡", "人口"], axis=1)
    assert_right(ml.read(chinese, columns=dict(zip(COUNTS, chinese, strict=True))))


def test_one_heading_in_two_files():
    deaths, people = (COUNTS[["year", "age"]].assign(Nilai=COUNTS[c]) for c in COUNTS.columns[2:])
    assert_right(ml.read(deaths, people, columns={"deaths": "Nilai", "exposure": "Nilai"}))


def test_a_unit_that_is_given_replaces_the_files():
    table = COUNTS.assign(exposure=COUNTS["exposure"] / 1000)
    assert_right(ml.read(table.rename(columns={"exposure": "Pop ('000)"}), exposure_unit=1000))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": {"qx": "Peluang"}}, "No column is called 'Peluang'"),
        ({"columns": {"rate": "deaths"}}, "key of columns must be one of 'age'"),
        ({"columns": {"mx": "deaths", "qx": "deaths"}}, "two roles"),
        ({"columns": ["age"]}, "must be a dict"),
        ({"where": {"state": "Johor"}}, "No column is called 'state'"),
        ({"where": {"year": 1990}}, "No rows are left"),
        ({"exposure_unit": 0}, "positive number"),
        ({"age_basis": "next"}, "age_basis must be one of"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(ml.DataError, match=message):
        ml.read(COUNTS, **options)


def test_an_argument_outranks_a_title_but_not_in_silence(read):
    text = DATA.probabilities.to_csv()
    with pytest.warns(ml.DataWarning, match="title suggests the measure 'mx'"):
        assert_right(read(f"Central death rates\n\n{text}", measure="qx"))
    with pytest.warns(ml.DataWarning, match="title suggests the sex 'female'"):
        assert read(f"Women's Institute\n\n{text}", measure="qx", sex="male").sex == "male"
    assert_right(read(f"Deaths\n\n{text}", measure="qx"))


def test_weak_evidence_never_overrules_strong(read):
    rows = [["Central death rates of men"], [], ["year", "age", "sex", "qx"]]
    rows += LONG.assign(sex="F")[["year", "age", "sex", "qx"]].to_numpy().tolist()
    data = read(workbook(Male=rows))
    assert data.sex == "female"
    assert_allclose(data.probabilities, DATA.probabilities)
    with pytest.warns(ml.DataWarning, match="title suggests the sex 'female', but the sheet"):
        titled = [["Central death rates, women"], [], *rows_of(DATA.rates)]
        assert read(workbook(Male=titled)).sex == "female"


def renamed(table=COUNTS, **names):
    return table.rename(columns=names)


def doubled(column, ours, theirs):
    other = COUNTS.assign(deaths=2 * COUNTS["deaths"], **{column: theirs})
    return pd.concat([COUNTS.assign(**{column: ours}), other])


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (doubled("sex", "female", "male"), {}, "several sexes"),
        (doubled("country", "Laos", "Peru"), {}, "several countries"),
        (LONG[["year", "age"]].assign(mx=1000 * LONG["mx"]), {}, "per 1,000"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_shows_a_call_that_works(advised, table, options, message):
    assert_right(advised(message, table, **options)[0])


@pytest.mark.parametrize(
    ("table", "options", "message", "mended"),
    [
        (renamed(age="Alter"), {}, "(?s)columns=.*Alter", {"columns": {"age": "Alter"}}),
        (renamed(year="Jahr"), {}, "Duplicate rows.*Jahr.*columns=", {"columns": {"year": "Jahr"}}),
        (renamed(deaths="Tote"), {}, "holds no rates.*Tote.*columns=", {"columns": {"deaths": "Tote"}}),
        (renamed(exposure="Leute"), {}, "no exposures.*Leute.*columns=", {"columns": {"exposure": "Leute"}}),
        (COUNTS.assign(Sexo="female"), {"sex": "male"}, "holds only 'female'", {"sex": "female"}),
        (doubled("sexe", "Hommes", "Femmes"), {"sex": "male"}, "Hommes.*where=", {"where": {"sexe": "Hommes"}}),
        (doubled("sex", 1, 2), {"sex": "male"}, "'1', '2'.*where=", {"where": {"sex": 1}}),
        (doubled("country", "Laos", "Peru"), {"country": "Laos PDR"}, "Choose from 'Laos'", {"country": "Laos"}),
        (doubled("state", "All", "Johor"), {}, "where={'state'", {"where": {"state": "All"}}),
        (doubled("variant", "medium", "high"), {}, "variant is.*where=", {"where": {"variant": "medium"}}),
        (pd.concat([COUNTS, COUNTS[:1].assign(age="unknown")]), {}, "'unknown'.*without=", {"without": {"age": "unknown"}}),
        (LONG[["year", "age", "mx"]], {"exposure_unit": 1000}, "no exposures", {"exposure_unit": None}),
        (LONG[["year", "age", "mx"]], {"measure": "qx"}, "no qx, only 'mx'", {"measure": "mx"}),
        (LONG[["year", "age", "mx"]].assign(nMx=LONG["mx"]), {}, "mx, nMx all hold.*columns=", {"columns": {"mx": "nMx"}}),
        (LONG[["year", "age"]].assign(Zahl=LONG["qx"]), {}, r"'Zahl' \(not used\)", {"columns": {"qx": "Zahl"}}),
        (COUNTS.assign(male_deaths=1, male_exposure=9), {"sex": "both"}, "No sex is named for 'deaths', 'exposure'", {"columns": {"deaths": "deaths", "exposure": "exposure"}}),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)  # fmt: skip
def test_what_only_the_owner_knows_is_asked_and_never_guessed(
    refused, table, options, message, mended
):
    refused(message, table, **options)
    assert_right(ml.read(table, **options | mended))


def test_refusals_of_years(advised, refused):
    longer = pd.concat([COUNTS, COUNTS.query("year == 2020").assign(year=2021)])
    people = COUNTS.drop(columns="deaths")
    assert_right(advised("do not align.*2021", longer.iloc[:, :3], exposures=people)[0])
    refused("year= is for.*where=", COUNTS, year=2020)


def test_a_unit_in_a_title_that_the_rates_belie(advised, tmp_path):
    (tmp_path / "a.csv").write_text("Ten thousand lives\n\n" + LONG[["year", "age", "mx"]].to_csv())
    assert_right(advised("far too low", tmp_path / "a.csv")[0])


def test_ages_with_no_header_are_still_ages(read):
    with pytest.raises(ml.DataError, match="(?s)No heading of ages.*pd.read_csv"):
        read(COUNTS.to_csv(header=False, index=False))
    table = pd.read_csv(io.StringIO(COUNTS.to_csv(header=False, index=False)), names=list(COUNTS))
    assert_right(ml.read(table))


LX = pd.concat([DATA.life_table(y, close="truncate").to_frame()["lx"] for y in (2019, 2020)])
EVERYTHING = LONG.assign(lx=LX.round().to_numpy())


@pytest.mark.parametrize(("column", "name"), [("mx", "m"), ("qx", "q"), ("lx", "l")])
def test_counts_m_q_and_l_must_agree(column, name):
    assert_right(ml.read(EVERYTHING))
    table = EVERYTHING.copy()
    table.loc[14, column] *= 0.85
    with pytest.warns(
        ml.DataWarning, match=f"file's {name} and deaths ÷ exposures disagree at age"
    ):
        assert_right(ml.read(table))
    assert "disagree" in ml.read(table, measure="deaths").summary()["Notes"]


def test_a_column_that_is_not_used_may_be_rounded_or_per_1000():
    assert_right(ml.read(LONG[["year", "age", "mx"]].assign(qx=(1000 * LONG["qx"]).round())))


def test_an_m_that_is_no_rate(refused):
    table = LONG[["year", "age", "qx"]].assign(Mx=0.06 - LONG["age"] / 1500)
    with pytest.warns(ml.DataWarning, match="'Mx' does not look like death rates.*q is used"):
        assert_right(ml.read(table))
    refused("'Mx' falls at every age.*columns=", renamed(table, qx="Zahl"))


def test_an_m_that_is_no_rate_beside_life_expectancies():
    ex = pd.concat([DATA.life_table(y, close="kannisto").to_frame()["ex"] for y in (2019, 2020)])
    ex = ex[ex.index.isin(ABRIDGED)]
    table = LONG[["year", "age", "qx"]].assign(Mx=0.06 - LONG["age"] / 1500, ex=ex.to_numpy())
    with pytest.warns(ml.DataWarning, match="'Mx' does not look like death rates.*q is used"):
        assert_right(ml.read(table))


def test_rates_that_end_in_one_may_be_probabilities():
    table = LONG[["year", "age"]].assign(rate=LONG["qx"].where(LONG["age"] < 85, 1))
    with pytest.warns(ml.DataWarning, match="end in 1, as probabilities do"):
        ml.read(table)
    assert_allclose(ml.read(table, measure="qx").rates[:-1], DATA.rates[:-1])


def test_a_state_is_not_its_country():
    johor = COUNTS.assign(country="Malaysia", state="Johor")
    with pytest.warns(ml.DataWarning, match="for state Johor, not the whole of Malaysia"):
        assert ml.read(johor).name == "Malaysia (state Johor)"
    assert ml.read(johor.assign(state="All", region="Asia")).name == "Malaysia"
    with pytest.raises(ml.DataError, match="exposures are for state 'Kedah'"):
        ml.read(johor, johor.assign(state="Kedah"))


def test_two_files_must_end_in_the_same_age_group():
    closed, opened = (COUNTS.replace({"age": {85: label}}) for label in ("85-89", "85+"))
    with pytest.raises(ml.DataError, match=r"85\+ for the deaths, but 85-89"):
        ml.read(opened.drop(columns="exposure"), closed.drop(columns="deaths"))


def test_formulas_with_no_stored_value(read):
    rows = rows_of(DATA.rates)
    with pytest.warns(ml.DataWarning) as caught:
        read(workbook(mx=[["age", 2019, "=B1+1"], *rows[1:]]))
    assert "formulas in C1 have no stored value" in str(caught[0].message)
    rows[3][2] = "=B4*0.9"
    with pytest.warns(ml.DataWarning, match="formulas in C4"):
        read(workbook(mx=rows))
    rows[3][0] = "=A3+4"
    with pytest.raises(ml.DataError, match="formulas in A4, C4"):
        read(workbook(mx=rows))


def test_a_column_with_no_heading(read):
    with pytest.warns(ml.DataWarning, match="Column 3 holds numbers but has no heading in line 1"):
        read(DATA.rates.to_csv().replace("2020", "", 1), measure="mx")
    assert_right(read(COUNTS.to_csv()))  # pandas numbers the rows under no heading


def test_a_sheet_that_cannot_be_read_is_not_skipped_in_silence(read):
    with pytest.warns(ml.DataWarning, match="sheet 'Female', so it is left out"):
        read(workbook(Male=rows_of(DATA.rates), Female=[["to follow"]]), measure="mx")


def test_a_spreadsheets_error_is_not_a_comment(read):
    text = DATA.rates.to_csv().replace("\n0,", "\n#DIV/0!,")
    with pytest.raises(ml.DataError, match="Line 2: cannot read the age '#DIV/0!'"):
        read(text, measure="mx")
    assert ml.read(COUNTS.assign(country="#1 fund").set_index("country")).name == "#1 fund"


def test_labels_that_may_not_follow_from_the_file(read):
    with pytest.warns(ml.DataWarning, match="sex 'weiblich' is not one that we know"):
        ml.read(COUNTS.assign(sex="weiblich"), sex="male")
    with pytest.warns(ml.DataWarning, match="looks garbled"):
        assert_right(read(COUNTS.assign(country="Россия").to_csv().encode("cp1251")))
    with pytest.warns(ml.DataWarning, match="looks garbled"):
        read(COUNTS.assign(country="オコ").to_csv().encode("cp932"))
    assert read(COUNTS.assign(country="São Tomé").to_csv().encode("cp1252")).name == "São Tomé"
    rows = "".join(f"{x},{m},0.1,{m},0.1,9\n" for x, m in DATA.rates[2019].items())
    with pytest.warns(ml.DataWarning, match="'mx' stands under neither sex"):
        read(
            f",,Females,,Males,\nage,mx,qx,mx,qx,ex\n{rows}", sex="female", year=2019, measure="mx"
        )


@pytest.mark.parametrize(
    "column", [{"qx": [0.1, 0.2, 0.3, 0.4, 0.5, 1]}, {"lx": [1000, 900, 720, 504, 302.4, 151.2]}]
)
def test_a_textbooks_table_has_no_unit(column):
    data = ml.read(pd.DataFrame({"age": range(30, 36), **column}), year=2020)
    assert_allclose(data.probabilities.loc[:34, 2020], [0.1, 0.2, 0.3, 0.4, 0.5])


def test_a_unit_of_one_outranks_the_check_of_units():
    table = pd.DataFrame({"age": range(20, 30), "year": 1994, "mx": 0.08})
    with pytest.raises(ml.DataError, match="right as they stand, give a unit of 1"):
        ml.read(table)
    assert (ml.read(table, rate_unit=1).rates == 0.08).all(axis=None)
    assert (ml.read(table.assign(year=1915)).rates == 0.08).all(axis=None)


def test_a_rate_of_interest_is_not_a_unit(read):
    text = LONG[["year", "age", "qx"]].to_csv(index=False)
    assert_right(read(f"Functions at 2.3 percent interest\n\n{text}"))


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"px": 1 - LONG["qx"]}, "add a column qx = 1 − px"),
        ({"mx": np.log(LONG["mx"])}, "logarithms"),
        ({"deaths": LONG["exposure"], "exposure": LONG["deaths"]}, "swapped"),
    ],
)
def test_no_call_is_shown_that_would_read_the_wrong_thing(columns, message):
    with pytest.raises(ml.DataError, match=message) as refusal:
        ml.read(LONG[["year", "age"]].assign(**columns))
    assert "\nml.read(" not in str(refusal.value)


def test_life_expectancy_is_not_exposure():
    table = DATA.life_table(2019, close="truncate").to_frame()[["dx", "ex"]]
    with pytest.raises(ml.DataError, match="No column of values is recognised"):
        ml.read(table, year=2019)


def test_the_labels_that_pandas_makes():
    groups = pd.cut(COUNTS["age"], [*ABRIDGED, np.inf], right=False)
    dates = pd.to_datetime(COUNTS["year"].astype(str), utc=True)
    data = ml.read(COUNTS.assign(age=groups, year=dates))
    assert_right(data)
    assert data.groups.labels[:2] == ("0", "1–4") and data.groups.open
    by_sex = pd.concat({"female": DATA.rates, "male": 2 * DATA.rates}, axis=1)
    assert_right(ml.read(by_sex.rename_axis(None), sex="female", measure="mx"))
    assert_right(ml.read(DATA.deaths.T, DATA.exposures.T, measure="deaths"))
    with pytest.raises(ml.DataError, match=r"^The Series: Give .*to_frame"):
        ml.read(DATA.rates[2019])


def test_a_last_age_that_is_open_but_not_marked(refused):
    assert ml.read(COUNTS).groups.labels[-1] == "85–89"
    assert ml.read(COUNTS, open_group=True) == ml.read(COUNTS.replace({"age": {85: "85+"}}))
    refused("open unless.*Leave open_group= out", EVERYTHING, measure="lx", open_group=False)
    assert ml.read(EVERYTHING, measure="lx").groups.open


@pytest.mark.parametrize("unit", [100, 1000, 10_000, 1_000_000])
def test_old_ages_tell_the_unit(advised, unit):
    assert_right(advised("units of", COUNTS.assign(exposure=COUNTS["exposure"] / unit))[0])
    assert_right(advised("values per", LONG[["year", "age"]].assign(qx=LONG["qx"] * unit))[0])


def test_mens_deaths_over_everyones_population(tmp_path):
    deaths = doubled("sex", "male", "female").drop(columns="exposure")
    people = COUNTS.drop(columns="deaths")
    with pytest.warns(ml.DataWarning, match="Only the deaths are for the sex 'male'"):
        ml.read(deaths, people, sex="male")
    people.to_csv(tmp_path / "population_male.csv")
    assert_right(ml.read(deaths, tmp_path / "population_male.csv", sex="male"))
    assert_right(ml.read(deaths, people.assign(sex="male"), sex="male"))


def test_an_initial_exposure_is_not_years_lived():
    table = renamed(exposure="Initial exposure")
    with pytest.warns(ml.DataWarning, match="subtract half the deaths"):
        ml.read(table, columns={"exposure": "Initial exposure"})


def test_a_file_that_numpy_saved(tmp_path):
    np.savetxt(tmp_path / "a.csv", COUNTS, delimiter=",", header=",".join(COUNTS), comments="")
    assert_right(ml.read(tmp_path / "a.csv"))
