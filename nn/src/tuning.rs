//! The tuned numbers. `cargo bench --bench step` measures their effect.

/// The most tiles that go through the forward and the backward pass together.
pub(crate) const CHUNK: usize = 16;
/// A network with more inputs and hidden units takes chunks of half the size, to keep its activations in cache.
pub(crate) const FULL_CHUNK_WIDTH: usize = 72;
/// The most activations that wait in memory for clauses of several literals, in rows (8 MiB) over all networks. With
/// more, the forward pass is run again instead.
pub(crate) const KEPT_ROWS: usize = 1 << 15;
/// A second layer with this many weights has outgrown the cache. `matrixmultiply` packs it in blocks, and then beats
/// the fused kernels unless they have AVX-512.
pub(crate) const PLAIN_FROM_WEIGHTS: usize = 1 << 20;
