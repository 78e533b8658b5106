//! Situations from ordinary lessons, in which a right performance must get no mistakes.
