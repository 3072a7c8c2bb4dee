//! The pipeline from examples to a checked formula.
