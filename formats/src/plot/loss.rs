//! The loss curve, on a logarithmic scale.

use super::axis::Axis;
use super::canvas::{Canvas, Frame, INK};

pub(super) fn draw(canvas: &mut Canvas, losses: &[(u32, f32)], frame: Frame) {
    let curve = losses
        .iter()
        .map(|&(step, loss)| [f64::from(step), f64::from(loss).max(1e-9).log10()]);
    let curve: Vec<[f64; 2]> = curve.filter(|[_, loss]| loss.is_finite()).collect();
    if curve.is_empty() {
        return canvas.text(
            [frame.left - 50.0, frame.top + frame.height],
            "",
            "No loss curve: no network was needed.",
        );
    }
    let steps = Axis::around(curve.iter().map(|point| point[0]).chain([0.0]), 0.0);
    // Whole powers of ten, so that there is always a tick at each end.
    let powers = Axis::around(
        curve
            .iter()
            .flat_map(|point| [point[1].floor(), point[1].ceil()]),
        0.0,
    );
    let vertex = |point: &[f64; 2]| frame.at([steps.place(point[0]), powers.place(point[1])]);
    canvas.stroke(
        &format!(
            "M{}h0",
            curve.iter().map(vertex).collect::<Vec<_>>().join("L")
        ),
        INK,
        1.5,
    );
    let power = |(place, _): (f64, String)| match powers.value(place).round() as i32 {
        exponent @ -3..=3 => (
            place,
            format!("{:.*}", (-exponent).max(0) as usize, 10f64.powi(exponent)),
        ),
        exponent => (place, format!("1e{exponent}")),
    };
    canvas.axes(
        frame,
        [
            ("training step", steps.numbers(1.0)),
            ("loss", powers.numbers(1.0).into_iter().map(power).collect()),
        ],
    );
}
