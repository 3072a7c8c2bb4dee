//! Drops the predicates that nothing derives, and those from which no query can be reached.

use super::Workbench;
use super::restore::Undo;

impl Workbench {
    pub(super) fn prune(&mut self) {
        let derivable = self.derivable();
        self.keep_only(&derivable, false);
        let relevant = self.relevant();
        self.keep_only(&relevant, true);
    }

    fn derivable(&self) -> Vec<bool> {
        let mut users = vec![Vec::new(); self.predicates.len()];
        let mut missing = Vec::new();
        for (index, traced) in self.clauses.iter().enumerate() {
            traced
                .clause
                .body
                .iter()
                .for_each(|atom| users[atom.predicate].push(index));
            missing.push(traced.clause.body.len());
        }
        let mut derivable = vec![false; self.predicates.len()];
        let mut ready: Vec<_> = (0..missing.len())
            .filter(|&index| missing[index] == 0)
            .collect();
        while let Some(index) = ready.pop() {
            let Some(head) = &self.clauses[index].clause.head else {
                continue;
            };
            derivable[head.predicate] = true;
            for user in std::mem::take(&mut users[head.predicate]) {
                missing[user] -= 1;
                ready.extend((missing[user] == 0).then_some(user));
            }
        }
        derivable
    }

    fn relevant(&self) -> Vec<bool> {
        let mut premises = vec![Vec::new(); self.predicates.len()];
        let mut pending = Vec::new();
        for clause in self.clauses.iter().map(|traced| &traced.clause) {
            let list = clause
                .head
                .as_ref()
                .map_or(&mut pending, |head| &mut premises[head.predicate]);
            list.extend(clause.body.iter().map(|atom| atom.predicate));
        }
        let mut relevant = vec![false; self.predicates.len()];
        while let Some(predicate) = pending.pop() {
            relevant[predicate] = true;
            pending.append(&mut premises[predicate]);
        }
        relevant
    }

    /// Gives the other predicates the constant `value`, which satisfies every clause that mentions one.
    fn keep_only(&mut self, kept: &[bool], value: bool) {
        let atoms = self
            .clauses
            .iter()
            .flat_map(|traced| traced.clause.applications());
        let dropped = atoms
            .map(|atom| atom.predicate)
            .filter(|&predicate| !kept[predicate]);
        self.undos
            .extend(dropped.map(|predicate| Undo::Constant { predicate, value }));
        self.clauses.retain(|traced| {
            traced
                .clause
                .applications()
                .all(|atom| kept[atom.predicate])
        });
    }
}
