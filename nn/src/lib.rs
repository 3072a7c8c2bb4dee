//! Small dense networks, clause losses, Adam and SIMD kernels.
//!
//! A [`Network`] maps a point to the probability that a predicate holds there. [`Clauses`] say what
//! the networks should satisfy, [`Data`] packs them with the points, and a [`Trainer`] runs Adam.
//!
//! ```
//! use graybox_nn::{Clauses, Data, Literal, Network, Settings, Shape, Trainer};
//!
//! // The last input is the constant that stands in for the first layer's bias.
//! let points = ndarray::array![[-2.0, 1.0], [0.0, 1.0], [1.0, 1.0], [3.0, 1.0]];
//! let mut clauses = Clauses::default();
//! for (point, positive) in (0..).zip([false, false, true, true]) {
//!     clauses.push(&[Literal { network: 0, point, positive }], 1.0);
//! }
//! let data = Data::new(&[points.view()], &clauses)?;
//!
//! let network = Network::random(Shape::new(2, 4, Some(4)), 0);
//! let mut trainer = Trainer::new(vec![network], &Settings::default().rate(0.05));
//! trainer.run(&data, 300);
//! assert_eq!(trainer.evaluate(&data).unsatisfied, 0);
//! # Ok::<(), graybox_nn::Error>(())
//! ```

mod adam;
mod clauses;
mod data;
mod error;
mod fused;
mod kernels;
mod loss;
mod network;
mod plain;
mod settings;
mod shape;
mod slot;
mod tiles;
mod trainer;
mod tuning;

pub use clauses::{Clauses, Literal};
pub use data::Data;
pub use error::Error;
pub use kernels::SimdLevel;
pub use loss::{Evaluation, Loss};
pub use network::Network;
pub use settings::{Engine, Settings};
pub use shape::{Activation, Shape};
pub use trainer::Trainer;
