//! The short decimal that a program's floating point stands for: 2.95 for `2.9500000000000455`.
//!
//! Each number is judged alone, so that it means the same in every table.

use graybox_core::{Decimal, Int};

/// Programs print 15 to 17 digits, and drop zeros at the end. Fewer than this are taken as they are.
pub(super) const FEWEST_DIGITS: u32 = 13;
/// Nobody writes this many decimals by hand, while microseconds have six.
const MANY_DECIMALS: u32 = 8;

/// The short decimal, if `number` is one with noise after a run of zeros or nines.
pub(crate) fn denoised(number: &Decimal) -> Option<Decimal> {
    let magnitude = number.abs();
    if number.scale() == 0 || *magnitude.mantissa() < Int::from(10i64.pow(FEWEST_DIGITS - 1)) {
        return None;
    }
    let digits = magnitude.mantissa().to_string();
    if is_residue(number) {
        return Some(Decimal::default());
    }
    let fraction = digits.len().saturating_sub(number.scale() as usize);
    let kept = (fraction..digits.len()).find(|&at| starts_noise(&digits, at, number.scale()))?;
    if !is_printed_double(number, digits.len()) {
        return None;
    }
    let dropped = digits.len() - kept;
    let unit = Int::from(10).pow(dropped);
    let rounded = (magnitude.mantissa() + &unit / 2) / &unit;
    let short = Decimal::new(rounded, number.scale() - dropped as u32);
    Some(if number.is_negative() { -&short } else { short })
}

/// The nearer to the 17th digit the noise lies, the shorter a run is enough to tell it.
fn starts_noise(digits: &str, at: usize, scale: u32) -> bool {
    let digit = digits.as_bytes()[at];
    let run = digits
        .bytes()
        .skip(at)
        .take_while(|&other| other == digit)
        .count();
    let is_enough = match (run, at + run) {
        (6.., _) | (3.., 14..) if scale >= MANY_DECIMALS => true,
        (2.., 16..) => true,
        _ => false,
    };
    is_enough && matches!(digit, b'0' | b'9')
}

/// What is left of a difference that should be 0 is tiny, and has only a few binary digits.
fn is_residue(number: &Decimal) -> bool {
    let double = number.to_f64();
    double.is_normal() && double.abs() < 1e-7 && double.to_bits().trailing_zeros() >= 40
}

/// `1.00000000000000000001` is not: it has more digits than a double, and so is meant as it stands.
fn is_printed_double(number: &Decimal, digits: usize) -> bool {
    let double = number.to_f64();
    let prints = [format!("{double:e}"), format!("{double:.*e}", digits - 1)];
    prints
        .iter()
        .any(|text| text.parse().as_ref() == Ok(number))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn short(text: &str) -> Option<String> {
        denoised(&text.parse().unwrap()).map(|number| number.to_string())
    }

    #[test]
    fn noise_is_dropped() {
        let cases = [
            ("2.9500000000000455", "2.95"),
            ("-0.47999999999996135", "-0.48"),
            ("0.010000000009313226", "0.01"),
            ("0.00999999999999091", "0.01"),
            ("99.99999999999999", "100"),
            ("12345678901.230001", "12345678901.23"),
            ("2.950000000000045475e+00", "2.95"),
            ("5.551115123125783e-17", "0"),
        ];
        for (noisy, meant) in cases {
            assert_eq!(short(noisy).as_deref(), Some(meant), "{noisy}");
        }
    }

    #[test]
    fn digits_that_are_meant_stay() {
        let exact = "1.0000001 3.141592653589793 1700000000.000001 1.00000000000000000001 \
            9999999999.999 1.602176634e-19 6.283185307179586e-12 1000000000000000001";
        for text in exact.split_whitespace() {
            assert_eq!(short(text), None, "{text}");
        }
    }
}
