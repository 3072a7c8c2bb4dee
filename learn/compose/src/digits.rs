//! Floats as the short decimals that they stand for.

use graybox_core::Decimal;

use crate::tuning::style;

/// More digits than these are the noise of floating point.
const RELIABLE_DIGITS: usize = 12;

pub(crate) fn power_of_ten(exponent: i32) -> f64 {
    /// Those that a float holds exactly.
    const EXACT: [f64; 23] = {
        let mut powers = [1.0; 23];
        let mut at = 1;
        while at < powers.len() {
            powers[at] = 10.0 * powers[at - 1];
            at += 1;
        }
        powers
    };
    let listed = EXACT.get(exponent.unsigned_abs() as usize).copied();
    let magnitude = listed.unwrap_or_else(|| 10f64.powf(f64::from(exponent).abs()));
    if exponent < 0 {
        1.0 / magnitude
    } else {
        magnitude
    }
}

/// The nearest number with so many decimal places, which may be negative.
pub(crate) fn to_places(value: f64, places: i32) -> f64 {
    let factor = power_of_ten(places.saturating_abs());
    if places < 0 {
        (value / factor).round() * factor
    } else {
        (value * factor).round() / factor
    }
}

/// The decimal places that leave so many significant digits of a value other than zero.
pub(crate) fn places_for(value: f64, digits: usize) -> i32 {
    (digits as i32 - 1).saturating_sub(value.abs().log10().floor() as i32)
}

/// The nearest number with so many significant digits.
pub(crate) fn to_digits(value: f64, digits: usize) -> f64 {
    if value == 0.0 {
        0.0
    } else {
        to_places(value, places_for(value, digits))
    }
}

/// How many significant digits a value has.
pub(crate) fn digit_count(value: f64) -> usize {
    if value == 0.0 {
        return 0;
    }
    let error = value.abs() * power_of_ten(-(RELIABLE_DIGITS as i32));
    let places = places_for(value, 0);
    let suffice = |&digits: &usize| {
        (to_places(value, places.saturating_add(digits as i32)) - value).abs() <= error
    };
    (1..RELIABLE_DIGITS)
        .find(suffice)
        .unwrap_or(RELIABLE_DIGITS)
}

/// The words that a number's digits add to it. One that is within the share `leeway` of a short number counts almost
/// as that.
pub(crate) fn digits_size(value: f64, leeway: f64) -> f64 {
    let of_count = |count: usize| {
        let listed = count.min(style::DIGITS.len() - 1);
        style::DIGITS[listed] + style::FURTHER_DIGIT * (count - listed) as f64
    };
    let mut count = digit_count(value);
    // An amount of money has the digits that the law gave it.
    if count > 4 && value.abs() >= 100.0 && places_for(value, count) <= 2 {
        count -= 1;
    }
    let is_near =
        |&digits: &usize| (to_digits(value, digits) - value).abs() <= leeway * value.abs();
    let nearly = (1..count.min(style::DIGITS.len() - 1)).find(is_near);
    let zeros = if value == 0.0 {
        0.0
    } else {
        (-value.abs().log10() - 2.0).ceil().max(0.0)
    };
    let significant = nearly.map_or(of_count(count), |count| {
        of_count(count) + style::NOT_QUITE_SHORT
    });
    significant + style::LEADING_ZERO * zeros
}

/// The decimal that a value stands for; zero for one that is not finite.
pub(crate) fn decimal(value: f64) -> Decimal {
    if value == 0.0 || !value.is_finite() {
        return Decimal::default();
    }
    // Whole numbers keep all their digits, since the key of a date with its time has fourteen.
    let places = places_for(value, digit_count(value)).max(0);
    let mantissa = (value * power_of_ten(places)).round() as i128;
    Decimal::new(mantissa.into(), places as u32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn float_noise_is_no_digit() {
        assert_eq!(decimal(0.1 + 0.2).to_string(), "0.3");
        assert_eq!(decimal(-168_600.0).to_string(), "-168600");
        assert_eq!(digit_count(0.0765 * 3.0 / 3.0), 3);
        assert_eq!(digit_count(200_000.0), 1);
    }
}
