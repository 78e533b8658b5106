//! Where General MIDI's drums stand on a percussion staff.

/// The letter and octave of the place as in the treble clef, and whether the head is a cross.
pub(super) fn place(key: u8) -> (char, u8, bool) {
    match key {
        35 => ('E', 4, false),
        36 => ('F', 4, false),
        37 | 39 => ('C', 5, true),
        38 | 40 => ('C', 5, false),
        41 => ('G', 4, false),
        43 => ('A', 4, false),
        45 => ('B', 4, false),
        47 => ('D', 5, false),
        48 => ('E', 5, false),
        50 => ('F', 5, false),
        44 => ('D', 4, true),
        42 | 46 => ('G', 5, true),
        49 | 57 => ('A', 5, true),
        52 | 55 => ('B', 5, true),
        51 | 53 | 59 => ('F', 5, true),
        // Neighbours are often a high and a low one of a kind, so they get different places.
        _ => [('E', 5, true), ('D', 5, true), ('B', 4, true), ('A', 4, true)][usize::from(key % 4)],
    }
}
