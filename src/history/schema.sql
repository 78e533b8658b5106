-- Version 1 of the history. A later version adds a script of its own, and never changes this one.
-- Times are milliseconds since 1970, UTC. Each row's original file is `files/ID`, beside the database.

CREATE TABLE pieces (
    id        TEXT PRIMARY KEY NOT NULL, -- 16 random hexadecimal digits, so that histories can be merged
    name      TEXT NOT NULL,             -- what the user calls it
    file_name TEXT NOT NULL,             -- as it was sent; never a path
    time      INTEGER NOT NULL           -- when it was added
) STRICT;

CREATE TABLE takes (
    id        TEXT PRIMARY KEY NOT NULL,
    name      TEXT NOT NULL,
    file_name TEXT NOT NULL,
    time      INTEGER NOT NULL,          -- when it was played, or else added
    piece     TEXT NOT NULL REFERENCES pieces ON DELETE CASCADE,
    task      TEXT NOT NULL,             -- JSON: the `bars`, `parts` and `instrument` that were chosen
    key       TEXT,                      -- the sender's own name for it, so that a second try adds nothing
    UNIQUE (piece, key)
) STRICT;

-- A take with no row here is still to be graded.
CREATE TABLE results (
    take      TEXT PRIMARY KEY NOT NULL REFERENCES takes ON DELETE CASCADE,
    graded_by TEXT NOT NULL,             -- the version of notegrade
    error     TEXT,                      -- why there is no report
    summary   TEXT,                      -- the report with its long lists cut down, which is quick to read
    report    TEXT,                      -- JSON, as `notegrade grade --format json` gives it
    CHECK ((error IS NULL) = (report IS NOT NULL) AND (summary IS NULL) = (report IS NULL))
) STRICT;

-- A zip of a class's takes. Its results are the folder `classes/ID`, which can be made again.
CREATE TABLE classes (
    id        TEXT PRIMARY KEY NOT NULL,
    name      TEXT NOT NULL,
    file_name TEXT NOT NULL,
    time      INTEGER NOT NULL,
    piece     TEXT NOT NULL REFERENCES pieces ON DELETE CASCADE,
    task      TEXT NOT NULL,
    key       TEXT,
    UNIQUE (piece, key)
) STRICT;

-- Files that are still to be removed. No file is ever removed merely because no row names it.
CREATE TABLE discarded (id TEXT PRIMARY KEY NOT NULL) STRICT;

CREATE TRIGGER discard_piece AFTER DELETE ON pieces BEGIN INSERT OR IGNORE INTO discarded VALUES (old.id); END;
CREATE TRIGGER discard_take AFTER DELETE ON takes BEGIN INSERT OR IGNORE INTO discarded VALUES (old.id); END;
CREATE TRIGGER discard_class AFTER DELETE ON classes BEGIN INSERT OR IGNORE INTO discarded VALUES (old.id); END;
