//! Sound files: how they are read, shown and graded in a class.
