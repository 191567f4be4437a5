"""The grid by age, which checks its cells and knows a pasted column of ages for what it is."""

from functools import partial

from textual import events

from pps.i18n import _
from pps.numerals import decimals_for, format_number
from pps.tasks import data
from pps.tasks.common import heading
from pps.tasks.data import Layout, Texts, filled, read_pasted
from pps.ui.widgets.grid import Grid
from pps.ui.widgets.grid_cells import Column, read_block


class AgeGrid(Grid):
    def __init__(self) -> None:
        super().__init__()
        self.lay_out(Layout(), {})

    def lay_out(self, layout: Layout, texts: Texts) -> None:
        self.shape, self._finished = layout, False
        derived = ("female" if layout.paper else "total", "sex_ratio")
        columns = [Column(one.key, one.heading, width=7) for one in layout.columns]
        columns += [Column(name, partial(heading, name), editable=False, width=7) for name in derived]
        self.load(lambda: _("Age"), layout.labels, columns, texts)

    @property
    def cells(self) -> Texts:
        return {column.key: self.texts(column.key) for column in self.shape.columns}

    def check(self, finished: bool = False) -> data.Checked:
        """Marks the bad cells. Empty ones that stopped a save stay marked while any cell is."""
        checked = data.check_cells(self.shape, self.cells, finished or self._finished)
        self._finished = (finished or self._finished) and bool(checked.errors)
        self.set_errors(checked.errors)
        derived = {}
        for name, values in data.row_figures(checked).items():
            decimals = 1 if name == "sex_ratio" else decimals_for(values.tolist())
            derived[name] = [format_number(value, decimals) for value in values.tolist()]
        self.set_derived(derived)
        return checked

    def on_paste(self, event: events.Paste) -> None:
        block, column = read_block(event.text), self.column
        pasted = read_pasted(block, self.shape, self.row, column - 1, not filled(self.shape, self.cells))
        if not pasted.remarks:
            return
        event.prevent_default().stop()
        if pasted.layout != self.shape:
            self.lay_out(pasted.layout, {})
            self.column = column
        self.set_texts(self._cells.place_block(pasted.block, pasted.row, column - 1))
        self.notify(" ".join(pasted.remarks))
