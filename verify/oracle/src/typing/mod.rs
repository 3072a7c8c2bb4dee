//! Name resolution and ML type inference, which also find the holes and the inputs of `main`.

mod data;
mod declarations;
mod expressions;
mod infer;
mod interface;
mod types;

pub(crate) use declarations::{Member, Representation};
pub(crate) use infer::Target;
pub(crate) use interface::{Hole, Interface, Resolution, check};
