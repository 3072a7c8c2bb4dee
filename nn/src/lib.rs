//! Small dense networks, clause losses, Adam and SIMD kernels.
