//! Hash-consing (Filliâtre and Conchon, "Type-safe modular hash-consing"): one node for each distinct term.
//!
//! The table owns a reference to every node, so dropping a term never recurses and never locks. Nodes that
//! only the table refers to are swept whenever a shard has doubled. Nothing observable depends on the table.

use std::hash::{Hash, Hasher};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use hashbrown::HashTable;
use rustc_hash::FxHasher;

use super::{Node, Op, Term};
use crate::Sort;

/// Enough that a few engines on their own threads seldom wait for each other.
const SHARDS: usize = 16;
/// A shard this small is not worth a sweep.
const FIRST_SWEEP: usize = 4096;

struct Shard {
    terms: HashTable<Term>,
    sweep_at: usize,
}

static TABLE: [Mutex<Shard>; SHARDS] = [const {
    Mutex::new(Shard {
        terms: HashTable::new(),
        sweep_at: FIRST_SWEEP,
    })
}; SHARDS];

fn shard(hash: u64) -> MutexGuard<'static, Shard> {
    // The tables themselves use the lowest and the highest bits.
    TABLE[(hash >> 32) as usize % SHARDS]
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
}

impl Term {
    /// The one term with this root, exactly as given.
    pub(crate) fn new(op: Op, args: &[Term], sort: Sort) -> Self {
        let mut hasher = FxHasher::default();
        (&op, sort, args).hash(&mut hasher);
        let hash = hasher.finish();
        let mut shard = shard(hash);
        let is_it = |term: &Term| {
            term.0.hash == hash && term.args() == args && term.0.op == op && term.sort() == sort
        };
        if let Some(known) = shard.terms.find(hash, is_it) {
            return known.clone();
        }
        let term = Self(Arc::new(Node::new(op, args, sort, hash)));
        shard
            .terms
            .insert_unique(hash, term.clone(), Term::fingerprint);
        if shard.terms.len() >= shard.sweep_at {
            // Under the lock, nobody can come by a new reference to a node that only the table has.
            let unused = shard
                .terms
                .extract_if(|term| Arc::strong_count(&term.0) == 1)
                .collect();
            shard.sweep_at = FIRST_SWEEP.max(2 * shard.terms.len());
            drop(shard);
            free(unused);
        }
        term
    }
}

/// Frees nodes that have left the table, and the operands that only they used.
fn free(mut unused: Vec<Term>) {
    while let Some(term) = unused.pop() {
        let Some(node) = Arc::into_inner(term.0) else {
            continue;
        };
        for arg in node
            .args
            .into_iter()
            .filter(|arg| Arc::strong_count(&arg.0) == 2)
        {
            let mut shard = shard(arg.0.hash);
            if Arc::strong_count(&arg.0) == 2
                && let Ok(entry) = shard.terms.find_entry(arg.0.hash, |term| *term == arg)
            {
                entry.remove();
                unused.push(arg);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_chain_is_freed_once_it_is_unused() {
        let leaf = Term::var(987_654, Sort::Int);
        let watch = Arc::downgrade(&leaf.0);
        drop((0..100_000).fold(leaf, |chain, _| chain.modulo(Term::int(7))));
        let is_freed = (0..10_000_000_u64)
            .map(Term::int)
            .any(|_| watch.strong_count() == 0);
        assert!(is_freed);
    }
}
