//! The memory layout of the fused engine: one point to a SIMD lane, 64 points to a tile.

use std::ops::{Deref, DerefMut, Range};

use ndarray::{ArrayView2, Axis};

/// Points in a tile.
pub(crate) const TILE: usize = 64;

/// Units that a kernel keeps in registers together.
pub(crate) const BLOCK: usize = 4;

/// One quantity at each point of a tile.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub(crate) struct Row(pub [f32; TILE]);

impl Row {
    pub const ZERO: Self = Self([0.0; TILE]);
}

impl Deref for Row {
    type Target = [f32; TILE];

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl DerefMut for Row {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

/// A matrix of `width` quantities a point, stored tile after tile, each `stride` rows from the last.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tiles<R> {
    pub rows: R,
    pub width: usize,
    pub stride: usize,
    pub count: usize,
}

impl Tiles<Vec<Row>> {
    /// Room for the units of a layer, with spare rows that complete the last block.
    pub fn for_units(width: usize) -> Self {
        // An odd number of blocks, or the same unit of every tile would compete for one cache set.
        Self {
            rows: Vec::new(),
            width,
            stride: width.next_multiple_of(BLOCK) | BLOCK,
            count: 0,
        }
    }

    /// Transposes points x inputs into tiles. Lanes past the last point are zero.
    pub fn pack(points: ArrayView2<'_, f32>) -> Self {
        let width = points.ncols();
        let mut tiles = Self {
            rows: Vec::new(),
            width,
            stride: width,
            count: 0,
        };
        tiles.grow(points.nrows().div_ceil(TILE));
        for (tile, points) in points.axis_chunks_iter(Axis(0), TILE).enumerate() {
            let rows = &mut tiles.rows[tile * width..][..width];
            let points = points.as_standard_layout();
            let values = points.as_slice().expect("the layout is standard");
            for (input, row) in rows.iter_mut().enumerate() {
                row.iter_mut()
                    .zip(values.chunks_exact(width))
                    .for_each(|(lane, point)| *lane = point[input]);
            }
        }
        tiles
    }

    pub fn grow(&mut self, count: usize) {
        self.count = self.count.max(count);
        self.rows.resize(self.count * self.stride, Row::ZERO);
    }

    pub fn view(&self, tiles: Range<usize>) -> Tiles<&[Row]> {
        let Self { width, stride, .. } = *self;
        Tiles {
            rows: &self.rows[tiles.start * stride..tiles.end * stride],
            width,
            stride,
            count: tiles.len(),
        }
    }

    pub fn view_mut(&mut self, tiles: Range<usize>) -> Tiles<&mut [Row]> {
        let Self { width, stride, .. } = *self;
        let rows = &mut self.rows[tiles.start * stride..tiles.end * stride];
        Tiles {
            rows,
            width,
            stride,
            count: tiles.len(),
        }
    }
}

impl<'a> Tiles<&'a [Row]> {
    #[inline(always)]
    pub fn tile(&self, tile: usize) -> &'a [Row] {
        &self.rows[tile * self.stride..][..self.width]
    }

    /// The rows `start..start + N` of one tile.
    #[inline(always)]
    pub fn block<const N: usize>(&self, tile: usize, start: usize) -> &'a [Row; N] {
        self.rows[tile * self.stride + start..]
            .first_chunk()
            .expect("the block lies in the tile")
    }
}

impl Tiles<&mut [Row]> {
    #[inline(always)]
    pub fn block_mut(&mut self, tile: usize, start: usize) -> &mut [Row; BLOCK] {
        self.rows[tile * self.stride + start..]
            .first_chunk_mut()
            .expect("the block lies in the tile")
    }
}
