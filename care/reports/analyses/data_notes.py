"""Which of the reader's notes a first screen shows. Data Read has them all."""

CLOSED = frozenset(
    {
        "simulated_example",
        "stand_in_example",
        "simulated",
        "rows_dropped",
        "in_no_group",
        "ids_repeated",
        "padded_ids",
        "rows_without_id",
        "rows_without_time",
        "group_without_captures",
        "tags_moved",
        "tags_in_several_groups",
        "fate_not_understood",
        "death_in_remark",
        "gap_in_numbering",
        "columns_not_rising",
        "hash_ids",
        "rows_commented_out",
        "side_table",
        "header_repeated",
        "foot_skipped",
        "beyond_format",
        "level_may_be_slip",
        "unsurveyed_dropped",
        "codes_as_seen",
        "code_always_last",
        "recoveries_unused",
        "counts_unused",
    }
)
"""Those that can change what N means."""
BRIEF = CLOSED | {"covariates_unused"}
SURVIVAL = CLOSED | {
    "groups_from_columns",
    "column_not_meant",
    "intervals_from_dates",
    "intervals_over_dates",
    "dates_not_used",
    "intervals_from_numbering",
    "sessions_not_pooled",
    "trend_in_formula",
    "unsurveyed_for_some",
}
ROUTINE_IN_LISTS = frozenset(
    {
        "comments_skipped",
        "titles_skipped",
        "units_skipped",
        "totals_skipped",
        "sheet_read",
        "other_sheets",
        "inp_columns",
        "read_as_windows_1252",
        "labels_merged",
        "unknown_cell",
        "repeats_on_a_list",
        "lists_assumed",
        "not_a_list_by_name",
    }
)
"""These leave N as it is, and `care lists` shows all the others."""
