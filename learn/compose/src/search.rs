//! One search of a table: which rows it looks at, and which method suits its outcomes.

use graybox_core::expr::{Constant, Expr, Program, RoundingMode, Type};
use graybox_core::{Budget, Decimal, Outcomes};
use rand::seq::IndexedRandom;

use crate::decisions::{self, Classes};
use crate::features::Features;
use crate::findings::{Findings, Found};
use crate::numbers::task::Task;
use crate::numbers::{self, Ending};
use crate::options::Options;
use crate::problem::Problem;
use crate::steps::with_steps;
use crate::tuning::{dates, length, search};

impl Findings<'_> {
    /// Looks for short rules that give the outcomes, and offers them. Of a large table the search sees a sample, and
    /// then also the rows that its rule has got wrong.
    pub fn search(&mut self, budget: &Budget) {
        let Self {
            problem, options, ..
        } = *self;
        let mut rng = options.rng(0);
        let mut known: Vec<u32> = problem
            .rows
            .choose_multiple(&mut rng, search::KNOWN_ROWS)
            .copied()
            .collect();
        for _ in 0..search::WIDENINGS {
            if known.is_empty() || budget.is_spent() {
                break;
            }
            known.sort_unstable();
            let sampled = Problem {
                rows: &known,
                ..problem
            };
            let mut run = Run {
                problem: sampled,
                options,
                budget,
                findings: Findings::new(sampled, options),
            };
            run.search();
            self.approximation = run.findings.approximation;
            let Some(found) = run.findings.answer else {
                break;
            };
            let program = found.rule.program;
            if !self.is_lucky(&program) {
                self.offer(program.clone());
            }
            // A sample without noise suggests that the other mistakes are no noise either.
            let is_settled = self
                .answer
                .as_ref()
                .is_some_and(|answer| answer.mistakes.is_empty());
            if is_settled || !found.mistakes.is_empty() {
                break;
            }
            let missed = problem.mistakes(&program, options.within.as_ref());
            if missed.is_empty() {
                break;
            }
            known.extend(missed.choose_multiple(&mut rng, search::ADDED_ROWS));
        }
    }

    /// Whether a list with mistakes beats the answer by no more than its wider choice of tests explains.
    fn is_lucky(&self, program: &Program) -> bool {
        let is_list = matches!(
            self.problem.outcomes,
            Outcomes::Truths(_) | Outcomes::Classes { .. }
        );
        let Some(rival) = self
            .answer
            .as_ref()
            .filter(|rival| is_list && !rival.mistakes.is_empty())
        else {
            return false;
        };
        self.checked(program.clone()).is_some_and(|found| {
            let is_simpler = program.size() <= rival.rule.program.size()
                && found.mistakes.len() <= rival.mistakes.len();
            !is_simpler
                && !found.mistakes.is_empty()
                && found.length > length::CLEARLY_SHORTER * rival.length
        })
    }
}

/// A search that sees all rows of its problem.
struct Run<'a> {
    problem: Problem<'a>,
    options: &'a Options,
    budget: &'a Budget,
    findings: Findings<'a>,
}

impl Run<'_> {
    fn search(&mut self) {
        let Problem { outcomes, rows, .. } = self.problem;
        let constant = |row: usize| match outcomes {
            Outcomes::Truths(truths) => Constant::Truth(truths[row]),
            Outcomes::Classes { .. } => {
                Constant::Text(outcomes.class(row).unwrap_or_default().into())
            }
            Outcomes::Numbers(numbers) => {
                Constant::Number(numbers[row].clone().unwrap_or_default())
            }
            Outcomes::Dates(dates) => Constant::Moment(dates[row].unwrap_or_default()),
        };
        let values: Vec<Constant> = rows.iter().map(|&row| constant(row as usize)).collect();
        let mut names = values.clone();
        names.sort();
        names.dedup();
        let label = |value: &Constant| names.partition_point(|name| name < value) as u32;
        let labels: Vec<u32> = values.iter().map(label).collect();
        // No rule should be worse than the commonest outcome.
        let mut counts = vec![0; names.len()];
        labels.iter().for_each(|&label| counts[label as usize] += 1);
        if let Some(commonest) = (0..names.len()).rev().max_by_key(|&name| counts[name]) {
            self.offer(Expr::Constant(names[commonest].clone()));
        }
        if names.len() < 2 {
            return;
        }

        let is_quantity = matches!(outcomes, Outcomes::Numbers(_) | Outcomes::Dates(_));
        let has_few_values =
            names.len() <= search::FEW_OUTCOMES.min(rows.len() / search::ROWS_AN_OUTCOME);
        match outcomes {
            Outcomes::Numbers(numbers) => {
                let numbers = rows
                    .iter()
                    .map(|&row| numbers[row as usize].clone().unwrap_or_default());
                self.numbers(
                    rows,
                    &numbers.collect::<Vec<_>>(),
                    self.options,
                    &|formula| formula,
                );
            }
            Outcomes::Dates(dates) => self.dates(dates),
            Outcomes::Truths(_) | Outcomes::Classes { .. } => {}
        }
        let is_plain = self
            .findings
            .answer
            .as_ref()
            .is_some_and(|answer| answer.length < search::PLAIN_BITS);
        if !is_quantity || (has_few_values && !is_plain) {
            // Beside a formula, a list is only worth a short look.
            let mut options = self.options.clone();
            if is_quantity {
                let rival = self
                    .findings
                    .answer
                    .as_ref()
                    .map(|answer| answer.length / search::BITS_A_WORD);
                options.most_words = rival.unwrap_or(options.most_words);
                options.effort *= search::LIST_EFFORT;
            }
            let classes = Classes {
                features: &Features::new(&self.problem, rows),
                options: &options,
                labels,
                names,
            };
            for list in decisions::search(&classes, self.budget) {
                self.offer(list);
            }
        }
    }

    fn program(&self, rule: Expr) -> Program {
        with_steps(rule, &self.problem.schema.inputs, &self.problem.schema.name)
    }

    fn offer(&mut self, rule: Expr) {
        let program = self.program(rule);
        // Mistakes are dear, so a rule could pay for itself by fitting noise.
        let fits_noise = |found: Found| found.is_chance && !found.mistakes.is_empty();
        if !self
            .findings
            .checked(program.clone())
            .is_none_or(fits_noise)
        {
            self.findings.offer(program);
        }
    }

    /// `rule_of` makes a rule of a formula that gives `numbers` in `rows`.
    fn numbers(
        &mut self,
        rows: &[u32],
        numbers: &[Decimal],
        options: &Options,
        rule_of: &dyn Fn(Expr) -> Expr,
    ) {
        let features = Features::new(&self.problem, rows);
        let task = Task::new(&features, options, numbers);
        let passes = |formula: Expr| {
            self.findings
                .checked(self.program(rule_of(formula)))
                .is_some()
        };
        match numbers::Search::new(&task, self.budget).run(&passes) {
            Ending::Answer(formula) => self.offer(rule_of(formula)),
            Ending::Approximation(formula) => {
                self.findings.approximation = self.findings.rule(self.program(rule_of(formula)));
            }
            Ending::Nothing => {}
        }
    }

    fn dates(&mut self, outcomes: &[Option<i64>]) {
        let inputs = &self.problem.schema.inputs;
        let options = Options {
            effort: self.options.effort / dates::ROUTES as f64,
            within: None,
            ..self.options.clone()
        };
        for route in crate::dates::routes(&self.problem, outcomes, self.problem.rows)
            .iter()
            .take(dates::ROUTES)
        {
            let counts: Vec<Decimal> = route.counts.iter().map(|&count| count.into()).collect();
            self.numbers(&route.rows, &counts, &options, &|count| {
                let is_whole = Program::from(count.clone()).check(inputs) == Ok(Type::Integer);
                route.express(&if is_whole {
                    count
                } else {
                    count.rounded(1, RoundingMode::HalfUp)
                })
            });
            if self.findings.answer.is_some() || self.budget.is_spent() {
                break;
            }
        }
    }
}
