"""Getting figures in: importing files, typing a sheet, and removing a source."""

from pps.tasks.data.entry.cells import Checked, check_cells, count_in
from pps.tasks.data.entry.figures import Figures, live_figures, row_figures
from pps.tasks.data.entry.layout import MEASURES, PRESETS, Layout, Texts, carried, filled, starts_of
from pps.tasks.data.entry.pasted_blocks import read_pasted
from pps.tasks.data.entry.sheet import Sheet, save_sheet, stored_places, stored_sheet
from pps.tasks.data.imports import FileQuestion, import_asking, import_files
from pps.tasks.data.sources import list_sources, remove_source
from pps.tasks.data.template import write_template

__all__ = [
    "MEASURES",
    "PRESETS",
    "Checked",
    "Figures",
    "FileQuestion",
    "Layout",
    "Sheet",
    "Texts",
    "carried",
    "check_cells",
    "count_in",
    "filled",
    "import_asking",
    "import_files",
    "list_sources",
    "live_figures",
    "read_pasted",
    "remove_source",
    "row_figures",
    "save_sheet",
    "starts_of",
    "stored_places",
    "stored_sheet",
    "write_template",
]
