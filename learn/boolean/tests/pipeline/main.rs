//! The learner from examples to outcome.

mod awkward;
mod implications;
mod plant;
mod planted;
mod proposers;
mod settings;
mod tolerance;
