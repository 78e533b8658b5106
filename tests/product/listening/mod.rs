//! What is heard in recordings that the tests make.
