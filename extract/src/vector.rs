//! Loops over columns of numbers, written with independent lanes so that the compiler can vectorise them.
//! Callers run them inside [`graybox_core::vectorised`].

pub(crate) const LANES: usize = 8;

#[inline(always)]
pub(crate) fn total(lanes: [f64; LANES]) -> f64 {
    ((lanes[0] + lanes[4]) + (lanes[2] + lanes[6]))
        + ((lanes[1] + lanes[5]) + (lanes[3] + lanes[7]))
}

/// The sum of `term` over two columns of one length.
#[inline(always)]
pub(crate) fn sum_of(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    let (a, a_rest) = a.as_chunks::<LANES>();
    let (b, b_rest) = b.as_chunks::<LANES>();
    let mut lanes = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..LANES {
            lanes[lane] += term(a[lane], b[lane]);
        }
    }
    a_rest
        .iter()
        .zip(b_rest)
        .fold(total(lanes), |sum, (&a, &b)| sum + term(a, b))
}

#[inline(always)]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    sum_of(a, b, |a, b| a * b)
}

/// `sums += factor * column`.
#[inline(always)]
pub(crate) fn add_multiple(sums: &mut [f64], factor: f64, column: &[f64]) {
    for (sum, value) in sums.iter_mut().zip(column) {
        *sum += factor * value;
    }
}

/// The least and the greatest value; infinite where there is none.
#[inline(always)]
pub(crate) fn range(values: &[f64]) -> (f64, f64) {
    let mut low = [f64::INFINITY; LANES];
    let mut high = [f64::NEG_INFINITY; LANES];
    // Unlike `f64::min` and `f64::max`, these are one instruction each.
    let min = |a: f64, b: f64| if a < b { a } else { b };
    let max = |a: f64, b: f64| if a > b { a } else { b };
    let (chunks, rest) = values.as_chunks::<LANES>();
    for chunk in chunks {
        for lane in 0..LANES {
            (low[lane], high[lane]) = (min(low[lane], chunk[lane]), max(high[lane], chunk[lane]));
        }
    }
    let ends = |lanes: [f64; LANES]| lanes.into_iter().chain(rest.iter().copied());
    (
        ends(low).fold(f64::INFINITY, min),
        ends(high).fold(f64::NEG_INFINITY, max),
    )
}

#[inline(always)]
pub(crate) fn count(values: &[f64], test: impl Fn(f64) -> bool) -> usize {
    let mut count = 0;
    for &value in values {
        count += usize::from(test(value));
    }
    count
}

/// The whole part of a `position`, kept within a byte. A cast would saturate, which does not vectorise.
#[inline(always)]
pub(crate) fn bucket(position: f64) -> u8 {
    let position = if position > 0.0 { position } else { 0.0 };
    let position = if position < 255.0 { position } else { 255.0 };
    // Adding 2^52 leaves a whole number in the low bits.
    (position.floor() + 4_503_599_627_370_496.0).to_bits() as u8
}

/// A whole number that sorts as `value` does, and sorts faster.
#[inline(always)]
pub fn sort_key(value: f64) -> i64 {
    let bits = value.to_bits() as i64;
    bits ^ ((bits >> 63) as u64 >> 1) as i64
}

/// The mean and the standard deviation of `values`; 1 for the latter where they are constant.
pub fn moments(values: &[f64]) -> (f64, f64) {
    graybox_core::vectorised(
        #[inline(always)]
        || {
            let count = values.len().max(1) as f64;
            let mean = sum_of(values, values, |value, _| value) / count;
            let deviation =
                (sum_of(values, values, |value, _| (value - mean) * (value - mean)) / count).sqrt();
            (mean, if deviation > 0.0 { deviation } else { 1.0 })
        },
    )
}
