"""The long form in which every table's numbers are checked: one row for each cell, all in integers."""

SERIES = ["region", "to", "year", "measure", "sex"]
KEYS = [*SERIES, "age", "age_to"]
"""`to` is the destination of movers, and `year` is 0 where there is none.

Beside the keys stand `value`, `step` (to what it was rounded), `table`, `row`, `column` and `tidy`.
"""
