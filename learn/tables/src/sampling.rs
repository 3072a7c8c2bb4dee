//! Large tables. An exact rule is learned on a sample and checked on all rows; the sample then gains rows that the rule
//! gets wrong, until there is none.

use graybox_core::Budget;
use graybox_formats::Frame;
use graybox_learn::{Error, Options, Progress, Stop, Tolerance};
use rand::SeedableRng;
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;

use crate::contest::learn_from;
use crate::tuning::{ADDED_ROWS, LARGE_TABLE, SAMPLED_ROWS, SAMPLES};
use crate::view::{View, features};
use crate::{Learned, all_rows, mistakes_in};

/// `None` where a sample does not settle the matter, so that the learners must see all rows.
pub(crate) fn learn_on_samples(
    frame: &Frame,
    options: &Options,
    budget: &Budget,
    progress: &mut dyn FnMut(Progress),
) -> Result<Option<Learned>, Error> {
    if frame.lines.len() < LARGE_TABLE || options.tolerance != Tolerance::Share(0.0) {
        return Ok(None);
    }
    let all = all_rows(frame);
    let features = features(frame);
    let mut rng = SmallRng::seed_from_u64(options.seed);
    let mut rows: Vec<u32> = all
        .choose_multiple(&mut rng, SAMPLED_ROWS)
        .copied()
        .collect();
    for _ in 0..SAMPLES {
        rows.sort_unstable();
        let sample = frame.subset(&rows);
        let view = View::of(&sample, features.clone());
        let mut learned = learn_from(&view, &all_rows(&sample), options, budget, progress)
            .map_err(|error| match error {
                Error::Conflict { examples } => Error::Conflict {
                    examples: examples.into_iter().map(|at| rows[at] as usize).collect(),
                },
                other => other,
            })?;
        // What gives no rule for a part gives none for the whole.
        let Some(answer) = &mut learned.answer else {
            return Ok(Some(learned));
        };
        let mistakes = mistakes_in(frame, &answer.rule, &all);
        if mistakes.is_empty() {
            answer.memorises = false;
            answer.is_chance = false;
            return Ok(Some(learned));
        }
        if learned.search.stop != Stop::Finished {
            learned.answer = None;
            return Ok(Some(learned));
        }
        if answer.memorises {
            break;
        }
        rows.extend(mistakes.choose_multiple(&mut rng, ADDED_ROWS));
    }
    Ok(None)
}
