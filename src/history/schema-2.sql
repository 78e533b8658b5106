-- Version 2 of the history. `results.rs` then moves the rows of `results` here, and drops that table.
-- Whatever is `packed` is text in zlib's format.

-- Whether the row was lost, and this one was worked out from the file.
ALTER TABLE pieces  ADD COLUMN is_guessed INTEGER NOT NULL DEFAULT 0;
ALTER TABLE takes   ADD COLUMN is_guessed INTEGER NOT NULL DEFAULT 0;
ALTER TABLE classes ADD COLUMN is_guessed INTEGER NOT NULL DEFAULT 0;

-- Every report of a piece has the same `notation`, which is stored once.
CREATE TABLE notations (
    id          INTEGER PRIMARY KEY,
    packed      BLOB NOT NULL
) STRICT;

-- A take's first report is kept for good. A later grader's is kept only if it is slow to make again.
CREATE TABLE reports (
    take        TEXT NOT NULL REFERENCES takes ON DELETE CASCADE,
    is_first    INTEGER NOT NULL,
    graded_by   TEXT NOT NULL,             -- the grader's stamp; only the version, up to 1.1.0
    notation    INTEGER REFERENCES notations,
    packed      BLOB NOT NULL,             -- the JSON of `notegrade grade`, with an empty `notation`
    PRIMARY KEY (take, is_first)
) STRICT;

CREATE INDEX reports_by_notation ON reports (notation);

CREATE TRIGGER discard_notation AFTER DELETE ON reports BEGIN
    DELETE FROM notations WHERE id = old.notation AND NOT EXISTS (SELECT 1 FROM reports WHERE notation = old.notation);
END;

-- What the latest grader to try made of a take. To any other grader, the take is still to be graded.
CREATE TABLE summaries (
    take        TEXT PRIMARY KEY NOT NULL REFERENCES takes ON DELETE CASCADE,
    graded_by   TEXT NOT NULL,
    error       TEXT,                      -- why there is no report
    packed      BLOB,                      -- the report with its long lists cut down, which is quick to read
    CHECK ((error IS NULL) = (packed IS NOT NULL))
) STRICT;
