//! Small Boolean formulas from truth tables.
