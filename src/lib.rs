//! Exact, small, readable formulas over integers, learned from examples.
