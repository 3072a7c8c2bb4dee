//! The procedures that look for a model or for a derivation of false.

pub(crate) mod accelerate;
pub(crate) mod bmc;
pub(crate) mod ice;
pub(crate) mod pdr;
pub(crate) mod phases;
pub(crate) mod polynomial;
mod reach;
pub(crate) mod tabling;
