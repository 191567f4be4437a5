"""Defining scenarios and running them."""

from pps.tasks.scenarios.definitions import (
    Definition,
    add,
    copy,
    definition,
    edit,
    export,
    listing,
    parse_path,
    path_text,
    read_file,
    remove,
    rename,
    toml,
    with_values,
)
from pps.tasks.scenarios.drafts import Start, check_value, region_codes, start
from pps.tasks.scenarios.preview import Preview
from pps.tasks.scenarios.runs import rerun, run
from pps.tasks.scenarios.variants import add_variants

__all__ = [
    "Definition",
    "Preview",
    "Start",
    "add",
    "add_variants",
    "check_value",
    "copy",
    "definition",
    "edit",
    "export",
    "listing",
    "parse_path",
    "path_text",
    "read_file",
    "region_codes",
    "remove",
    "rename",
    "rerun",
    "run",
    "start",
    "toml",
    "with_values",
]
