//! A trained network apart from the data that it was trained on.

use graybox_core::Qualifier;
use graybox_nn::Activation;

/// What one input of a network stands for.
#[derive(Clone, Debug, PartialEq)]
pub enum Input {
    /// A number.
    Term(graybox_core::Term),
    /// 1 where the test holds, else 0.
    Test(Qualifier),
}

/// A network whose first layer is in the user's units, so that it means the same on other examples.
#[derive(Clone, Debug, PartialEq)]
pub struct SavedNetwork {
    /// What the first layer reads.
    pub inputs: Vec<Input>,
    /// For each unit of the first layer, a weight for each input, and its constant.
    pub units: Vec<(Vec<f64>, f64)>,
    /// The width of the second hidden layer, if there is one.
    pub second: Option<usize>,
    /// The function of the hidden units.
    pub activation: Activation,
    /// The later layers' parameters, in the order of [`graybox_nn::Network::params`].
    pub upper: Vec<f32>,
}
