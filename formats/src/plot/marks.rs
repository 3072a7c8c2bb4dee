//! Which rows are drawn, and as what.

use graybox_core::{Examples, Outcomes, Rule, Schema};

use super::tuning::MOST_DOTS;

/// The class of each row, and whether the rule gets it wrong.
pub(super) struct Marks {
    /// The classes, in the table's words. Yes comes before no, and quantities are all one class.
    pub(super) names: Vec<String>,
    /// For each row, an index into `names`.
    pub(super) classes: Vec<u32>,
    pub(super) is_wrong: Vec<bool>,
    /// Every wrong row, and a sample of the others.
    pub(super) shown: Vec<u32>,
}

impl Marks {
    fn new(names: Vec<String>, classes: Vec<u32>, is_wrong: Vec<bool>) -> Self {
        let share = MOST_DOTS as f64 / classes.len() as f64;
        let is_shown = |&row: &u32| is_wrong[row as usize] || scatter(row, 0) < share;
        Self {
            shown: (0..classes.len() as u32).filter(is_shown).collect(),
            names,
            classes,
            is_wrong,
        }
    }

    pub(super) fn of_table(
        schema: &Schema,
        outcomes: &Outcomes,
        rows: usize,
        mistakes: &[usize],
    ) -> Self {
        let mut is_wrong = vec![false; rows];
        mistakes.iter().for_each(|&row| is_wrong[row] = true);
        match outcomes {
            Outcomes::Truths(truths) => {
                let words = schema.outcome.clone().unwrap_or_default();
                let name = |words: Vec<String>, otherwise: &str| match words.join(", ") {
                    joined if joined.is_empty() => otherwise.into(),
                    joined => joined,
                };
                let names = vec![name(words.yes, "true"), name(words.no, "false")];
                Self::new(
                    names,
                    truths.iter().map(|&truth| u32::from(!truth)).collect(),
                    is_wrong,
                )
            }
            Outcomes::Classes { codes, names } => Self::new(names.clone(), codes.clone(), is_wrong),
            _ => Self::new(vec!["a row of the table".into()], vec![0; rows], is_wrong),
        }
    }

    /// A point has no label where only implications mention it.
    pub(super) fn of_examples(examples: &Examples, predicate: usize, rule: &Rule) -> Self {
        const UNLABELLED: u32 = 2;
        let points = examples.points(predicate);
        let mut classes = vec![UNLABELLED; points.len()];
        for example in examples.constraints() {
            if let [literal] = example.literals
                && literal.atom.predicate as usize == predicate
            {
                classes[literal.atom.point as usize] = u32::from(!literal.positive);
            }
        }
        let truths = rule
            .program
            .truths(points, &Vec::from_iter(0..points.len() as u32));
        let is_wrong = |(&class, truth): (&u32, bool)| class == u32::from(truth);
        let is_wrong = classes.iter().zip(truths).map(is_wrong).collect();
        let names = ["positive", "negative", "unlabelled"].map(String::from);
        Self::new(names.into(), classes, is_wrong)
    }

    pub(super) fn mistakes(&self) -> usize {
        self.is_wrong.iter().filter(|&&is_wrong| is_wrong).count()
    }
}

/// A number in `0..1` that looks random but depends only on the arguments. `stream` is 0, 1 or 2.
pub(super) fn scatter(row: u32, stream: usize) -> f64 {
    let mix = |x: u64| (x ^ (x >> 31)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let seed = 3 * u64::from(row) + stream as u64 + 1;
    (mix(mix(mix(seed))) >> 11) as f64 / (1u64 << 53) as f64
}
