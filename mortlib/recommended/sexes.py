"""Checking a dict that holds the two sexes of one population."""

from collections.abc import Mapping
from dataclasses import replace

from mortlib.data import MortalityData
from mortlib.errors import DataError, listing
from mortlib.lifetable.conversions import sex_name

Sexes = Mapping[str, MortalityData]

EXAMPLE = '{"female": women, "male": men}'


def labelled(data: Sexes) -> dict[str, MortalityData]:
    """The checked dict, in which data that do not state their sex take it from their key."""
    try:
        keys = {sex_name(key): key for key in data}
    except DataError:
        keys = {}
    if len(data) != 2 or set(keys) != {"female", "male"}:
        raise DataError(
            f"Give the two sexes as {EXAMPLE}, not with the keys [{listing(map(repr, data))}]. "
            "Give any other population by itself, without a dict."
        )
    named = {}
    for sex, key in keys.items():
        if not isinstance(data[key], MortalityData):
            raise DataError(f"{key!r} must be MortalityData, not a {type(data[key]).__name__}.")
        if data[key].sex not in (sex, None):
            raise DataError(f"The data under {key!r} say that their sex is {data[key].sex!r}.")
        named[key] = replace(data[key], conversion=replace(data[key].conversion, sex=sex))

    _check_same_cells(data[keys["female"]], data[keys["male"]])
    return named


def _check_same_cells(women: MortalityData, men: MortalityData) -> None:
    if women.groups.labels != men.groups.labels:
        raise DataError(
            f"The sexes must have the same ages, but women have {women.groups} and men "
            f"{men.groups}. Match them with .select(ages=...) or .regroup(...)."
        )
    if women.periods != men.periods:
        raise DataError(
            f"The sexes must have the same years, but women have {women.periods} and men "
            f"{men.periods}. Match them with .select(years=..., exclude=...)."
        )
    if women.conversion.age_basis != men.conversion.age_basis:
        raise DataError(
            f"Women's ages are by {women.conversion.age_basis} birthday and men's by "
            f"{men.conversion.age_basis}, half a year apart. Forecast each sex by itself, or take "
            "both from one source."
        )
