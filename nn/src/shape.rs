//! The layers of a network, and where their parameters lie in its one buffer.

use std::ops::Range;

/// The function of the hidden units. The output is a sigmoid, unless the [`Loss`](crate::Loss) says otherwise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Activation {
    /// `1 / (1 + exp(-z))`.
    #[default]
    Sigmoid,
    /// `tanh(z)`.
    Tanh,
    /// `max(z, 0)`.
    Relu,
    /// `max(z, 0.01 z)`.
    LeakyRelu,
}

/// The slope of [`Activation::LeakyRelu`] below zero.
pub(crate) const LEAK: f32 = 0.01;

/// The widths of a network with one or two hidden layers and one output.
///
/// The first layer has no bias: append a constant input instead. Later layers have biases.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    inputs: usize,
    first: usize,
    second: Option<usize>,
    activation: Activation,
}

impl Shape {
    /// A sigmoid network with hidden layers of `first` and, if given, `second` units.
    pub fn new(inputs: usize, first: usize, second: Option<usize>) -> Self {
        Self {
            inputs,
            first,
            second,
            activation: Activation::default(),
        }
    }

    /// The same widths with another function for the hidden units.
    #[must_use]
    pub fn with_activation(self, activation: Activation) -> Self {
        Self { activation, ..self }
    }

    /// The number of inputs, constants included.
    pub fn inputs(&self) -> usize {
        self.inputs
    }

    /// The width of the first hidden layer.
    pub fn first(&self) -> usize {
        self.first
    }

    /// The width of the second hidden layer, if there is one.
    pub fn second(&self) -> Option<usize> {
        self.second
    }

    /// The function of the hidden units.
    pub fn activation(&self) -> Activation {
        self.activation
    }

    /// The number of weights and biases, or `usize::MAX` if there are more.
    pub fn param_count(&self) -> usize {
        self.sizes().into_iter().fold(1, usize::saturating_add)
    }

    /// The width of the layer that feeds the output.
    pub(crate) fn last(&self) -> usize {
        self.second.unwrap_or(self.first)
    }

    fn sizes(&self) -> [usize; 4] {
        let second = self.second.unwrap_or(0);
        [
            self.first.saturating_mul(self.inputs),
            second.saturating_mul(self.first),
            second,
            self.last(),
        ]
    }

    pub(crate) fn layout(&self) -> Layout {
        let mut end = 0;
        let [w1, w2, b2, w3] = self.sizes().map(|size| {
            end += size;
            end - size..end
        });
        Layout {
            w1,
            w2,
            b2,
            w3,
            b3: end,
        }
    }
}

/// Positions in the parameter buffer, which gradients and Adam's moments mirror.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    /// first x inputs, by rows.
    pub w1: Range<usize>,
    /// second x first, by rows. Empty without a second layer, as is `b2`.
    pub w2: Range<usize>,
    pub b2: Range<usize>,
    pub w3: Range<usize>,
    pub b3: usize,
}

impl Layout {
    /// The length of every such buffer: whole vectors at any SIMD level. The excess stays zero.
    pub fn padded_len(&self) -> usize {
        (self.b3 + 1).next_multiple_of(16)
    }
}
