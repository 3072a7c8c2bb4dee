//! Name resolution and ML type inference, which also find the holes and the inputs of `main`.

mod infer;
mod interface;
mod types;

pub(crate) use infer::Target;
pub(crate) use interface::{Hole, Interface, Layout, check};
