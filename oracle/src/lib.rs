//! Completion of OCaml programs with Boolean holes.
