//! Whole indexes, held against a model and against failures.
