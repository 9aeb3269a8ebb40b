"""Files that must be refused or warned of, and the advice that then reads them. All are made up."""

import csv
import gzip

import pytest
from support import workbook, zipped

import mortlib as ml
from mortlib.io import records, sources

TABLE = "year,age,mx\n2019,0,0.02\n2019,1,0.002\n"
NO_YEAR = "age,mx\n0,0.02\n1,0.002\n"


def workbook_of(**texts):
    return workbook(**{name: csv.reader(text.splitlines()) for name, text in texts.items()})


def counts(exposures, separator):
    rows = [("year", "age", "deaths", "exposure")]
    rows += [("2019", str(60 + i), "12", text) for i, text in enumerate(exposures)]
    return "".join(separator.join(row) + "\n" for row in rows)


@pytest.mark.parametrize(
    "content",
    [
        zipped({"table.xlsx": workbook_of(rates=TABLE)}),
        gzip.compress(workbook_of(rates=TABLE)),
        zipped({"folder/": "", "folder/.hidden": "x", "folder/table.csv": TABLE}),
        TABLE.encode("utf-32"),
        TABLE + "#2019,2,0.5\n",
    ],
    ids=["zipped workbook", "gzipped workbook", "folders", "UTF-32", "comment"],
)
def test_the_wrapping_changes_no_rate(read, content):
    assert read(content).rates[2019].to_dict() == {0: 0.02, 1: 0.002}


REFUSED = {
    "not an .xlsx.*Save it": (zipped({"mimetype": "spreadsheet"}), {}),
    "not a text file": (b"\x89PNG\0\0\0\r" + bytes(range(1, 200)), {}),
    r"no sheet or file 'men'.*'rates'": (workbook_of(rates=TABLE), {"sheet": "men"}),
    "No rows are left.*where=": (TABLE, {"where": {"year": 2000}}),
    "No years are left.*where=": (
        "age,2019,2020\n0,.02,.02\n1,.01,.01\n",
        {"where": {"year": 2000}},
    ),
    "Line 3, column 'exposure': '5%'": (counts(["1000", "5%"], ","), {}),
    "mixed: '1000.5' in line 2 and '900,5' in line 3": (counts(["1000.5", "900,5"], ";"), {}),
    "select table.*ultimate": (
        'Table Name:,Select\n"Row, Column (if applicable)->id:",Age,Duration\n'
        "Row\\Column,1,2\n30,0.001,0.002\n31,0.001,0.002\n",
        {},
    ),
    "year of birth.*period version": (
        "Northland, Death rates (cohort 1x1)\n\nYear Age Female Male\n1900 0 0.1 0.2\n",
        {},
    ),
    "age groups of 2020 are wider.*where=": (
        "year,age,mx\n"
        + "".join(f"2019,{age},0.01\n" for age in range(60, 80))
        + "".join(f"2020,{age},0.01\n" for age in range(60, 80, 5)),
        {},
    ),
}


@pytest.mark.parametrize("message", REFUSED)
def test_a_refusal_names_its_cause(read, message):
    content, options = REFUSED[message]
    with pytest.raises(ml.DataError, match=message):
        read(content, **options)


@pytest.mark.parametrize(("separator", "text"), [(";", "1.200"), (",", '"1,200"')])
def test_the_separator_tells_thousands_from_decimals(read, separator, text):
    assert read(counts([text, "900"], separator)).exposures.loc[60, 2019] == 1200


def test_a_mark_that_may_be_either_must_be_named(read):
    content = counts(["1.200", "900"], "\t")
    with pytest.raises(ml.DataError, match="line 2, '1.200'.*decimal=','"):
        read(content)
    assert read(content, decimal=",").exposures.loc[60, 2019] == 1200


def test_a_folder_or_a_missing_file(tmp_path):
    with pytest.raises(ml.DataError, match="folder. Name a file"):
        ml.read(tmp_path)
    with pytest.raises(FileNotFoundError, match="absent.csv: There is no such file"):
        ml.read(tmp_path / "absent.csv")


@pytest.mark.parametrize(
    ("module", "limit", "content"),
    [
        (sources, "MOST_SHEETS", zipped({"a.csv": TABLE, "b.csv": TABLE})),
        (records, "MOST_VALUES", TABLE),
        (records, "MOST_COUNTRIES", "country,year,age,mx\nA,2019,0,0.02\nB,2019,0,0.02\n"),
    ],
    ids=["sheets", "rows", "countries"],
)
def test_a_limit_is_stated(read, monkeypatch, module, limit, content):
    monkeypatch.setattr(module, limit, 1)
    with pytest.raises(ml.DataError, match="limit(,| of) 1"):
        read(content)


def test_sheets_that_repeat_a_year_or_lack_one(tmp_path, advised):
    path = tmp_path / "table.xlsx"
    path.write_bytes(workbook_of(**{"2019": NO_YEAR, "mx": TABLE.replace("0.02", "0.03")}))
    (data,) = advised("Duplicate rows for age 0 in 2019.*sheet= from '2019', 'mx'", path)
    assert data.rates.loc[0, 2019] == 0.02
    path.write_bytes(workbook_of(**{"2019": NO_YEAR, "mx": NO_YEAR}))
    (data,) = advised("Only some of its tables name a year", path)
    assert list(data.rates) == [2019]


def test_exposures_come_from_the_sheet_of_the_same_name(read, tmp_path):
    people = "year,age,exposure\n2019,60,{}\n"
    path = tmp_path / "people.xlsx"
    path.write_bytes(workbook_of(north=people.format(1000), south=people.format(2000)))
    deaths = "year,age,deaths\n2019,60,20\n"
    both = workbook_of(north=deaths, south=deaths)
    assert read(both, exposures=path, sheet="south").rates.loc[60, 2019] == 0.01
    with pytest.raises(ml.DataError, match="several tables: 'north', 'south'.*exposures="):
        read(deaths, exposures=path)


def test_an_indicator_that_we_do_not_know_takes_the_callers_measure(read):
    data = read("indicator,year,age,value\nXY1,2019,60,0.01\n", measure="mx")
    assert data.rates.loc[60, 2019] == 0.01
    assert "'XY1' is read as mx" in data.summary()["Notes"]


def test_a_letter_that_may_be_the_other_sex(read):
    with pytest.warns(ml.DataWarning, match="'group' holds only 'F', not the sex 'male'.*columns="):
        read("group,year,age,mx\nF,2019,60,0.01\n", sex="male")


def test_a_loose_rate_under_a_title_of_probabilities(read):
    content = "Probabilities of dying\n\nyear,age,rate\n2019,60,0.01\n"
    with pytest.warns(ml.DataWarning, match="read as m.*title speaks of probabilities.*measure="):
        read(content)
    assert read(content, measure="qx").probabilities.loc[60, 2019] == pytest.approx(0.01)


def test_sheets_of_two_countries_are_not_joined(tmp_path, advised):
    def table(country):
        return f"country,age,mx\n{country},0,0.02\n{country},1,0.002\n"

    path = tmp_path / "table.xlsx"
    path.write_bytes(workbook_of(**{"2019": table("Northland"), "2020": table("Southland")}))
    (data,) = advised("several countries: 'Northland', 'Southland'.*sheet=", path)
    assert (data.name, list(data.rates)) == ("Northland", [2019])
    path.write_bytes(workbook_of(**{"2019": table("Northland"), "2020": table("NORTHLAND")}))
    assert list(ml.read(path).rates) == [2019, 2020]


def test_a_column_that_is_headed_in_the_lower_row_tells_tables_apart(read):
    content = (
        "Age,Year,,Male,Female\n,,Region,mx,mx\n60,2019,North,0.02,0.01\n60,2020,South,0.04,0.03\n"
    )
    with pytest.raises(ml.DataError, match="several tables.*'Region'.*'North', 'South'"):
        read(content, sex="male")
    data = read(content, sex="male", where={"Region": "South"})
    assert data.rates.loc[60].to_dict() == {2020: 0.04}


def test_deaths_with_no_year_take_that_year_of_the_exposures(read, tmp_path):
    path = tmp_path / "people.csv"
    path.write_text("year,age,population\n2019,60,1000\n2020,60,2000\n")
    assert read("age,deaths\n60,20\n", exposures=path, year=2020).rates.loc[60, 2020] == 0.01
    with pytest.raises(ml.DataError, match="do not align.*2021"):
        read("age,deaths\n60,20\n", exposures=path, year=2021)


def test_an_empty_column_of_exposures_does_not_hide_the_rates_in_silence(read):
    content = "year,age,deaths,exposure,mx\n2019,60,20,,0.01\n"
    with pytest.warns(ml.DataWarning, match="Every exposure value is missing.*take it out"):
        read(content)
    assert read(content.replace(",exposure", "").replace(",,", ",")).rates.loc[60, 2019] == 0.01


def test_no_recipe_is_shown_for_cells_that_a_publisher_packs(read):
    content = "freq,unit,sex,age,geo\\TIME_PERIOD\t2020\nA,NR,M,Y60,AA\t20\n"
    with pytest.raises(ml.DataError, match="no exposures.*exposures=") as refusal:
        read(content, measure="deaths")
    assert "pd.read_csv" not in str(refusal.value)
