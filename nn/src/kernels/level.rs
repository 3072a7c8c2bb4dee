//! The choice of instructions, made once at run time.

use std::fmt;

use fearless_simd::{Level, Simd};

use super::activation::{Rectifier, Sigmoid, Tanh};
use super::{Compiled, Kernels};
use crate::Activation;
use crate::shape::LEAK;

/// `fearless_simd`'s own switch, with which a small binary leaves out one copy of the kernels.
#[cfg(target_arch = "x86_64")]
const HAS_AVX512_KERNELS: bool = !cfg!(disable_dispatch_avx512);

/// A set of vector instructions. Results differ between levels by rounding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum SimdLevel {
    /// What every CPU of the target has: SSE2 on x86-64, NEON on AArch64, else portable code.
    Baseline,
    /// AVX2 with FMA.
    Avx2,
    /// AVX-512 as of Ice Lake and Zen 4.
    Avx512,
}

impl SimdLevel {
    /// The widest level that this CPU has.
    pub fn best() -> Self {
        #[cfg(target_arch = "x86_64")]
        if HAS_AVX512_KERNELS && Level::new().as_avx512().is_some() {
            return Self::Avx512;
        } else if Level::new().as_avx2().is_some() {
            return Self::Avx2;
        }
        Self::Baseline
    }

    /// The levels that this CPU has, narrowest first.
    pub fn available() -> Vec<Self> {
        [Self::Baseline, Self::Avx2, Self::Avx512]
            .into_iter()
            .filter(|&level| level <= Self::best())
            .collect()
    }
}

impl fmt::Display for SimdLevel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Baseline => "baseline",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
        })
    }
}

/// The kernels of the best level that the CPU has, up to `limit`.
#[cfg(target_arch = "x86_64")]
pub(crate) fn select(limit: SimdLevel, activation: Activation) -> Box<dyn Kernels> {
    let cpu = Level::new();
    if HAS_AVX512_KERNELS && let Some(simd) = cpu.as_avx512().filter(|_| limit >= SimdLevel::Avx512)
    {
        compiled(simd, activation)
    } else if let Some(simd) = cpu.as_avx2().filter(|_| limit >= SimdLevel::Avx2) {
        compiled(simd, activation)
    } else {
        compiled(cpu.as_sse2().expect("x86-64 includes SSE2"), activation)
    }
}

/// The kernels of the target's one level.
#[cfg(not(target_arch = "x86_64"))]
pub(crate) fn select(_limit: SimdLevel, activation: Activation) -> Box<dyn Kernels> {
    fearless_simd::dispatch!(Level::baseline(), simd => compiled(simd, activation))
}

fn compiled<S: Simd>(simd: S, activation: Activation) -> Box<dyn Kernels> {
    match activation {
        Activation::Sigmoid => Box::new(Compiled {
            simd,
            unit: Sigmoid,
        }),
        Activation::Tanh => Box::new(Compiled { simd, unit: Tanh }),
        Activation::Relu => Box::new(Compiled {
            simd,
            unit: Rectifier { leak: 0.0 },
        }),
        Activation::LeakyRelu => Box::new(Compiled {
            simd,
            unit: Rectifier { leak: LEAK },
        }),
    }
}
