//! The loss curve, on a logarithmic scale.

use super::axis::Axis;
use super::canvas::INK;
use super::panel::{Line, Panel, Side};

/// `None` if there was no training.
pub(super) fn panel(losses: &[(u32, f32)]) -> Option<Panel> {
    let curve = losses
        .iter()
        .map(|&(step, loss)| [f64::from(step), f64::from(loss).max(1e-9).log10()]);
    let curve: Vec<[f64; 2]> = curve.filter(|[_, loss]| loss.is_finite()).collect();
    if curve.is_empty() {
        return None;
    }
    let steps = Axis::around(curve.iter().map(|point| point[0]).chain([0.0]), 0.0);
    // Whole powers of ten, so that there is always a tick at each end.
    let ends = curve
        .iter()
        .flat_map(|point| [point[1].floor(), point[1].ceil()]);
    let powers = Axis::around(ends, 0.0);
    let vertex = |point: &[f64; 2]| [steps.place(point[0]), powers.place(point[1])];
    let power = |(place, _): (f64, String)| match powers.value(place).round() as i32 {
        exponent @ -3..=3 => (
            place,
            format!("{:.*}", (-exponent).max(0) as usize, 10f64.powi(exponent)),
        ),
        exponent => (place, format!("1e{exponent}")),
    };
    let horizontal = Side {
        title: "training step".into(),
        ticks: steps.numbers(1.0),
    };
    let vertical = Side {
        title: "loss".into(),
        ticks: powers.numbers(1.0).into_iter().map(power).collect(),
    };
    Some(Panel {
        sides: [horizontal, vertical],
        lines: vec![Line::through(
            &Vec::from_iter(curve.iter().map(vertex)),
            INK,
        )],
        ..Panel::default()
    })
}
