"""One check of every table by age, and then the question: is this human mortality?

Every public function passes its tables through here on entry, and inner functions trust them. A
rough curve is enough to catch a wrong unit or a wrong column. Its bounds are wide, so that wars,
epidemics, small countries and insured lives all pass.
"""

from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np
import pandas as pd

from mortlib.ages import AgeGroups, Array, Periods, name_cells, parse_span
from mortlib.errors import DataError, listing, warn

# Under UDD, this rate at a single age means that everybody dies in the year.
CERTAIN_RATE = 2
RATES_CHECKED_BELOW = 90  # above this age, a few lives can give any rate
AGES_CHECKED = 3  # the last below it, where a wrong unit shows most

FEWEST_AGES_IN_A_FILE = 3  # from which to judge the unit of its rates
ORDINARY_LEVELS = (1 / 30, 10)  # as multiples of the usual rates
DISASTERS_BEFORE = 1950  # until when war or famine may explain what looks like a wrong unit

UNITS = (100, 1_000, 100_000)  # in which rates are commonly printed
ALIKE_AGES, LEVEL_AT_ALIKE_AGES = (80, 90), 1.4  # most populations lie within 3 times of this
FIRST_AGE = 5  # the curve below ignores infancy
TOO_HIGH, TOO_LOW = 50, 1 / 100  # as multiples of that curve
TOO_HIGH_EVEN_IN_WAR = 150  # for a narrow run of ages
GREATEST_JUMP = 40  # in the level, from one year to the next
FEWEST_AGES = 8  # a table of fewer is an exercise, and is not judged
FEWEST_DEATHS, FEWEST_EXPECTED = 5, 100  # a year with less of both has no level to speak of

# The shape of a table that spans enough ages is judged by its mean rate in a few bands.
SHORTEST_SPAN = 30
YOUNG, OLD, OLDEST = (25, 45), (60, 80), (85, 105)
HIGHEST_OLD, LOWEST_OLDEST = 0.3, 0.04
# The old band has a high rate only where the young band has one too, but for a few UN estimates.
OLD_BASE, OLD_PER_YOUNG = 0.09, 7
OLDEST_REACHED = 95  # in a table that stops sooner, the oldest band's rate may be half as high
FEWEST_YEARS_LIVED = 500  # in a band

# The usual abridged tables have so many rows, and their last has an old person's rate.
ABRIDGED_ROWS, OLD_PERSONS_RATE = range(16, 25), 0.04
LEAST_RISE = 10  # from such a table's lowest rate to its last, as a factor

OPEN_SHARE = 0.01  # of all deaths: an open group with fewer hardly moves a fit or a test

NO_YEAR = Periods((0,))
Frame = TypeVar("Frame", pd.Series, pd.DataFrame)


def refuse(bad: Array, table: pd.Series | pd.DataFrame, problem: str, remedy: str = "") -> None:
    """Raise if any of a table's values is marked as bad, and name the first few."""
    if not np.any(bad):
        return
    rows, *columns = np.nonzero(np.asarray(bad))
    place = f"{table.index.name or 'position'} {listing(table.index[rows])}"
    if columns:
        cells = zip(table.index[rows], table.columns[columns[0]], strict=True)
        place = listing((f"{table.index.name or 'row'} {x} in {t}" for x, t in cells), most=3)
    raise DataError(f"{problem} at {place}. {remedy}".strip())


def numbers(table: pd.Series | pd.DataFrame, name: str, signed: bool = False) -> Array:
    """The validator: a table's values as floats, with NaN for those that are missing.

    Text is refused. So are negative and infinite values, unless the values are ``signed``, as
    logarithms are.
    """
    values = table.to_numpy()
    if values.dtype.kind not in "biuf":
        frame = pd.DataFrame(table).apply(pd.to_numeric, errors="coerce")
        values = frame.to_numpy(float, na_value=np.nan).reshape(table.shape)
        refuse(np.isnan(values) & table.notna().to_numpy(), table, f"{name} hold text")
    values = np.array(values, float, order="C")
    if not signed:
        logs = "If they are logarithms, take np.exp of them first." if name == "Rates" else ""
        refuse(values < 0, table, f"{name} are negative", logs)
        refuse(np.isinf(values), table, f"{name} are infinite", "Mark an unknown value as NaN.")
    return values


def column(
    values: pd.Series | Array, name: str, like: pd.Index | None = None, signed: bool = False
) -> pd.Series:
    """One number for each label. Given ``like``, a Series is matched by label, a list by place."""
    if np.ndim(values) != 1 or isinstance(getattr(values, "index", None), pd.MultiIndex):
        raise DataError(
            f"{name} must be a one-dimensional Series, with one number for each age, but this "
            f"{type(values).__name__} is not. Give one column of a table, such as table[2019], or "
            "a graduation's .rates. To take several years of counts together, use .sum(axis=1)."
        )
    if not isinstance(values, pd.Series):
        if like is not None and len(values) != len(like):
            raise DataError(f"{name} have {len(values)} entries, but the data have {len(like)}.")
        values = pd.Series(values, like)
    if values.empty:
        raise DataError(f"{name} are empty.")
    refuse(values.index.duplicated(), values, f"{name} have a duplicate")
    if like is not None and not like.identical(values.index):
        unmatched = pd.Series(True, like.symmetric_difference(values.index).rename(like.name))
        refuse(unmatched.to_numpy(), unmatched, f"{name} do not align with the data")
        values = values.reindex(like)
    checked = pd.Series(numbers(values, name, signed), values.index, name=values.name)
    checked.attrs = values.attrs
    return checked


def counts(deaths: pd.Series, exposures: pd.Series | Array) -> tuple[pd.Series, pd.Series]:
    """Deaths and exposures at the same ages. Where nobody was at risk, deaths count as 0."""
    deaths = column(deaths, "Deaths")
    at_risk = column(exposures, "Exposures", like=deaths.index)
    d, e = deaths.to_numpy(), at_risk.to_numpy()
    refuse(np.isnan(e), deaths, "Exposures are missing", "Use 0 where nobody was at risk.")
    refuse(np.isnan(d) & (e > 0), deaths, "Deaths are missing", "Use 0 where nobody died.")
    refuse((d > 0) & (e == 0), deaths, "There are deaths but no exposure")
    return deaths.fillna(0.0), at_risk


class Table(NamedTuple):
    """Numbers by age group and period."""

    values: Array
    groups: AgeGroups
    periods: Periods

    def refuse(self, cells: Array, problem: str, remedy: str = "") -> None:
        """Raise, naming the first few of the marked cells, if any is marked."""
        if cells.any():
            place = name_cells(cells, self.groups, self.periods)
            raise DataError(f"{problem} at {place}. {remedy}".strip())


def check_table(
    frame: pd.DataFrame, name: str, open_group: bool | None = None, period: int | None = None
) -> Table:
    """A table's numbers, sorted by age and year."""
    if not isinstance(frame, pd.DataFrame):
        raise DataError(
            f"{name} must be a DataFrame with ages down and years across, "
            f"not {type(frame).__name__}."
        )
    groups, rows = AgeGroups.parse(age_labels(frame), open_group)
    periods, columns = Periods.parse(frame.columns, period)
    frame = frame.iloc[rows, columns]
    frame.index, frame.columns = pd.Index(groups.labels, name="age"), pd.Index(periods.labels)
    return Table(numbers(frame, name), groups, periods)


def aligned(frame: pd.DataFrame, name: str, like: Table, like_name: str) -> Array:
    """The values of a second table, which must have the same ages and years as the first."""
    table = check_table(frame, name, period=like.periods.length)
    same_ages = "Keep the ages that both have, and add up the groups that only one divides."
    for kind, ours, theirs, remedy in [
        ("age", like.groups.starts, table.groups.starts, same_ages),
        ("year", like.periods.starts, table.periods.starts, "Keep the years that both have."),
    ]:
        if ours != theirs:
            raise DataError(
                f"{like_name} and {name.lower()} do not align: only one of them has "
                f"{kind} {listing(sorted(set(ours) ^ set(theirs)))}. {remedy}"
            )
    return table.values


def by_age(values: pd.Series, name: str, most: float = np.inf) -> tuple[Array, AgeGroups]:
    """A Series as numbers from 0 to ``most``, sorted by age, with its age groups."""
    if not isinstance(values, pd.Series):
        raise DataError(f"{name} must be a pandas Series by age, not {type(values).__name__}.")
    groups, order = AgeGroups.parse(age_labels(values))
    values = values.iloc[order].set_axis(pd.Index(groups.labels, name="age"))
    found = numbers(values, f"The values of {name}")
    refuse(found > most, values, f"{name} must be from 0 to {most:g}, but is not")
    return found, groups


def open_if_certain(groups: AgeGroups, last_q: Array) -> AgeGroups:
    """A last q of 1 marks a wide group as open. At a single age it means what it says."""
    certain = np.any(last_q == 1) and not np.any(last_q < 1)
    return replace(groups, open=True) if certain and groups.last_width > 1 else groups


class UnitError(DataError):
    """The values look ``unit`` times too high."""

    def __init__(self, message: str, unit: int = 1) -> None:
        super().__init__(message)
        self.unit = unit


class Unstated(str):
    """A default, which can be told from the same word given as an argument."""


def mark(table: Frame, age_basis: str | None, last_group: str = "", holds_q: bool = False) -> Frame:
    """Record in a table's ``attrs`` what its labels cannot say. Slices and sums keep the record."""
    facts = {"age_basis": age_basis, "last_group": last_group}
    if holds_q:  # with its values, since pandas keeps the record when q is converted to m too
        facts |= {"measure": "qx", "q": table.to_numpy(np.float32).tobytes().hex()}
    table.attrs.update({name: fact for name, fact in facts.items() if fact})
    return table


LAST_BIRTHDAY = Unstated("last")


def age_basis_of(table: object, stated: str = LAST_BIRTHDAY) -> str:
    """The age basis that the caller states, or else the one that the table is marked with."""
    marked = getattr(table, "attrs", {}).get("age_basis", str(stated))
    return marked if isinstance(stated, Unstated) else stated


def age_labels(table: pd.Series | pd.DataFrame) -> list[object]:
    """A table's ages, with the last group's label in full, such as 85+, if it is marked."""
    last = table.attrs.get("last_group", "")
    span = parse_span(last)
    return [last if span and label == span.first else label for label in table.index]


def warn_of_open_group(deaths: pd.Series) -> None:
    """Where each row is taken as a single age, an open one that holds many deaths misleads."""
    many = deaths.to_numpy() > OPEN_SHARE * deaths.sum()
    for span, has_many in zip(map(parse_span, age_labels(deaths)), many, strict=True):
        if span and span.open and has_many:
            warn(
                f"The open group {span.first}+ is taken as age {span.first} alone, whose rate is "
                "lower. Leave its row out of the deaths and exposures."
            )


def still_holds_q(table: pd.Series) -> bool | None:
    """Whether a table that is marked as q has not been converted to m. None if it is unmarked."""
    if table.attrs.get("measure") != "qx":
        return None
    q = np.frombuffer(bytes.fromhex(table.attrs.get("q", "")), np.float32)
    m = table.dropna().to_numpy(float)
    shares = [np.isin(np.float32(x), q).mean() for x in (m, m / (1 + m / 2), -np.expm1(-m))]
    return bool(np.argmax(shares) == 0)


def warn_of_doubts(
    rates: Array, groups: AgeGroups, periods: Periods = NO_YEAR, exposures: Array | None = None
) -> tuple[str, ...]:
    """Warn of each of the :func:`doubts` about these rates, and return them."""
    rates = rates.reshape(len(groups), -1)
    exposures = None if exposures is None else exposures.reshape(rates.shape)
    found = doubts(rates, groups, periods, exposures)
    for doubt in found:
        warn(doubt)
    return tuple(found)


def check_rates(mx: pd.Series, rates: Array, groups: AgeGroups) -> None:
    """Warn of rates that are in another unit, and of probabilities that are given as rates."""
    oldest = np.flatnonzero(np.array(groups.starts) < RATES_CHECKED_BELOW)[-AGES_CHECKED:]
    if len(oldest) == AGES_CHECKED and (rates[oldest] > CERTAIN_RATE).all():
        warn(
            f"m is above {CERTAIN_RATE} at age {groups.listed(oldest)}, so "
            "nobody would live a year. If the rates are per 100 or per 1,000, divide them by that."
        )
    elif still_holds_q(mx) or (mx.name == "qx" and rates[-1] == 1):
        warn(
            "These look like probabilities of death, q, but are taken as central rates, m. "
            "For probabilities, use LifeTable.from_probabilities."
        )
    else:
        warn_of_doubts(rates, groups)


def check_unit(
    table: Table, name: str, limit: float, below_age: int, counted: bool = False
) -> None:
    """Refuse values so often above ``limit`` that they cannot be per person."""
    ages = table.groups.midpoints
    rows = (ages < below_age) & (table.values > 0).any(axis=1)
    if name == "Probabilities" and len(ages) >= FEWEST_AGES:
        rows[-1] = False  # a last q of 1 is no sign of the level
    cells = (table.values > limit) & rows[:, None]
    if not cells.any():
        return
    typical = np.nanmedian(table.values[rows], axis=1)
    # One high age may be chance among few lives, unless it is the only age.
    if np.count_nonzero(typical > limit) < min(2, len(typical)):
        return
    usual = usual_rates(ages[rows])
    if name == "Probabilities":
        usual = -np.expm1(-usual * table.groups.widths[rows])
    unit = likely_unit(typical / usual, ages[rows])
    place = name_cells(cells, table.groups, table.periods)
    advice = unit_advice(unit, counted)
    raise UnitError(f"{name} are too high to be per person at {place}. {advice}", unit)


def check_scale(
    rates: Array, groups: AgeGroups, periods: Periods, unit: float, exposures: Array | None = None
) -> None:
    """A stricter check, for files: young ages per 1,000 can all lie below any fixed limit.

    ``unit`` is the one that the file seemed to name, and that the rates were divided by.
    """
    if ages_with_deaths(rates, groups) < FEWEST_AGES_IN_A_FILE:
        return
    times = levels(rates, groups, exposures).dropna().median()
    may_be_a_disaster = 0 < periods.starts[0] < DISASTERS_BEFORE  # 0 stands for no year
    if times > (highest_level(groups) if may_be_a_disaster else TOO_HIGH):
        likely = nearest_unit(times)
        advice = unit_advice(likely, counted=exposures is not None)
        message = (
            f"The rates at ages {groups} are too high to be per person. {advice} If they are "
            "right as they stand, give a unit of 1."
        )
        raise UnitError(message, likely)
    lowest, highest = ORDINARY_LEVELS
    if times < lowest < times * unit < highest:
        raise UnitError(
            f"A title, a heading or an argument names a unit of {unit:,.0f}, but that makes the "
            "rates far too low. If they are in no such unit, give a unit of 1."
        )


def usual_rates(ages: Array) -> Array:
    """A Makeham curve near the middle of human experience."""
    return np.minimum(5e-4 + 5e-5 * np.exp(0.09 * ages), 1)


def nearest_unit(times: float) -> int:
    """The unit that best explains rates so many times the usual ones."""
    return min(UNITS, key=lambda unit: abs(np.log(unit / times)))


def likely_unit(times: Array, ages: Array) -> int:
    """The same, from a multiple at each age. Old ages vary little, so they can tell any unit."""
    old = (ALIKE_AGES[0] <= ages) & (ages < ALIKE_AGES[1]) & (times > 0)
    if not old.any():
        return nearest_unit(float(np.median(times[times > 0])))
    power = round(np.log10(np.median(times[old]) / LEVEL_AT_ALIKE_AGES))
    return 10 ** max(power, 1)


def unit_advice(unit: int, counted: bool) -> str:
    """What to do about rates that are ``unit`` times too high."""
    remedy = f"If so, pass rate_unit={unit} to ml.read, or divide their table by {unit:,}."
    if counted:
        remedy = (
            f"If the exposures are in units of {unit:,}, pass exposure_unit={unit} to ml.read, or "
            f"multiply their table by {unit:,}. Check too that the deaths and exposures are not "
            "swapped."
        )
    return f"They look like values per {unit:,}. {remedy}"


def levels(rates: Array, groups: AgeGroups, exposures: Array | None) -> pd.Series:
    """Each year's rates as a multiple of the usual ones, or NaN where they cannot show it."""
    rows = np.array(groups.starts) >= FIRST_AGE
    usual = usual_rates(groups.midpoints[rows])[:, None]
    rates = rates[rows]
    if exposures is None:
        typical = pd.DataFrame(rates / usual).median()
        return typical.where(typical > 0)
    at_risk = np.where(np.isnan(rates), 0, exposures[rows])
    deaths = pd.Series(np.nansum(rates * at_risk, axis=0))
    expected = pd.Series(np.nansum(usual * at_risk, axis=0))
    telling = (deaths >= FEWEST_DEATHS) | (expected >= FEWEST_EXPECTED)
    return (deaths.clip(lower=1) / expected).where(telling)


def ages_with_deaths(rates: Array, groups: AgeGroups) -> int:
    """How many age groups a level rests on."""
    rows = np.array(groups.starts) >= FIRST_AGE
    return int(np.count_nonzero((rates[rows] > 0).any(axis=1)))


def _is_wide(groups: AgeGroups) -> bool:
    return groups.starts[-1] - groups.starts[0] >= SHORTEST_SPAN


def highest_level(groups: AgeGroups) -> float:
    """The most that people have known at these ages, as a multiple of the usual rates."""
    return TOO_HIGH if _is_wide(groups) else TOO_HIGH_EVEN_IN_WAR


def _level_doubts(
    rates: Array, groups: AgeGroups, periods: Periods, exposures: Array | None
) -> list[str]:
    by_year = levels(rates, groups, exposures).set_axis(periods.labels).dropna()
    typical = by_year.median()
    if typical > highest_level(groups):
        advice = unit_advice(nearest_unit(typical), counted=exposures is not None)
        return [f"The rates at ages {groups} are too high for human mortality. {advice}"]
    if typical < TOO_LOW:
        return ["The rates are under a hundredth of those usual for all causes. Check their unit."]
    ratios = by_year / by_year.shift()
    jumps = by_year.index[(ratios > GREATEST_JUMP) | (ratios < 1 / GREATEST_JUMP)]
    if len(jumps) and _is_wide(groups):
        return [
            f"The rates jump by a factor of over {GREATEST_JUMP} in {listing(jumps)}. Check that "
            "all years are in one unit."
        ]
    return []


def _band_rate(
    rates: Array, groups: AgeGroups, exposures: Array | None, band: tuple[int, int]
) -> float:
    """The mean rate in a band of ages, or NaN where there is too little to go on."""
    rows = (band[0] <= groups.midpoints) & (groups.midpoints < band[1])
    known = ~np.isnan(rates[rows])
    if not known.any():
        return np.nan
    if exposures is None:
        return float(rates[rows][known].mean())
    at_risk = np.nan_to_num(exposures[rows][known])
    if at_risk.sum() < FEWEST_YEARS_LIVED:
        return np.nan
    return float(np.average(rates[rows][known], weights=at_risk))


def _shape_doubts(rates: Array, groups: AgeGroups, exposures: Array | None) -> list[str]:
    constant = np.allclose(np.fmin.reduce(rates), np.fmax.reduce(rates), atol=0)
    if constant or not _is_wide(groups):  # a constant rate is a textbook's exercise
        return []
    young = _band_rate(rates, groups, exposures, YOUNG)
    old = _band_rate(rates, groups, exposures, OLD)
    oldest = _band_rate(rates, groups, exposures, OLDEST)
    lowest_oldest = LOWEST_OLDEST if groups.starts[-1] >= OLDEST_REACHED else LOWEST_OLDEST / 2
    if old < young / 2 or 1 < old < young:
        problem = f"The rates fall with age, from {young:.2g} at 35 to {old:.2g} at 70"
    elif old > np.fmin(HIGHEST_OLD, OLD_BASE + OLD_PER_YOUNG * young):
        problem = f"The rate around age 70 is {old:.2g} a year, which is far too high"
    elif oldest < lowest_oldest:
        problem = f"The rate from age 85 is only {oldest:.2g} a year, which is far too low"
    else:
        return []
    return [
        f"{problem}. That is not human mortality from all causes. The values may be another "
        "column, such as 1 − q; or in another unit, labelled with other ages, or for one cause "
        "of death."
    ]


def _numbered_rows_doubts(rates: Array, groups: AgeGroups) -> list[str]:
    """An abridged table whose rows are only numbered passes for single ages up to about 20."""
    is_numbered = groups.starts[0] <= 1 and (groups.widths == 1).all()
    if not is_numbered or len(groups) not in ABRIDGED_ROWS:
        return []
    typical = pd.DataFrame(rates).median(axis=1)
    if not typical.iloc[-1] > max(OLD_PERSONS_RATE, LEAST_RISE * typical.min()):
        return []
    return [
        f"The rate at age {groups.starts[-1]} is {typical.iloc[-1]:.2g}, as in old age. If the "
        "labels only number the age groups, put each group's first age in their place."
    ]


def doubts(
    rates: Array,
    groups: AgeGroups,
    periods: Periods,
    exposures: Array | None = None,
    fewest_ages: int = FEWEST_AGES,
) -> list[str]:
    """Reasons to think that these are not human death rates, each with its likely cause.

    Give ``exposures`` only if the rates were counted on them.

    Examples
    --------
    >>> groups, periods = AgeGroups(tuple(range(20, 100))), Periods((2020,))
    >>> rates = usual_rates(groups.midpoints)[:, None]
    >>> doubts(rates, groups, periods)
    []
    >>> doubts(rates[::-1], groups, periods)[0][:23]
    'The rates fall with age'
    """
    if ages_with_deaths(rates, groups) < fewest_ages:
        return []
    if exposures is not None and np.all(rates[rates > 0] == 1):
        return ["The deaths equal the exposures. The same values may have been given twice."]
    in_level = _level_doubts(rates, groups, periods, exposures)
    in_labels = _numbered_rows_doubts(rates, groups)
    in_shape = _shape_doubts(rates, groups, exposures)
    falls = [doubt for doubt in in_shape if doubt.startswith("The rates fall")]  # in any unit
    return falls or in_level or in_labels or in_shape
