//! Points and clauses, checked and packed for training.

use std::ops::Range;
use std::sync::OnceLock;

use ndarray::{Array2, ArrayView1, ArrayView2, Axis};

use crate::clauses::ClauseList;
use crate::slot::{Signed, Slot, ZEROS};
use crate::tiles::{Row, TILE, Tiles};
use crate::{Clauses, Error, Literal};

/// The least positive weight, as a share of the greatest. Smaller ones would breed denormals.
const LEAST_WEIGHT: f32 = 1e-9;

/// The points of each network and the clauses over them. Any number of trainers can share it.
#[derive(Clone, Debug)]
pub struct Data {
    pub(crate) inputs: Vec<Inputs>,
    /// The summed weight of the one-literal clauses on each literal. Here and in every other table
    /// by tile, the networks follow each other.
    pub(crate) label_weights: Vec<Signed>,
    /// The number of those clauses.
    pub(crate) label_counts: Vec<Signed>,
    /// The clauses of two literals, which are most of the links: the clauses of more than one.
    pub(crate) pairs: Vec<([Slot; 2], f32)>,
    pub(crate) longer: ClauseList<Slot>,
    /// Whether any link touches the tile.
    pub(crate) linked: Vec<bool>,
    total_weight: f64,
}

/// The points of one network.
#[derive(Clone, Debug)]
pub(crate) struct Inputs {
    pub tiles: Tiles<Vec<Row>>,
    pub points: usize,
    /// The values of the last inputs, as far as they are the same at every point. The fused engine treats them as biases.
    pub constants: Vec<f32>,
    /// Where this network starts in the tables by tile.
    pub first_tile: usize,
    matrix: OnceLock<Array2<f32>>,
}

/// One of `count` consecutive blocks of tiles, taken from each network alike.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Batch {
    pub index: usize,
    pub count: usize,
}

impl Batch {
    pub const FULL: Self = Self { index: 0, count: 1 };

    pub fn tiles(self, inputs: &Inputs) -> Range<usize> {
        let tiles = inputs.tiles.count;
        tiles * self.index / self.count..tiles * (self.index + 1) / self.count
    }
}

impl Data {
    /// Packs `inputs`, one matrix of points x inputs for each network, and the clauses over their rows.
    ///
    /// # Errors
    /// If an input is not finite, or a clause is empty, has a negative or non-finite weight, or names
    /// a point that is not there.
    pub fn new(inputs: &[ArrayView2<'_, f32>], clauses: &Clauses) -> Result<Self, Error> {
        let mut tile_count = 0;
        let mut packed = Vec::with_capacity(inputs.len());
        for (network, &points) in inputs.iter().enumerate() {
            let tiles = Tiles::pack(points);
            if !tiles.rows.iter().all(|row| {
                row.0
                    .iter()
                    .fold(true, |all, value| all & value.is_finite())
            }) {
                return Err(Error::InputNotFinite(network));
            }
            let first_tile = tile_count;
            tile_count += tiles.count;
            let columns = points.axis_iter(Axis(1)).rev();
            let constant = |column: ArrayView1<'_, f32>| {
                column
                    .first()
                    .copied()
                    .filter(|&first| column.iter().all(|&value| value == first))
            };
            let mut constants: Vec<f32> = columns.map_while(constant).collect();
            constants.reverse();
            packed.push(Inputs {
                tiles,
                points: points.nrows(),
                constants,
                first_tile,
                matrix: OnceLock::new(),
            });
        }
        let mut data = Self {
            inputs: packed,
            label_weights: vec![ZEROS; tile_count],
            label_counts: vec![ZEROS; tile_count],
            pairs: Vec::new(),
            longer: ClauseList::default(),
            linked: vec![false; tile_count],
            total_weight: 0.0,
        };
        data.add(clauses)?;
        Ok(data)
    }

    fn add(&mut self, clauses: &Clauses) -> Result<(), Error> {
        let mut total_weight = 0.0;
        let mut slots = Vec::new();
        for (index, (literals, weight)) in clauses.list.iter().enumerate() {
            if !(0.0..=f32::MAX).contains(&weight) {
                return Err(Error::BadWeight(index));
            }
            let weight = if weight > 0.0 {
                (weight / clauses.greatest_weight).max(LEAST_WEIGHT)
            } else {
                0.0
            };
            total_weight += f64::from(weight);
            if let [label] = literals {
                let slot = self.slot(label).ok_or(Error::UnknownPoint(index))?;
                *slot.of_mut(&mut self.label_weights) += weight;
                *slot.of_mut(&mut self.label_counts) += 1.0;
                continue;
            }
            slots.clear();
            for literal in literals {
                let slot = self.slot(literal).ok_or(Error::UnknownPoint(index))?;
                self.linked[slot.tile()] = true;
                slots.push(slot);
            }
            match *slots {
                [] => return Err(Error::EmptyClause(index)),
                [a, b] => self.pairs.push(([a, b], weight)),
                _ => self.longer.push(&slots, weight),
            }
        }
        self.total_weight = total_weight;
        Ok(())
    }

    fn slot(&self, literal: &Literal) -> Option<Slot> {
        let inputs = self.inputs.get(literal.network as usize)?;
        let point = literal.point as usize;
        (point < inputs.points)
            .then(|| Slot::new(inputs.first_tile * TILE + point, literal.positive))
    }

    /// The clauses of more than one literal, with their weights.
    pub(crate) fn links(&self) -> impl Iterator<Item = (&[Slot], f32)> {
        self.pairs
            .iter()
            .map(|(slots, weight)| (slots.as_slice(), *weight))
            .chain(self.longer.iter())
    }

    pub(crate) fn has_links(&self) -> bool {
        self.links().next().is_some()
    }

    /// What turns a weighted sum over the clauses into a mean.
    pub(crate) fn mean_factor(&self) -> f64 {
        if self.total_weight > 0.0 {
            self.total_weight.recip()
        } else {
            0.0
        }
    }

    /// Into how many batches of about `size` points the largest network's points divide.
    pub(crate) fn batch_count(&self, size: Option<usize>) -> usize {
        let points = self
            .inputs
            .iter()
            .map(|inputs| inputs.points)
            .max()
            .unwrap_or(0);
        match size {
            Some(size) if size < points && !self.has_links() => {
                ((points + size / 2) / size.max(TILE)).max(1)
            }
            _ => 1,
        }
    }
}

impl Inputs {
    /// Points x inputs, padded to whole tiles. Only the plain engine needs it, so it is made on demand.
    pub fn matrix(&self) -> &Array2<f32> {
        let Tiles {
            rows,
            width,
            stride,
            count,
        } = &self.tiles;
        self.matrix.get_or_init(|| {
            Array2::from_shape_fn((count * TILE, *width), |(point, input)| {
                rows[point / TILE * stride + input].0[point % TILE]
            })
        })
    }
}
