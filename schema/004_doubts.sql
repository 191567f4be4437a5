-- Warnings that travel with results: those of reading a file, of building or rolling a base, and of a run.
-- Each is JSON, with its text in every language.
CREATE TABLE source_warnings (
    source INTEGER NOT NULL REFERENCES sources (id),
    texts  TEXT NOT NULL
);
CREATE TABLE base_warnings (
    base       INTEGER NOT NULL REFERENCES bases (id),
    texts      TEXT NOT NULL,
    until_roll INTEGER NOT NULL                 -- 1: of a level that the next roll sets anew
);
CREATE TABLE run_warnings (
    run   INTEGER NOT NULL REFERENCES runs (id) ON DELETE CASCADE,
    texts TEXT NOT NULL
);

-- Students and others who stay their age. base_arrays holds them too, for a base of any size, as the
-- measure 'turnover'; as 'recent', float64 [year, leaf], the net migration that a rolled base averages;
-- and as 'chinese', one float64, 1 where its regions are in China.
-- In kept_rows, a new last column reads as NULL.
ALTER TABLE observed_ages ADD COLUMN turnover REAL;
