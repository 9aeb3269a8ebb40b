"""What the caller of ``read`` chose, and what must be said to them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from mortlib.errors import DataError, listing

LABEL_ROLES = ("age", "year", "sex", "country")
VALUE_ROLES = ("deaths", "exposure", "mx", "qx", "lx")
COUNTS = ("deaths", "exposure")

Arguments = dict[str, Any]


class Refusal(DataError):
    """The caller must choose among things that the file states. Each remedy is one choice."""

    def __init__(self, message: str, *remedies: Arguments) -> None:
        super().__init__(message)
        self.remedies = remedies


class Untidy(DataError):
    """The table's layout is not understood, so the caller must name its columns or tidy it."""


@dataclass
class Request:
    """The arguments as they apply to one file. Two files' requests share their notes."""

    country: str | None = None
    where: Mapping[str, object] = field(default_factory=dict)
    without: Mapping[str, object] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    sex: str | None = None
    measure: str | None = None
    sheet: str | None = None
    year: int | None = None
    period: int | None = None
    decimal: str | None = None
    columns: Mapping[str, object] = field(default_factory=dict)
    exposure_unit: float | None = None
    rate_unit: float | None = None
    open_group: bool | None = None
    age_basis: str | None = None
    exposures_given: bool = False  # apart from the file
    years_wanted: frozenset[str] = frozenset()  # of a file of exposures: those of the deaths
    years_stated: set[str] = field(default_factory=set)  # by the file, before any is filtered out

    def note(self, text: str) -> None:
        """Record a rule that was applied, for the data's summary."""
        if text not in self.notes:
            self.notes.append(text)

    def warn(self, text: str) -> None:
        """Record something that the caller must be warned of, if the file is read."""
        if text not in self.cautions:
            self.cautions.append(text)


def quoted(values: Iterable[object], most: int = 30) -> str:
    """Distinct labels in quotation marks, for a message."""
    return listing(map(repr, dict.fromkeys(values)), most)
