//! The ground rules for conditional literals: implications in a body, and guarded disjuncts in a
//! head.

use acsolver_ir::ground::{Atom, Literal};

use super::Elements;
use crate::machine::{Halt, Machine};

impl Machine<'_> {
    /// Literals whose conjunction says that each entry's condition implies its consequent.
    pub(super) fn implications(
        &mut self,
        elements: &Elements,
        is_open: bool,
    ) -> Result<Vec<Literal>, Halt> {
        let Elements { conditions, consequents, .. } = elements;
        if elements.entries().any(|it| elements.is_bare(it)) {
            return Ok(vec![Literal::FALSE]);
        }
        let mut literals = Vec::new();
        for entry in elements.entries().filter(|&entry| !consequents.is_certain(entry)) {
            self.tick()?;
            let consequent = consequents.literal(entry, &mut self.output);
            if conditions.is_certain(entry) {
                literals.push(consequent);
                continue;
            }
            let is_looped = consequents.of(entry).flatten().any(|&it| self.is_looped(it));
            for condition in conditions.of(entry) {
                literals.push(self.implication(condition, consequent, is_looped, is_open));
            }
        }
        Ok(literals)
    }

    /// Unless both sides lie on the loop, `c -> h` is as good as `not c | h`. If they do, its
    /// atom `a` also needs `a | c :- not not h.` for each atom `c` of the condition on the loop.
    fn implication(
        &mut self,
        condition: &[Literal],
        consequent: Literal,
        is_looped: bool,
        is_open: bool,
    ) -> Literal {
        let mut ways: Vec<_> = condition.iter().map(|&it| self.output.not(it, is_open)).collect();
        ways.push(consequent);
        let looped: Vec<_> =
            condition.iter().filter(|&&it| is_looped && self.is_looped(it)).collect();
        if looped.is_empty() {
            return self.output.or(ways);
        }
        let atom = self.output.atom();
        ways.into_iter().for_each(|way| self.output.rule(&[atom], &[way]));
        let fails = self.output.not(consequent, true);
        let holds = self.output.not(fails, true);
        looped.into_iter().for_each(|literal| self.output.rule(&[atom, literal.atom()], &[holds]));
        atom.positive()
    }

    /// The rule for one instance of a conditional head. A disjunct holds where its condition and
    /// all of its atoms do, and derives the atoms where the condition holds.
    pub(super) fn conditional_head(
        &mut self,
        elements: &Elements,
        body: Literal,
    ) -> Result<(), Halt> {
        let Elements { conditions, consequents, .. } = elements;
        // A disjunct with a certain condition and no atoms left to derive is true.
        if elements.entries().any(|it| elements.is_bare(it)) {
            return Ok(());
        }
        let (mut head, mut body) = (Vec::<Atom>::new(), vec![body]);
        for entry in elements.entries() {
            self.tick()?;
            let condition = conditions.literal(entry, &mut self.output);
            let mut atoms: Vec<_> = consequents.of(entry).flatten().copied().collect();
            match (&atoms[..], condition) {
                ([], _) => body.push(self.output.not(condition, true)),
                ([atom], Literal::TRUE) => head.push(atom.atom()),
                _ => {
                    let disjunct = self.output.atom();
                    let mut chosen = vec![disjunct.positive()];
                    chosen.extend((condition != Literal::TRUE).then_some(condition));
                    atoms.iter().for_each(|atom| self.output.rule(&[atom.atom()], &chosen));
                    atoms.extend(&chosen[1..]);
                    self.output.rule(&[disjunct], &atoms);
                    if condition != Literal::TRUE {
                        self.output.rule(&[], &[disjunct.positive(), !condition]);
                    }
                    head.push(disjunct);
                }
            }
        }
        head.sort_unstable();
        head.dedup();
        body.retain(|&literal| literal != Literal::TRUE);
        self.output.rule(&head, &body);
        Ok(())
    }
}
