//! Run-time choice of instructions for plain loops over rows.

/// Runs `work` compiled for AVX2 and POPCNT where the CPU has them. Mark the closure `#[inline(always)]`: only
/// what is inlined into it gains. The compiler never reorders or fuses floating-point operations, so the result
/// is the same either way.
#[inline(always)]
pub fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    if let Some(simd) = fearless_simd::Level::new().as_avx2() {
        return fearless_simd::Simd::vectorize(simd, work);
    }
    work()
}
