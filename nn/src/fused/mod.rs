//! The fast engine. It carries a chunk of points through the forward and the backward pass while
//! their activations are in cache, and allocates only in [`Fused::reserve`].

mod links;
mod pass;

use std::ops::Range;

use ndarray::{Array1, ArrayView2, Axis};

use self::links::Links;
use self::pass::Pass;
use crate::data::{Batch, Inputs};
use crate::tiles::{Row, TILE, Tiles};
use crate::tuning::KEPT_ROWS;
use crate::{Data, Loss, Network, SimdLevel};

pub(crate) struct Fused {
    passes: Vec<Pass>,
    /// A row for each tile of the data, if it has links.
    logits: Vec<Row>,
    links: Links,
    /// Whether the activations of linked chunks are kept.
    keep: bool,
}

impl Fused {
    pub fn new(networks: &[Network], level: SimdLevel) -> Self {
        let passes = networks
            .iter()
            .map(|network| Pass::new(network.shape(), level))
            .collect();
        Self {
            passes,
            logits: Vec::new(),
            links: Links::default(),
            keep: false,
        }
    }

    /// Makes room for steps on `data`.
    pub fn reserve(&mut self, data: &Data) {
        let rows = self
            .passes
            .iter()
            .zip(&data.inputs)
            .map(|(pass, inputs)| pass.rows() * inputs.tiles.count);
        self.keep = data.has_links() && rows.sum::<usize>() <= KEPT_ROWS;
        for (pass, inputs) in self.passes.iter_mut().zip(&data.inputs) {
            pass.reserve(if self.keep {
                inputs.tiles.count
            } else {
                inputs.tiles.count.min(pass.chunk)
            });
        }
        if data.has_links() {
            self.logits.resize(data.linked.len(), Row::ZERO);
            self.links.reserve(data.linked.len());
        }
    }

    /// Adds the gradient of the batch's summed loss to `gradients`, one buffer for each network.
    pub fn add_gradients(
        &mut self,
        networks: &[Network],
        data: &Data,
        batch: Batch,
        loss: Loss,
        gradients: &mut [Vec<f32>],
    ) {
        self.load(networks, data);
        if data.has_links() {
            self.forward_linked(data);
            self.links.pull(data, &self.logits, loss);
        }
        let parts = networks.iter().zip(&data.inputs).zip(gradients);
        for (pass, ((network, inputs), gradient)) in self.passes.iter_mut().zip(parts) {
            for chunk in Chunk::split(data, inputs, pass.chunk, batch, self.keep) {
                let tiles = chunk.tiles.clone();
                if !(chunk.linked && self.keep) {
                    pass.activate(chunk.x, chunk.place);
                }
                pass.label_slopes(loss, &data.label_weights[tiles.clone()], chunk.place);
                if chunk.linked {
                    self.links
                        .add_slopes(&*pass.kernels, tiles, &mut pass.logits[..chunk.x.count]);
                }
                pass.backward(network, chunk.x, &inputs.constants, chunk.place, gradient);
            }
        }
    }

    /// The summed loss and the number of unsatisfied clauses.
    pub fn evaluate(&mut self, networks: &[Network], data: &Data, loss: Loss) -> (f64, usize) {
        self.load(networks, data);
        let mut sum = 0.0;
        let mut unsatisfied = 0;
        for (pass, inputs) in self.passes.iter_mut().zip(&data.inputs) {
            for Chunk {
                x, tiles, linked, ..
            } in Chunk::split(data, inputs, pass.chunk, Batch::FULL, false)
            {
                pass.forward(x, 0);
                let logits = &pass.logits[..tiles.len()];
                let weights = &data.label_weights[tiles.clone()];
                let counts = &data.label_counts[tiles.clone()];
                let (chunk_sum, wrong) = pass.kernels.label_losses(loss, weights, counts, logits);
                sum += f64::from(chunk_sum);
                unsatisfied += wrong as usize;
                if linked {
                    self.logits[tiles.clone()].copy_from_slice(logits);
                    self.links.load(&*pass.kernels, tiles, logits);
                }
            }
        }
        let (links_sum, broken) = self.links.evaluate(data, &self.logits, loss);
        (sum + links_sum, unsatisfied + broken)
    }

    fn load(&mut self, networks: &[Network], data: &Data) {
        for ((pass, network), inputs) in self.passes.iter_mut().zip(networks).zip(&data.inputs) {
            pass.load(network, &inputs.constants);
        }
    }

    /// A link needs the outputs at all its points before any of them can go backward.
    fn forward_linked(&mut self, data: &Data) {
        for (pass, inputs) in self.passes.iter_mut().zip(&data.inputs) {
            for chunk in Chunk::split(data, inputs, pass.chunk, Batch::FULL, self.keep)
                .filter(|chunk| chunk.linked)
            {
                pass.forward(chunk.x, chunk.place);
                let logits = &pass.logits[..chunk.tiles.len()];
                self.logits[chunk.tiles.clone()].copy_from_slice(logits);
                self.links.load(&*pass.kernels, chunk.tiles, logits);
            }
        }
    }
}

/// Consecutive tiles of one network that go through a pass together.
struct Chunk<'a> {
    /// The inputs that vary.
    x: Tiles<&'a [Row]>,
    /// Its position in the tables by tile.
    tiles: Range<usize>,
    /// Its position among the stored activations.
    place: usize,
    /// Whether a link touches it.
    linked: bool,
}

impl<'a> Chunk<'a> {
    fn split(
        data: &'a Data,
        inputs: &'a Inputs,
        size: usize,
        batch: Batch,
        keep: bool,
    ) -> impl Iterator<Item = Self> {
        let Range { start, end } = batch.tiles(inputs);
        (start..end).step_by(size).map(move |start| {
            let end = end.min(start + size);
            let tiles = inputs.first_tile + start..inputs.first_tile + end;
            let linked = data.linked[tiles.clone()].contains(&true);
            // Chunks go backward in order, so by an unlinked chunk's turn the first place is free.
            let place = if keep && linked { start } else { 0 };
            let x = Tiles {
                width: inputs.tiles.width - inputs.constants.len(),
                ..inputs.tiles.view(start..end)
            };
            Self {
                x,
                tiles,
                place,
                linked,
            }
        })
    }
}

impl Network {
    /// The output before its sigmoid, for each row of `points`. Positive means true.
    ///
    /// # Panics
    /// If `points` does not have one column for each input.
    pub fn logits(&self, points: ArrayView2<'_, f32>) -> Array1<f32> {
        assert_eq!(
            points.ncols(),
            self.shape().inputs(),
            "points need one column for each input"
        );
        logits(self, points)
    }
}

fn logits(network: &Network, points: ArrayView2<'_, f32>) -> Array1<f32> {
    let mut pass = Pass::new(network.shape(), SimdLevel::best());
    pass.reserve(points.nrows().div_ceil(TILE).min(pass.chunk));
    pass.load(network, &[]);
    let mut logits = Vec::with_capacity(points.nrows().next_multiple_of(TILE));
    for points in points.axis_chunks_iter(Axis(0), pass.chunk * TILE) {
        let x = Tiles::pack(points);
        pass.forward(x.view(0..x.count), 0);
        pass.logits[..x.count]
            .iter()
            .for_each(|row| logits.extend_from_slice(&row.0));
    }
    logits.truncate(points.nrows());
    logits.into()
}
