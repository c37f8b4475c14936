"""Files described by counts, as CARE-3 and CARE-4 ask for them, rather than by column names."""

from __future__ import annotations

from dataclasses import dataclass, replace

from care.captures.data import CaptureCounts, CaptureTimes
from care.errors import AmbiguityError, InputError
from care.readers import names
from care.readers.columns.recognition import set_aside_labels
from care.readers.columns.roles import Roles
from care.readers.columns.typed import Column, Table
from care.readers.layouts.detection import detect_layout
from care.readers.occasional import covariate_columns
from care.readers.options import ReadOptions
from care.readers.read import read_table
from care.words import counted


@dataclass(frozen=True)
class Declared:
    """What the user answered before naming the file."""

    animals: int
    width: int
    """The number of occasions or, with `times`, the most captures of one animal."""
    categorical: int = 0
    continuous: int = 0
    untyped: int = 0
    covariates_first: bool = False
    times: bool = False

    @property
    def covariates(self) -> int:
        return self.categorical + self.continuous + self.untyped


def read_declared(table: Table, declared: Declared, options: ReadOptions) -> ReadOptions:
    """Check the table against the counts, and give the options that read it without them."""
    options = _column_options(table, declared, options)
    (data,) = read_table(table, options, declared.times)
    if isinstance(data, CaptureTimes):
        width, what = int(data.times_caught.max()), "captures of its most-caught animal"
        columns = sum(column.role == "capture time" for column in data.source.columns)
        width = declared.width if width <= declared.width <= columns else width
    else:
        width, what = data.occasions or 0, "occasions"
    if width != declared.width and not isinstance(data, CaptureCounts):
        raise _disagreement(table, "width", width, what, declared.width)
    # The rows in the file are also a fair answer when some were dropped with a note.
    plain_rows = len(table) if not options.when and data.animals < len(table) else None
    tallied = any(c.role in ("frequency", "when caught") for c in data.source.columns)
    if declared.animals not in (data.animals, None if tallied else plain_rows):
        raise _disagreement(
            table, "animals", data.animals, "distinct individuals", declared.animals
        )
    return options


def _disagreement(table: Table, option: str, found: int, what: str, given: int) -> InputError:
    return AmbiguityError(
        f"{table.name} has {found} {what}, but you gave {given}. Correct the count or the file.",
        option,
        f"Go on with {found}",
        (found,),
    )


def _column_options(table: Table, declared: Declared, options: ReadOptions) -> ReadOptions:
    roles = Roles(table, options)
    layout = detect_layout(roles, options, declared.times)
    if layout.column_each or (not table.has_header and len(table.columns) > 3):
        if table.has_header:
            set_aside_labels(roles, options)
        free = [column for column in roles.free() if not column.named(names.FREQUENCY)]
        if not declared.times:
            table.require_rectangle()
        by_name = table.has_header and len(free) != declared.width + declared.covariates
        if not by_name and (
            not layout.one_string or len(free) == declared.width + declared.covariates
        ):
            return _by_position(table, free, declared, options)
    if layout.one_string and options.occasions is None:
        options = replace(options, occasions=declared.width)
    if not declared.covariates:
        return options
    found = read_table(table, options, declared.times)[0].source.columns
    spare = [c for c, role in zip(table.columns, found) if role.unused]
    if len(spare) != declared.covariates:
        raise InputError(
            f"{table.name} has {counted(len(spare), 'column')} besides the captures, but you gave "
            f"{counted(declared.covariates, 'covariate')}. Correct the count, or choose columns by "
            "name with the care command."
        )
    return _with_covariates(spare, declared, options)


def _by_position(
    table: Table, free: list[Column], declared: Declared, options: ReadOptions
) -> ReadOptions:
    count, width = declared.covariates, len(free) - declared.covariates
    if width != declared.width and not (declared.times and width > 0):
        message = (
            f"{table.name} has {counted(len(free), 'column')}, but the {declared.width} "
            f"{'times' if declared.times else 'occasions'} and {counted(count, 'covariate')} that "
            f"you gave make {declared.width + count}. Correct the counts or the file."
        )
        if width < 2:
            raise InputError(message)
        raise AmbiguityError(message, "width", f"Go on with {width} occasions", (width,))
    first = declared.covariates_first
    covariates, history = (free[:count], free[count:]) if first else (free[width:], free[:width])
    if table.has_header and not all(column.is_binary or declared.times for column in history):
        covariates, history = (
            (free[width:], free[:width]) if first else (free[:count], free[count:])
        )
    for column in history:
        if column.named(names.COVARIATE):
            raise InputError(
                f"{table.name}: by your counts {column.label} would be an occasion, but its name "
                f"is a covariate's. Put covariates {'first' if first else 'last'}, and count them."
            )
    options = replace(
        options, layout="times" if declared.times else "wide", history=_selection(history)
    )
    return _with_covariates(covariates, declared, options)


def _with_covariates(
    columns: list[Column], declared: Declared, options: ReadOptions
) -> ReadOptions:
    categorical, continuous = columns[: declared.categorical], columns[declared.categorical :]
    if declared.untyped:
        # CARE-3 takes every number as an amount; only words can be levels.
        categorical = [column for column in columns if not column.is_numeric]
        continuous = [column for column in columns if column.is_numeric]
        return replace(
            options, covariates=_selection(categorical), continuous=_selection(continuous)
        )
    return replace(options, categorical=_selection(categorical), continuous=_selection(continuous))


def _selection(columns: list[Column]) -> str | None:
    if not columns:
        return None
    mark = "#" if any((column.name or "").isdecimal() for column in columns) else ""
    first, last = columns[0].number, columns[-1].number
    if len(columns) > 2 and last - first == len(columns) - 1:
        return f"{mark}{first}-{mark}{last}"
    return ",".join(f"{mark}{column.number}" for column in columns)


def occasional_options(table: Table, categorical: int, continuous: int) -> ReadOptions:
    columns = list(table.columns)
    if len(columns) > categorical + continuous:
        columns = covariate_columns(table)
    if len(columns) != categorical + continuous:
        raise InputError(
            f"{table.name} has {counted(len(columns), 'column')}, but you gave "
            f"{counted(categorical + continuous, 'occasional covariate')}. Correct the count or "
            "the file."
        )
    return _with_covariates(columns, Declared(0, 0, categorical, continuous), ReadOptions())
