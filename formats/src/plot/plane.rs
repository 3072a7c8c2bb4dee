//! A condition as a region in the plane of two quantities, with a panel for each case of all else that it depends on.

use std::cmp::Reverse;

use graybox_core::expr::Expr;
use graybox_core::{Formula, Kind, Qualifier};

use super::Source;
use super::boundary::{Piece, trace};
use super::panel::{Dot, Key, Line, Panel};
use super::quantity::{Quantity, groups};
use super::scene::Scene;
use super::space::{Space, distinct_tests};
use super::tuning::MOST_PANELS;

/// As many boundaries are drawn as there are colours.
const BOUNDARIES: [&str; 9] = [
    "#c2185b", "#00796b", "#6a1b9a", "#33691e", "#b71c1c", "#4e342e", "#1a237e", "#827717",
    "#37474f",
];

/// `None` if no few panels can show the region truly, and the user chose no axes. `meaning` is what the rule says in it.
pub(super) fn panels(
    source: &Source<'_>,
    condition: &Expr,
    rows: &[u32],
    meaning: &str,
) -> Option<Vec<Panel>> {
    let mut space = Space::new(source.rule);
    let formula = space.formula(condition);
    let mut shown = Vec::from_iter(source.axes.iter().map(|axis| space.arg(axis)));
    if shown.is_empty() {
        shown = most_telling(&space, &formula);
    }
    let points = space.points(source.inputs);
    let quantities = [0, 1].map(|side| match shown.get(side) {
        Some(&arg) => Quantity::of_argument(&space, &points, arg),
        None => Quantity::nothing(points.len()),
    });
    let axes = quantities.each_ref().map(|quantity| quantity.axis(rows));
    let bare = |rows: &[u32]| {
        let dot = |&row: &u32| Dot {
            row,
            place: [0, 1].map(|side| quantities[side].place(axes[side], side, row)),
            is_faint: false,
        };
        Panel {
            sides: [0, 1].map(|side| quantities[side].side(axes[side])),
            is_strip: shown.len() < 2,
            dots: rows.iter().map(dot).collect(),
            ..Panel::default()
        }
    };

    let hidden = hidden(&space, &formula, &shown);
    let key = |expr| Quantity::of_expr(source, &space, expr);
    let keys = (hidden.len() <= MOST_PANELS).then(|| Vec::from_iter(hidden.iter().map(key)));
    let Some(groups) = keys.and_then(|keys| groups(&keys, rows)) else {
        return (!source.axes.is_empty()).then(|| {
            let note = "The rule depends on more than these two, so no region is drawn.".into();
            vec![Panel { note, ..bare(rows) }]
        });
    };

    let mut panels = Vec::new();
    for group in groups {
        let mut panel = bare(&group.rows);
        panel.title = group.title;
        let is_inside = |row: &&u32| {
            quantities
                .iter()
                .all(|quantity| quantity.at(**row).is_some())
        };
        if let Some(&row) = group.rows.iter().find(is_inside) {
            let truth = |test: &Qualifier| source.truths(&space.condition(test), &[row])[0];
            let scene = Scene {
                space: &space,
                formula: &settled(&formula, &shown, &truth),
                points: &points,
                axes: [0, 1].map(|side| (shown.get(side).copied(), axes[side])),
                row: row as usize,
            };
            panel.region = region(&scene);
            panel.note = match scene.formula.as_constant() {
                Some(true) => format!("Here the rule is always {meaning}."),
                Some(false) => format!("Here the rule is never {meaning}."),
                None => format!("The rule says {meaning} in the shaded part."),
            };
            add_boundaries(&mut panel, &scene);
        }
        panels.push(panel);
    }
    Some(panels)
}

/// Up to two arguments: those that the formula mentions, numbers before categories, and then other inputs.
fn most_telling(space: &Space<'_>, formula: &Formula) -> Vec<usize> {
    let mut mentions = vec![0usize; space.arity()];
    let tests = formula.qualifiers().into_iter();
    tests
        .flat_map(Qualifier::args)
        .for_each(|arg| mentions[arg] += 1);
    let is_category = |arg: usize| matches!(space.kind(arg), Kind::Text | Kind::Bool);
    let is_candidate = |&arg: &usize| match space.rule.schema.inputs.get(arg) {
        Some(input) => !input.ignored,
        None => mentions[arg] > 0 && !matches!(space.expr(arg), Expr::IsBlank(_)),
    };
    let mut shown = Vec::from_iter((0..space.arity()).filter(is_candidate));
    shown.sort_by_key(|&arg| (mentions[arg] == 0, is_category(arg), Reverse(mentions[arg])));
    shown.truncate(2);
    shown.sort_unstable();
    shown
}

/// What rows must agree in to share a region: each test that is off the axes, and the other arguments of those on them.
fn hidden(space: &Space<'_>, formula: &Formula, shown: &[usize]) -> Vec<Expr> {
    let mut hidden = Vec::new();
    for test in distinct_tests(formula) {
        let args = Vec::from_iter(test.args());
        if args.iter().any(|arg| shown.contains(arg)) {
            let others = args.into_iter().filter(|arg| !shown.contains(arg));
            hidden.extend(others.map(|arg| space.expr(arg)));
            continue;
        }
        // A blank on an axis stands outside the frame, so it needs no panel.
        let is_of_axis = |arg: &usize| match space.expr(*arg) {
            Expr::IsBlank(value) => shown.iter().any(|&arg| space.expr(arg) == *value),
            _ => false,
        };
        if args.iter().all(is_of_axis) {
            continue;
        }
        hidden.push(space.condition(test));
        // On a blank, a test and its negation both fail.
        if formula.qualifiers().contains(&&test.negated()) {
            hidden.push(space.condition(&test.negated()));
        }
    }
    hidden.sort();
    hidden.dedup();
    hidden
}

/// The formula with the `truth` of each test that is off the axes.
fn settled(formula: &Formula, shown: &[usize], truth: &dyn Fn(&Qualifier) -> bool) -> Formula {
    let settle = |part| settled(part, shown, truth);
    match formula {
        Formula::And(parts) => Formula::all(parts.iter().map(settle)),
        Formula::Or(parts) => Formula::any(parts.iter().map(settle)),
        Formula::Atom(test)
            if Vec::from_iter(test.args())
                .iter()
                .any(|arg| shown.contains(arg)) =>
        {
            formula.clone()
        }
        Formula::Atom(test) => Formula::constant(truth(test)),
    }
}

/// Each run of cells in a row of a grid, which is coarser for a large formula.
fn region(scene: &Scene<'_>) -> Vec<[[f64; 2]; 2]> {
    let cells = if scene.formula.qualifiers().len() <= 40 {
        220
    } else {
        55
    };
    let size = 1.0 / f64::from(cells);
    let mut rectangles = Vec::new();
    for y in (0..cells).map(|row| f64::from(row) * size) {
        let holds = |at| scene.holds([(f64::from(at) + 0.5) * size, y + size / 2.0], None);
        let mut x = 0.0;
        for run in Vec::from_iter((0..cells).map(holds)).chunk_by(|a, b| a == b) {
            let end = x + run.len() as f64 * size;
            if run[0] {
                rectangles.push([[x, y], [end, y + size]]);
            }
            x = end;
        }
    }
    rectangles
}

/// A boundary is bold where it decides the formula, and dashed elsewhere.
fn add_boundaries(panel: &mut Panel, scene: &Scene<'_>) {
    let tests = distinct_tests(scene.formula);
    if tests.len() > BOUNDARIES.len() {
        panel.note += &format!(
            " Of its {} tests, {} are drawn.",
            tests.len(),
            BOUNDARIES.len()
        );
    }
    for (test, colour) in tests.into_iter().zip(BOUNDARIES) {
        let (deciding, idle): (Vec<Piece>, Vec<Piece>) = trace(scene, test)
            .into_iter()
            .partition(|piece| piece.decides);
        let marked = if deciding.is_empty() {
            &idle
        } else {
            &deciding
        };
        panel.keys.push(Key {
            text: scene.space.text(&scene.space.condition(test)),
            colour,
            place: marked.get(marked.len() / 2).map(|piece| piece.ends[0]),
        });
        panel.lines.push(Line {
            pieces: idle.iter().step_by(2).map(|piece| piece.ends).collect(),
            colour,
            width: 0.6,
        });
        panel.lines.push(Line {
            pieces: deciding.iter().map(|piece| piece.ends).collect(),
            colour,
            width: 2.2,
        });
    }
}
