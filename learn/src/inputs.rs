//! What one predicate's networks read and its searches start from. Non-linear inputs join on demand.

use graybox_boolsynth::Labels;
use graybox_core::{Qualifier, Sort, Term};

use crate::problem::Space;
use crate::search::{Direction, Pool, add_equations, basic_pool};
use crate::{Input, Source};

/// Monomials are formed from as many columns as keep them below this.
const MAX_MONOMIALS: usize = 48;
/// A network reads at most this many flags, categories and residue classes.
const MAX_TEST_INPUTS: usize = 48;

#[derive(Clone)]
pub(crate) struct Inputs {
    /// The tests and directions that need no network.
    pub(crate) pool: Pool,
    /// The classes of the residues in use.
    classes: Vec<Qualifier>,
}

impl Inputs {
    pub(crate) fn new(space: &mut Space, labels: &Labels, hints: &[&Qualifier]) -> Self {
        space.add_args();
        hints.iter().for_each(|hint| add_terms(space, hint));
        Self { pool: basic_pool(space, labels, hints), classes: Vec::new() }
    }

    /// Adds the equations that hold on either class.
    pub(crate) fn add_equations(&mut self, space: &Space, labels: &Labels, products: bool) {
        [&labels.positive, &labels.negative]
            .into_iter()
            .for_each(|rows| add_equations(&mut self.pool, space, rows, products));
    }

    pub(crate) fn add_residues(&mut self, space: &mut Space, residues: &[Term]) {
        for residue in residues {
            let feature = space.add(residue);
            let Some(direction) = Direction::new(space, [(feature, 1)], Source::Column) else { continue };
            let mut own = Pool::default();
            own.add_cuts(space, &direction, 64);
            let is_class = |test: &&std::sync::Arc<crate::search::Test>| {
                test.along.as_ref().is_some_and(|(_, side)| side.is_equality())
            };
            self.classes.extend(own.tests.iter().filter(is_class).map(|test| test.qualifier.clone()));
            self.pool.extend(&own.tests);
        }
    }

    /// What a network reads: the numbers, with or without their products, and the discrete tests.
    pub(crate) fn list(&self, space: &Space, products: bool) -> Vec<Input> {
        let numbers = space
            .continuous(products)
            .into_iter()
            .map(|index| Input::Term(space.features[index].term.clone()));
        let discrete = self.pool.tests.iter().filter(|test| test.along.is_none()).map(|test| &test.qualifier);
        numbers
            .chain(self.classes.iter().chain(discrete).take(MAX_TEST_INPUTS).cloned().map(Input::Test))
            .collect()
    }
}

/// Adds a feature for each term of `qualifier`.
pub(crate) fn add_terms(space: &mut Space, qualifier: &Qualifier) {
    if let Qualifier::Compare(comparison) = qualifier {
        comparison.sum.iter().for_each(|(term, _)| _ = space.add(term));
    }
}

/// The monomials of degree 2 to `degree` over as many of the numeric columns as is affordable, `favoured` first.
pub(crate) fn monomials(space: &Space, degree: u32, favoured: &[usize]) -> Vec<Term> {
    let usable: Vec<usize> = space
        .args(&[Sort::Int, Sort::Real])
        .into_iter()
        .filter(|&arg| space.find(&Term::Arg(arg)).is_some())
        .collect();
    let (mut chosen, mut products) = (Vec::new(), vec![Vec::new()]);
    for &arg in favoured.iter().filter(|arg| usable.contains(arg)).chain(&usable) {
        if chosen.contains(&arg) {
            continue;
        }
        let powers = |base: &Vec<usize>| {
            let base = base.clone();
            (1..=degree as usize - base.len()).map(move |power| [&base[..], &vec![arg; power]].concat())
        };
        let more: Vec<Vec<usize>> = products.iter().flat_map(powers).collect();
        if products.len() + more.len() > MAX_MONOMIALS + chosen.len() + 2 {
            break;
        }
        products.extend(more);
        chosen.push(arg);
    }
    products.retain(|product| product.len() > 1);
    products.iter_mut().for_each(|product| product.sort_unstable());
    products.sort_unstable_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    products.into_iter().map(Term::Product).collect()
}
