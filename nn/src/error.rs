//! Why parameters or training data were refused.

/// Why parameters or training data were refused. Indices count from 0.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The parameters do not fill the shape.
    #[error("the shape has {expected} parameters, but {found} were given")]
    ParamCount {
        /// How many the shape has.
        expected: usize,
        /// How many were given.
        found: usize,
    },
    /// This parameter is infinite or NaN.
    #[error("parameter {0} is not a finite number")]
    ParamNotFinite(usize),
    /// An input of this network is infinite or NaN.
    #[error("an input of network {0} is not a finite number")]
    InputNotFinite(usize),
    /// This clause has no literal, so nothing satisfies it.
    #[error("clause {0} is empty")]
    EmptyClause(usize),
    /// The weight of this clause is negative, infinite or NaN.
    #[error("the weight of clause {0} is negative or not a finite number")]
    BadWeight(usize),
    /// This clause names a network or a point that was not given.
    #[error("clause {0} names a network or a point that does not exist")]
    UnknownPoint(usize),
}
