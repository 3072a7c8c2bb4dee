//! Training through the public interface, on the plain engine and on each SIMD level of this machine.

mod adam;
mod allocation;
mod extremes;
mod gradients;
mod learning;
mod problem;
mod refusals;
