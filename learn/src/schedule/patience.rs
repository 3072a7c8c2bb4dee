//! When to stop looking for a smaller formula.

use super::Schedule;
use crate::search::Cover;
use crate::solution::Solution;
use crate::{Effort, Source};

/// A test that decides fewer rows than this may be a patch on a wrong formula.
const FIRM_SUPPORT: u32 = 10;

impl Schedule<'_> {
    /// Whether more rounds are unlikely to give a smaller formula. The larger it is, the longer we wait.
    pub(super) fn is_settled(&self, round: usize) -> bool {
        let record = &self.record;
        let Some(best) = &record.best else { return false };
        let (tests, waited) = (best.tests(), round.saturating_sub(record.improved_in + 1));
        let is_plain = best
            .formulas
            .iter()
            .all(|formula| formula.qualifiers().iter().flat_map(|q| q.args()).count() <= 1);
        if round == 0 {
            let is_given =
                best.covers.iter().all(|cover| cover.tests().all(|test| test.source != Source::Column));
            return self.options.training.start.is_empty() && best.loss.soft == 0.0 && (is_plain || is_given);
        }
        let patience = match tests {
            _ if self.options.effort == Effort::Quick => usize::from(tests > 2 * best.formulas.len()),
            // A near miss promises a real formula; where nothing comes close, the labels are probably noise.
            _ if best.is_tree() => {
                let is_close = |near: &Solution| {
                    25 * near.loss.hard.saturating_sub(self.problem.allowed) as usize <= self.problem.len()
                };
                match record.leader().filter(|leader| is_close(leader)) {
                    Some(leader) if self.is_convincing(leader, round) => 3,
                    Some(_) => 8,
                    None => 2,
                }
            }
            _ if self.problem.allowed > 0 => 5,
            // Even straight boundaries that convince may be one curve, and curves are easily a little off.
            _ if self.is_convincing(best, round) => {
                usize::from((tests > 2 && round == 1) || (best.size > 160 && record.confirmations < 2))
            }
            0..=4 if !best.is_curved() => 2,
            0..=4 => 3,
            5..=24 => 5,
            _ => 3,
        };
        waited >= patience
    }

    /// Whether each test decides too many rows to be a patch, and nothing hints at a residue or at a better curve.
    pub(super) fn is_convincing(&self, best: &Solution, round: usize) -> bool {
        let is_firm = |(cover, truth): (&Cover, &graybox_boolsynth::Bits)| {
            cover.weakest_support(truth.rows()) >= FIRM_SUPPORT
        };
        let tests: Vec<_> = best.covers.iter().flat_map(Cover::tests).collect();
        // Once residues have had their round, parallel tests are a coincidence.
        let has_stripes =
            round <= 1 && tests.iter().any(|a| tests.iter().filter(|b| a.is_parallel_to(b)).count() > 2);
        // A curve among straight boundaries often stands in for two more of those.
        let is_mixed = tests.iter().any(|test| !test.qualifier.is_curved());
        let is_doubtful =
            best.is_curved() && (is_mixed || (tests.len() > 1 && self.record.confirmations < 3));
        let is_contrived = best.is_steep() || is_doubtful;
        tests.len() == best.tests()
            && !has_stripes
            && !is_contrived
            && best.covers.iter().zip(&best.truths).all(is_firm)
    }
}
