-- One row for each transaction that can be undone, or once undone done again.
CREATE TABLE changes (
    id        INTEGER PRIMARY KEY,
    first_log INTEGER NOT NULL,                 -- its entries in the log, which name it
    last_log  INTEGER NOT NULL,
    undone    INTEGER NOT NULL DEFAULT 0
);

-- Each thing that a change touched. Undoing it, or doing it again, swaps the rows that the thing
-- has for those in kept_rows. pps/store/changes.py lists the kinds.
CREATE TABLE change_parts (
    id      INTEGER PRIMARY KEY AUTOINCREMENT,  -- in the order in which they were kept
    change  INTEGER NOT NULL REFERENCES changes (id) ON DELETE CASCADE,
    kind    TEXT NOT NULL,
    key     NOT NULL,
    renamed TEXT,                               -- the name that a scenario's results go back to
    bytes   INTEGER NOT NULL DEFAULT 0,         -- about what kept results take
    dropped INTEGER NOT NULL DEFAULT 0          -- 1: results that there was no room to keep
);
CREATE INDEX change_parts_by_change ON change_parts (change);

-- Rows of any table, in the order of its columns; for scenarios and indicators, the rowid comes first.
-- A migration that changes a table's columns must change its rows here too.
CREATE TABLE kept_rows (
    part       INTEGER NOT NULL REFERENCES change_parts (id) ON DELETE CASCADE,
    table_name TEXT NOT NULL,
    c1, c2, c3, c4, c5, c6, c7, c8, c9, c10, c11, c12, c13, c14, c15, c16,
    c17, c18, c19, c20, c21, c22, c23, c24, c25, c26, c27, c28, c29, c30, c31, c32
);
CREATE INDEX kept_rows_by_part ON kept_rows (part);

-- Without it, taking back each region of an import would read every base.
CREATE INDEX base_regions_by_region ON base_regions (region);

-- A run's draws, in the batches in which they were made. Runs of format 2 have theirs in draw_results.
CREATE TABLE draw_batches (
    run INTEGER NOT NULL REFERENCES runs (id) ON DELETE CASCADE,
    region TEXT NOT NULL,
    first_draw INTEGER NOT NULL,
    draws INTEGER NOT NULL,
    totals BLOB NOT NULL,                       -- float64 [draw, name, year]
    -- [year after the base, draw, sex, age]: uint16 where that is exact, else float32
    population BLOB NOT NULL,
    PRIMARY KEY (run, region, first_draw)
);

-- For a base of many regions, each column of base_ages again as one array, which loads many times faster.
CREATE TABLE base_arrays (
    base INTEGER NOT NULL REFERENCES bases (id),
    measure TEXT NOT NULL,
    cells BLOB NOT NULL,                        -- float64 [leaf, sex, age]
    PRIMARY KEY (base, measure)
);
