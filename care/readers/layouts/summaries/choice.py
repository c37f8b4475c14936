"""Which summary layout a table has, if any."""

from __future__ import annotations

from care.errors import AmbiguityError
from care.notes import codes
from care.readers import cells, names
from care.readers.columns.roles import Roles
from care.readers.columns.typed import Column, Table
from care.readers.layouts.summaries import recognition, rows
from care.readers.layouts.summaries.recognition import CATCH, MARKS, ORDER, Plan
from care.readers.options import ReadOptions


def layout_of(
    plan: Plan, roles: Roles, options: ReadOptions, asked: str | None, want_times: bool
) -> str | None:
    """The summary layout that the table has, if any. `asked` is that of the user's command."""
    if recognition.is_about_animals(plan, roles) and not options.columns:
        return None
    if recognition.has_marks(plan):
        return _of_marks(plan, roles, asked)
    wanted = asked == "removal"
    telling = plan.has("pass", "catch", "removed") or recognition.says_removal(plan.stem)
    if want_times and not (telling or (plan.has("site") and options.end_time is None)):
        return None
    if plan.passes:
        return "removal" if recognition.has_catch_columns(plan, wanted) else None
    catch = [c for c in plan.all(*CATCH) if recognition.counts_animals(c) or wanted]
    if not plan.has(*ORDER, "effort") and not options.columns:
        # With nothing to show passes, these are rather how often animals were caught.
        catch = [c for c in catch if c not in plan.all("count") and not c.named(names.TIMES_CAUGHT)]
    named = plan.has("catch", "removed") and plan.has(*ORDER, "effort")
    if catch and (wanted or named or plan.has("pass")) and not plan.has(*MARKS):
        return "removal"
    if wanted and (plan.has("pass") or bare_series(plan.table)):
        return "removal"
    if _has_a_row_for_each_pass(plan, roles):
        return "removal"
    order = plan.all(*ORDER)
    unsaid = not (options.layout or plan.has(*MARKS))
    if catch and order and unsaid and not rows.repeats(plan.table, order[0]):
        raise AmbiguityError(
            f"{plan.table.name} has a number caught for each {order[0].label}, and no recaptures. "
            "If the animals were removed, or only new ones counted, give --layout removal. If each "
            "row is one animal with its number of captures, give --layout counts.",
            "layout",
            "Which layout is it",
            ("removal", "counts"),
        )
    return None


def _has_a_row_for_each_pass(plan: Plan, roles: Roles) -> bool:
    """Then its columns of numbers are catches, whatever species or site they are named for."""
    numbered = [column for column in plan.all("pass") if "pass" in (column.key or "")]
    if not (numbered and any(map(recognition.counts_animals, plan.all("other")))):
        return False
    sites = rows.split(plan.table, roles.by + plan.all("site", "season"), [])
    return not any(rows.repeats(part, numbered[0]) for _, part in sites)


def bare_series(table: Table) -> bool:
    """One row or one column of numbers, which are not strings of 0 and 1."""
    plain = all(c.is_whole for c in table.columns) and 1 in (len(table), len(table.columns))
    digits = {digit for c in table.columns for level in c.levels[:9] for digit in level}
    # A title may have been the header of a second column, which was left empty.
    titled = "titles_skipped" in codes(table.notes)
    return plain and not (table.has_header or titled) and not digits <= {"0", "1"}


def _of_marks(plan: Plan, roles: Roles, asked: str | None) -> str:
    """Whether each row is a sample, or a whole study of two samples."""
    if not (plan.has(*MARKS) and plan.has("recaptured")):
        return "schnabel"
    table = rows.without_totals(plan.table, plan.all(*CATCH, *MARKS, "recaptured"), [])
    sites = rows.split(table, roles.by + plan.all("site", "season"), [])
    if len(sites) == len(table) and (roles.by or len(table) == 1):
        return "two-sample"
    recaptured = plan.all("recaptured")[0]
    begins = all(not cells.number(rows.texts(part, recaptured)[0]) for _, part in sites)
    if len(sites) == len(table):
        top = [cells.number(rows.texts(table, c)[0]) or 0 for c in plan.all(*MARKS, *CATCH)]
        first = not cells.number(rows.texts(table, recaptured)[0]) and top[0] in (0, *top[1:])
        ordered = plan.has(*ORDER) and not rows.repeats(table, plan.all(*ORDER)[0])
        return "schnabel" if first and ordered else "two-sample"
    if begins and (plan.has(*ORDER) or asked != "two-sample" or not row_words(plan)):
        return "schnabel"
    if asked in ("two-sample", "schnabel"):
        return asked
    at_large = [cells.number(text) or 0 for text in rows.texts(table, plan.all(*MARKS)[0])]
    if plan.has(*ORDER) and at_large == sorted(at_large) and not row_words(plan):
        return "schnabel"
    if row_words(plan) and not plan.has(*ORDER):
        return "two-sample"
    raise AmbiguityError(
        f"{table.name}: its rows may be separate studies, or the samples of one. Give --layout "
        "two-sample for the first, or --layout schnabel for the second.",
        "layout",
        "Which layout is it",
        ("two-sample", "schnabel"),
    )


def row_words(plan: Plan) -> list[Column]:
    """The first column, if it has no known meaning and may name the rows."""
    return [c for c in plan.all("other") if c is plan.table.columns[0] and not c.is_numeric]
