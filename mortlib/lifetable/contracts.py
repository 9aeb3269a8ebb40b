"""Life contingencies: survival, annuities, insurances, premiums and reserves.

A *status* is something that lasts for a while and then fails: one life, two lives together, or
the later of two. Lives are independent, and each one's deaths are uniformly distributed within a
year of age (UDD). Years run along the last axis, so simulated paths are valued all at once.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property, partial, reduce
from itertools import product
from math import inf, log
from operator import or_
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np
import pandas as pd

from mortlib.ages import OLDEST_AGE, Array
from mortlib.errors import DataError, check_number, warn, whole
from mortlib.lifetable.closing import CHECKED_PATHS, Closing, caution, warn_once
from mortlib.lifetable.conversions import Schedule

# For each coming year, the value at its start of its payments, if the status is intact then.
CashFlow = Callable[["Survival"], Array]

MOST_PAYMENTS = 366  # a year

# Gauss–Legendre's points and weights on [0, 1]. Twelve integrate a year to the last digit.
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(12)
_POINTS, _WEIGHTS = (_POINTS + 1) / 2, _WEIGHTS / 2

Ages = int | Iterable[int]
Value: TypeAlias = float | pd.Series | pd.DataFrame


def discount(interest: float) -> float:
    """v = 1 / (1 + i), today's value of 1 paid a year from now."""
    check_number("interest", interest, "a yearly rate, such as 0.05 for 5%", -1, 1, ends=False)
    return 1 / (1 + interest)


class Life(NamedTuple):
    """One person, now aged ``age``."""

    table: Schedule
    age: int


@dataclass(frozen=True, eq=False)
class Survival:
    """The status that lasts while all of its lives do."""

    lives: tuple[Life, ...]

    @cached_property
    def q(self) -> list[Array]:
        """Each life's q for the coming years. The last year's q holds for ever."""
        futures = [table.future_q(age) for table, age in self.lives]
        if len(futures) == 1:
            return futures
        years = np.arange(max(q.shape[-1] for q in futures))
        return [q.take(years, axis=-1, mode="clip") for q in futures]

    def after(self, years: int) -> Survival:
        """The status so many years later, if it is still intact."""
        return Survival(tuple(Life(table, age + years) for table, age in self.lives))

    def failure(self, fraction: float = 1) -> Array:
        """For each year entered intact, the chance of failing within this fraction of it."""
        failed = fraction * self.q[0]
        for q in self.q[1:]:
            failed = failed + (1 - failed) * fraction * q
        return failed

    def value(self, cash_flow: CashFlow, v: float, start: int, stop: float) -> Array:
        """Σ vᵏ · ₖp · (cash flow of year k), over the years from ``start`` up to ``stop``."""
        amounts = cash_flow(self)
        growth = v * (1 - self.failure())
        weights = np.ones_like(growth)  # vᵏ · ₖp
        weights[..., 1:] = np.cumprod(growth[..., :-1], axis=-1)
        terms = weights * amounts

        # From the last year on, all years are alike and the terms form a geometric series.
        last = growth.shape[-1] - 1
        value = terms[..., start : int(min(stop, last))].sum(axis=-1)
        if stop > max(start, last):
            ratio = np.where(terms[..., last] > 0, growth[..., last], 0)
            value += terms[..., last] * _geometric(ratio, max(start - last, 0), stop - last)
        if not np.isfinite(value).all():
            raise DataError(
                f"At interest {1 / v - 1:.6g}, the value on this table is infinite: the last rate "
                "holds for ever, and is too low to offset that interest. Give a term, or close "
                'the table with close="gompertz".'
            )
        return value


@dataclass(frozen=True, eq=False)
class LastSurvivor:
    """The status that lasts while either life does. Its values are x + y − xy."""

    x: Survival
    y: Survival

    def after(self, years: int) -> LastSurvivor:
        """The status so many years later, if both are still alive."""
        return LastSurvivor(self.x.after(years), self.y.after(years))

    def value(self, cash_flow: CashFlow, v: float, start: int, stop: float) -> Array:
        """As :meth:`Survival.value`."""
        x = self.x.value(cash_flow, v, start, stop)
        y = self.y.value(cash_flow, v, start, stop)
        both = Survival(self.x.lives + self.y.lives).value(cash_flow, v, start, stop)
        return np.maximum(x + y - both, 0)  # never below zero by rounding


Status = Survival | LastSurvivor


def _geometric(ratio: Array, first: int, stop: float) -> Array:
    """Σ rᵏ from k = ``first`` up to ``stop``, which may be infinite."""
    count = stop - first
    with np.errstate(all="ignore"):
        total = -np.expm1(count * np.log(ratio)) / (1 - ratio)
        return ratio**first * np.where(ratio == 1, count, total)


@dataclass(frozen=True)
class Years:
    """The years of a contract, counted from now: from ``start`` up to ``stop``, or for life."""

    start: int
    stop: float

    @classmethod
    def of(cls, term: int | None, deferred: int = 0, shortest: int = 0) -> Self:
        """The ``term`` years, at least the ``shortest``, that follow a wait of ``deferred``."""
        start = whole("deferred", deferred)
        return cls(start, inf if term is None else start + whole("term", term, shortest))

    def after(self, duration: int) -> Self:
        """What is left of them ``duration`` years later."""
        return type(self)(max(self.start - duration, 0), max(self.stop - duration, 0))


def survival(status: Status, years: float) -> Array:
    """ₜp, the chance of lasting this long."""
    check_number("years", years, "a number, 0 or more")
    full, fraction = divmod(float(years), 1)
    return status.value(lambda intact: 1 - intact.failure(fraction), 1, int(full), full + 1)


def pure_endowment(status: Status, v: float, term: int) -> Array:
    """ₙE = vⁿ · ₙp."""
    return status.value(lambda intact: np.ones_like(intact.failure()), v, term, term + 1)


def annuity(status: Status, v: float, years: Years, frequency: int, due: bool = True) -> Array:
    """ä⁽ᵐ⁾ = Σ vᵗ · ₜp / m, over the times t of payment."""
    frequency = whole("frequency", frequency, 1)
    if frequency > MOST_PAYMENTS:
        raise DataError(
            f"frequency counts payments a year, up to {MOST_PAYMENTS}, not {frequency}."
        )
    first = 0 if due else 1
    times = np.arange(first, first + frequency) / frequency

    def payments(intact: Survival) -> Array:
        values = (v**t * (1 - intact.failure(t)) for t in times)
        return reduce(np.add, values) / frequency

    return status.value(payments, v, years.start, years.stop)


def expectancy(status: Status) -> Array:
    """e̊ = ∫ ₜp dt, a continuous annuity at no interest. For one life it is the table's T / l."""
    if isinstance(status, Survival) and len(status.lives) == 1:
        table, age = status.lives[0]
        return table.expectancy(age)

    def years_lived(intact: Survival) -> Array:
        return 1 - _integral_of_failure(intact, v=1)

    return status.value(years_lived, 1, 0, inf)


@dataclass
class Policy:
    """An insurance of 1, and the level premiums that pay for it."""

    interest: float
    term: int | None
    endowment: bool
    deferred: int
    at_death: bool
    premium_term: int | None = None
    frequency: int = 1
    shortest_term: int = 1  # a premium needs a year in which to be paid

    def __post_init__(self) -> None:
        self.cover = Years.of(self.term, self.deferred, self.shortest_term)
        self.paying = Years(0, self.cover.stop)
        if self.premium_term is not None:
            self.paying = Years(0, whole("premium_term", self.premium_term, 1))
        self.v = discount(self.interest)
        if self.endowment and self.cover.stop == inf:
            raise DataError("An endowment insurance needs a term.")
        if self.paying.stop > self.cover.stop:
            raise DataError(
                f"premium_term, {self.paying.stop}, is longer than the policy, which ends after "
                f"{self.cover.stop} years."
            )

    def benefits(self, status: Status, duration: int = 0) -> Array:
        """A = Σ vᵏ⁺¹ · ₖp · qₖ, and for an endowment ₙE as well, after ``duration`` years."""
        cover = self.cover.after(duration)
        value = status.value(self._claims, self.v, cover.start, cover.stop)
        if self.endowment:
            value = value + pure_endowment(status, self.v, int(cover.stop))
        return value

    def premium(self, status: Status) -> Array:
        """P = A / ä, a year."""
        return self.benefits(status) / annuity(status, self.v, self.paying, self.frequency)

    def reserve(self, status: Status, duration: int) -> Array:
        """ₜV = A − P · ä, for what is left of the policy after ``duration`` years."""
        duration = whole("duration", duration)
        if duration > self.cover.stop:
            raise DataError(f"The duration, {duration}, is beyond the term, {self.cover.stop}.")
        premium = self.premium(status)
        if duration == self.cover.stop:
            return np.full_like(premium, 1.0 if self.endowment else 0.0)
        later, paying = status.after(duration), self.paying.after(duration)
        future_premiums = premium * annuity(later, self.v, paying, self.frequency)
        return self.benefits(later, duration) - future_premiums

    def _claims(self, intact: Survival) -> Array:
        at_year_end = self.v * intact.failure()
        if not self.at_death:
            return at_year_end
        # Paying early adds the interest on each claim, from the death to the end of the year.
        force_of_interest = -log(self.v)
        return at_year_end + force_of_interest * _integral_of_failure(intact, self.v)


def _integral_of_failure(intact: Survival, v: float) -> Array:
    """∫ vᵗ · ₜq dt over each year."""
    terms = (w * v**t * intact.failure(t) for t, w in zip(_POINTS, _WEIGHTS, strict=True))
    return reduce(np.add, terms)


@dataclass(frozen=True, eq=False, repr=False)
class Contracts:
    """Survival, annuities, insurances, premiums and reserves.

    Benefits are 1, and ``interest`` is a yearly rate such as 0.05. A contract runs for life, or
    for ``term`` years, after a wait of ``deferred`` years. Deaths are uniform (UDD) within each
    year of age; in an abridged table, each group's hazard is first spread over its single ages.

    One age gives a number, and a list of ages a Series by age. A Series of ages, such as a column
    of policies, gives a Series with its own index, and is paired row by row with a Series of
    durations. Simulated paths give a Series by path, or a DataFrame with a column for each age.

    A value comes with a ``ClosingWarning`` if it would move by over 1%, or a quarter of a year,
    were the table closed in another reasonable way.
    """

    _closings: tuple[Closing, ...]  # one life's table, or a couple's. Either may hold many paths
    title: str
    _born: int | None = field(default=None, kw_only=True)  # if the table is one cohort's
    _age_gap: int = field(default=0, kw_only=True)
    _last_survivor: bool = field(default=False, kw_only=True)

    def survival(self, age: Ages, years: float | Iterable[float]) -> Value:
        r"""The chance of living ``years`` more, :math:`{}_tp_x = l_{x+t} / l_x`.

        ``years`` may have a fraction, and may be a list.

        Examples
        --------
        >>> import mortlib as ml
        >>> alive = pd.Series({90: 1000, 91: 800, 92: 500, 93: 0})
        >>> table = ml.LifeTable.from_survivors(alive)
        >>> table.survival(90, [1, 1.5]).round(2).to_dict()
        {1.0: 0.8, 1.5: 0.65}
        """
        return self._tabulate("survival", survival, age=age, years=years)

    def expectancy(self, age: Ages = 0) -> Value:
        r"""The complete expectation of life, :math:`\mathring e_x = T_x / l_x`.

        Demographers write it :math:`e_x`, and it is the table's column ``ex``.
        """
        return self._tabulate("life expectancy", expectancy, age=age)

    def curtate_expectancy(self, age: Ages = 0) -> Value:
        r"""The expected number of whole years still lived, :math:`e_x = \sum_{k \ge 1} {}_kp_x`.

        Under UDD it is half a year less than the complete :meth:`expectancy`.
        """
        formula = partial(annuity, v=1, years=Years.of(None), frequency=1, due=False)
        return self._tabulate("curtate expectation", formula, age=age)

    def pure_endowment(self, age: Ages, interest: float, term: int) -> Value:
        r"""1 paid on surviving ``term`` years, :math:`{}_nE_x = v^n \, {}_np_x`."""
        formula = partial(pure_endowment, v=discount(interest), term=whole("term", term))
        return self._tabulate("pure endowment", formula, age=age)

    def annuity_due(
        self,
        age: Ages,
        interest: float,
        term: int | None = None,
        *,
        deferred: int = 0,
        frequency: int = 1,
    ) -> Value:
        r"""1 a year in advance, :math:`\ddot a_x = \sum_{k \ge 0} v^k \, {}_kp_x`.

        With ``frequency=12`` it is paid as a twelfth at the start of each month.

        Examples
        --------
        >>> import mortlib as ml
        >>> q = pd.Series({60: 0.1, 61: 0.5, 62: 1.0})
        >>> table = ml.LifeTable.from_probabilities(q)
        >>> round(table.annuity_due(60, interest=0.0), 2)  # 1 + 0.9 + 0.45
        2.35
        """
        v, years = discount(interest), Years.of(term, deferred)
        formula = partial(annuity, v=v, years=years, frequency=frequency)
        return self._tabulate("annuity", formula, age=age)

    def annuity_immediate(
        self,
        age: Ages,
        interest: float,
        term: int | None = None,
        *,
        deferred: int = 0,
        frequency: int = 1,
    ) -> Value:
        r"""1 a year in arrears, :math:`a_x = \sum_{k \ge 1} v^k \, {}_kp_x`.

        With ``frequency=12`` it is paid as a twelfth at the end of each month.
        """
        v, years = discount(interest), Years.of(term, deferred)
        formula = partial(annuity, v=v, years=years, frequency=frequency, due=False)
        return self._tabulate("annuity", formula, age=age)

    def insurance(
        self,
        age: Ages,
        interest: float,
        term: int | None = None,
        *,
        endowment: bool = False,
        deferred: int = 0,
        at_death: bool = False,
    ) -> Value:
        r"""1 paid on death, :math:`A_x = \sum_{k \ge 0} v^{k+1} \, {}_kp_x \, q_{x+k}`.

        It is paid at the end of the year, or with ``at_death`` at once. An ``endowment`` also pays
        1 to those who survive the ``term``.
        """
        contract = Policy(interest, term, endowment, deferred, at_death, shortest_term=0)
        return self._tabulate("insurance", contract.benefits, age=age)

    def net_premium(
        self,
        age: Ages,
        interest: float,
        term: int | None = None,
        *,
        endowment: bool = False,
        deferred: int = 0,
        at_death: bool = False,
        premium_term: int | None = None,
        frequency: int = 1,
    ) -> Value:
        r"""The level yearly premium that pays for :meth:`insurance`, :math:`P = A / \ddot a`.

        It is paid in advance, from now until the policy ends or for ``premium_term`` years. With
        ``frequency=12`` the result is still the year's total, of which a twelfth is paid monthly.
        With ``deferred`` it pays for deferred death cover, not for a pension.
        """
        contract = Policy(interest, term, endowment, deferred, at_death, premium_term, frequency)
        return self._tabulate("net premium", contract.premium, age=age)

    def reserve(
        self,
        age: Ages,
        duration: int | Iterable[int],
        interest: float,
        term: int | None = None,
        *,
        endowment: bool = False,
        deferred: int = 0,
        at_death: bool = False,
        premium_term: int | None = None,
        frequency: int = 1,
    ) -> Value:
        r"""The net reserve of a policy sold at ``age``, :math:`{}_tV = A_{x+t} - P \ddot a_{x+t}`.

        It is taken ``duration`` years after issue, before that year's premium, and for a couple
        while both are alive. ``duration`` may be a list. :meth:`net_premium` describes the policy.
        """
        contract = Policy(interest, term, endowment, deferred, at_death, premium_term, frequency)
        return self._tabulate("reserve", contract.reserve, age=age, duration=duration)

    def joint(
        self, other: Contracts, age_gap: int = 0, *, last_survivor: bool = False
    ) -> Contracts:
        r"""Two independent lives as one, with the same contracts.

        The status lasts while both are alive, :math:`{}_tp_{xy} = {}_tp_x \, {}_tp_y`, or with
        ``last_survivor`` while either is. Its ages are those of this life, and the ``other`` is
        ``age_gap`` years older (younger, if negative). Simulated paths are paired one to one.

        Examples
        --------
        >>> import mortlib as ml
        >>> q = pd.Series({60: 0.1, 61: 0.5, 62: 1.0})
        >>> table = ml.LifeTable.from_probabilities(q)
        >>> round(table.joint(table, age_gap=1).survival(60, 1), 2)  # 0.9 × 0.5
        0.45
        >>> either = table.joint(table, age_gap=1, last_survivor=True)
        >>> round(either.survival(60, 1), 2)
        0.95
        """
        if not isinstance(other, Contracts):
            raise DataError(f"other must be a life table, not {type(other).__name__}.")
        age_gap = whole("age_gap", age_gap, -OLDEST_AGE)
        closings = self._closings + other._closings
        if len(closings) > 2:
            raise DataError("joint pairs two single lives, but one of these is already a couple.")
        counts = [len(closing.rates) for closing in closings if closing.rates.ndim > 1]
        if len(set(counts)) > 1:
            raise DataError(
                f"Simulate as many paths for each life, not {counts[0]} and {counts[1]}."
            )

        self._check_gap(other, age_gap)

        status = "Last survivor" if last_survivor else "Joint life"
        gap = f"{abs(age_gap)} years {'younger' if age_gap < 0 else 'older'}"
        title = f"{status}: {self.title}; and, {gap if age_gap else 'as old'}, {other.title}"
        return Contracts(closings, title, _age_gap=age_gap, _last_survivor=last_survivor)

    def _check_gap(self, other: Contracts, age_gap: int) -> None:
        """Two cohorts have their own gap, to within the year that birthdays can make."""
        if self._born is None or other._born is None:
            return
        own_gap = self._born - other._born
        if abs(age_gap - own_gap) > 1:
            warn(
                f"These cohorts were born in {self._born} and {other._born}, but age_gap is "
                f"{age_gap}. For two lives that are alive together, pass age_gap={own_gap}."
            )

    def __repr__(self) -> str:
        return self.title

    def _tabulate(self, name: str, formula: Callable[..., Array], **arguments: Any) -> Value:
        """The formula's value for its arguments, or for each combination of any lists."""
        axes = _axes(arguments)
        tables = [closing.schedule for closing in self._closings]
        values, cautions = [], []
        for combination in product(*(axis.to_dict("records") for axis in axes)):
            chosen = reduce(or_, combination, dict(arguments))
            age = whole("age", chosen.pop("age"))
            value = formula(self._status(tables, age), **chosen)
            values.append(value)
            cautions.append(self._caution(name, partial(formula, **chosen), age, value))
        warn_once(cautions)
        return _labelled(np.array(values, float), [axis.index for axis in axes], name)

    def _status(self, tables: list[Schedule], age: int) -> Status:
        """The status when all its lives are alive, and the first is aged ``age``."""
        first = Life(tables[0], age)
        if len(tables) == 1:
            return Survival((first,))
        first.table.check_age(age)
        second = Life(tables[1], age + self._age_gap)
        try:
            second.table.check_age(second.age)
        except DataError as error:
            raise DataError(f"At age {age}, the other life is {second.age}: {error}") from None
        if self._last_survivor:
            return LastSurvivor(Survival((first,)), Survival((second,)))
        return Survival((first, second))

    def _caution(
        self, name: str, formula: Callable[[Status], Array], age: int, value: Array
    ) -> str | None:
        """Value the contract again on tables that are closed in another way, and compare."""
        closings = self._closings
        if value.ndim > 0:
            ranks = np.linspace(0, len(value) - 1, min(len(value), CHECKED_PATHS)).astype(int)
            paths = np.argsort(value)[ranks]
            value, closings = value[paths], tuple(closing.take(paths) for closing in closings)
        rivals = [closing.rival for closing in closings if closing.rival]
        if not rivals:
            return None
        tables = [(closing.rival or closing).schedule for closing in closings]
        other = formula(self._status(tables, age))
        return caution(f"The {name} at age {age}", value, other, rivals)


def _axes(arguments: dict[str, Any]) -> list[pd.DataFrame]:
    """The arguments that have several values: all Series in one table, and each list in its own."""
    by_row = {key: value for key, value in arguments.items() if isinstance(value, pd.Series)}
    axes = [pd.DataFrame(by_row)] if by_row else []
    for key, value in arguments.items():
        is_list = isinstance(value, Iterable) and getattr(value, "ndim", 1) == 1
        if is_list and not isinstance(value, str | pd.Series):
            values = list(value)
            axes.append(pd.DataFrame({key: values}, pd.Index(values, name=key), dtype=object))
    return axes


def _labelled(values: Array, labels: list[pd.Index], name: str) -> Value:
    """Values with a row for each combination, and a column for each path if there are paths."""
    has_paths = values.ndim > 1
    if not labels:
        return (
            pd.Series(values[0], name=name).rename_axis("path") if has_paths else float(values[0])
        )
    index = labels[0] if len(labels) == 1 else pd.MultiIndex.from_product(labels)
    if has_paths:
        return pd.DataFrame(values.T, columns=index).rename_axis("path")
    return pd.Series(values, index, name=name)
