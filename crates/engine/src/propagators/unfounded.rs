//! Unfounded sets, by source pointers.
//!
//! An atom on a loop points at a support that is not false and whose own atoms had sources before
//! it, so sources form no cycle. They stay valid on backtracking, and work starts only when one is
//! lost. An atom without a source is always listed: in `lost`, in `unfounded`, or, while it is false,
//! in `dormant`.
//!
//! Source pointers are from smodels (Simons, Niemelä and Soininen, 2002); their use with loop
//! clauses is from clasp (Gebser, Kaufmann and Schaub, 2012).

use acsolver_ir::Interrupted;

use super::{Element, Loops};
use crate::parameters::MAX_LOOP_LITERALS;
use crate::util::Table;
use crate::{Assignment, Context, Event, Lit, Solver, Stop, Theory};

const NONE: u32 = u32::MAX;

struct Atom {
    lit: Lit,
    source: u32,
    is_listed: bool,
    in_set: bool,
}

struct Support {
    lit: Lit,
    is_sum: bool,
    in_set: bool,
    /// The weight that it lacks. An element counts unless it is false or its atom has no source.
    missing: i64,
}

/// An element of a weight body, which can be false while its body is not.
struct Summand {
    support: u32,
    atom: Option<u32>,
    weight: i64,
    is_false: bool,
}

/// An atom's occurrence in a body.
#[derive(Clone, Copy)]
struct Use {
    support: u32,
    summand: u32,
}

#[derive(Default)]
pub(super) struct Unfounded {
    atoms: Vec<Atom>,
    supports: Vec<Support>,
    summands: Vec<Summand>,
    heads: Table<u32>,
    elements: Table<Element>,
    /// For each atom, the supports that derive it, and those that depend on it.
    derivations: Table<u32>,
    uses: Table<Use>,
    lost: Vec<u32>,
    /// Atoms for which there is no source under the current assignment.
    unfounded: Vec<u32>,
    /// With the levels at which they were found false, as in `false_summands`.
    dormant: Vec<(u32, u32)>,
    false_summands: Vec<(u32, u32)>,
    /// Atoms whose change of source is yet to be passed on.
    changed: Vec<u32>,
    set: Vec<u32>,
    set_supports: Vec<u32>,
    reason: Vec<Lit>,
    sets_found: u64,
}

impl Unfounded {
    pub(super) fn attach(loops: Loops, solver: &mut Solver) -> Result<(), Interrupted> {
        let id = solver.add_theory(Self::default());
        solver.with_theory(id, |this, cx| {
            let mut uses = Vec::new();
            for (support, shape) in (0..).zip(&loops.supports) {
                cx.interrupt().check()?;
                cx.watch(!shape.lit, support << 1);
                let elements = &loops.elements[support as usize];
                let mut missing = shape.bound.unwrap_or(elements.len() as i64);
                for &Element { lit, atom, weight } in elements {
                    let mut summand = NONE;
                    if shape.bound.is_some() {
                        summand = this.summands.len() as u32;
                        cx.watch(!lit, summand << 1 | 1);
                        this.summands.push(Summand { support, atom, weight, is_false: false });
                    }
                    match atom {
                        Some(atom) => uses.push((atom as usize, Use { support, summand })),
                        None => missing -= weight,
                    }
                }
                let is_sum = shape.bound.is_some();
                this.supports.push(Support { lit: shape.lit, is_sum, in_set: false, missing });
            }
            for &lit in &loops.atoms {
                cx.freeze(lit.var());
                this.atoms.push(Atom { lit, source: NONE, is_listed: true, in_set: false });
            }
            let derivations =
                loops.heads.pairs().map(|(support, atom)| (atom as usize, support as u32));
            this.derivations = Table::group(loops.atoms.len(), derivations);
            this.uses = Table::group(loops.atoms.len(), uses.iter().copied());
            this.lost = (0..loops.atoms.len() as u32).collect();
            (this.heads, this.elements) = (loops.heads, loops.elements);
            Ok(())
        })
    }

    fn has_source(&self, atom: u32) -> bool {
        self.atoms[atom as usize].source != NONE
    }

    /// Takes away the sources that point at a support.
    #[inline]
    fn withdraw(&mut self, support: u32) {
        for &head in &self.heads[support as usize] {
            let atom = &mut self.atoms[head as usize];
            if atom.source == support {
                atom.source = NONE;
                self.changed.push(head);
                if !std::mem::replace(&mut atom.is_listed, true) {
                    self.lost.push(head);
                }
            }
        }
    }

    /// Lets a support lose weight. What is left may rest on its own heads, so they start afresh.
    #[inline]
    fn weaken(&mut self, support: u32, weight: i64) {
        let missing = &mut self.supports[support as usize].missing;
        let was_enough = *missing <= 0;
        *missing += weight;
        if was_enough {
            self.withdraw(support);
        }
    }

    /// What an occurrence adds to its body while its atom has a source.
    #[inline]
    fn weight(&self, occurrence: Use) -> i64 {
        let summand = self.summands.get(occurrence.summand as usize);
        summand.map_or(1, |summand| if summand.is_false { 0 } else { summand.weight })
    }

    fn spread_losses(&mut self) {
        while let Some(atom) = self.changed.pop() {
            for at in 0..self.uses[atom as usize].len() {
                let occurrence = self.uses[atom as usize][at];
                if let weight @ 1.. = self.weight(occurrence) {
                    self.weaken(occurrence.support, weight);
                }
            }
        }
    }

    fn falsify_summand(&mut self, index: u32, level: u32) {
        let Summand { support, atom, weight, .. } = self.summands[index as usize];
        self.summands[index as usize].is_false = true;
        self.false_summands.push((level, index));
        if atom.is_none_or(|atom| self.has_source(atom)) {
            self.weaken(support, weight);
        }
    }

    #[inline]
    fn can_be_source(&self, support: u32, assignment: &Assignment) -> bool {
        let support = &self.supports[support as usize];
        support.missing <= 0 && !assignment.is_false(support.lit)
    }

    /// Gives an atom a source, and then all that can have one through it, breadth first so that
    /// chains of sources stay short.
    fn give_source(&mut self, atom: u32, source: u32, assignment: &Assignment) {
        self.atoms[atom as usize].source = source;
        self.changed.push(atom);
        let mut next = 0;
        while let Some(&atom) = self.changed.get(next) {
            next += 1;
            for &occurrence in &self.uses[atom as usize] {
                let (support, weight) = (occurrence.support, self.weight(occurrence));
                let missing = &mut self.supports[support as usize].missing;
                let was_enough = *missing <= 0;
                *missing -= weight;
                if was_enough || !self.can_be_source(support, assignment) {
                    continue;
                }
                for &head in &self.heads[support as usize] {
                    let atom = &mut self.atoms[head as usize];
                    if atom.source == NONE && !assignment.is_false(atom.lit) {
                        atom.source = support;
                        self.changed.push(head);
                    }
                }
            }
        }
        self.changed.clear();
    }

    /// Moves the lost atoms that get no new source to `unfounded` or `dormant`.
    fn find_sources(&mut self, assignment: &Assignment) {
        let mut lost = std::mem::take(&mut self.lost);
        for &atom in &lost {
            if self.has_source(atom) || assignment.is_false(self.atoms[atom as usize].lit) {
                continue;
            }
            let mut supports = self.derivations[atom as usize].iter().copied();
            if let Some(source) = supports.find(|&support| self.can_be_source(support, assignment))
            {
                self.give_source(atom, source, assignment);
            }
        }
        for atom in lost.drain(..) {
            if self.has_source(atom) {
                self.atoms[atom as usize].is_listed = false;
            } else if assignment.is_false(self.atoms[atom as usize].lit) {
                self.dormant.push((assignment.level(), atom));
            } else {
                self.unfounded.push(atom);
            }
        }
        self.lost = lost;
    }

    fn is_in_set(&self, element: &Element) -> bool {
        element.atom.is_some_and(|atom| self.atoms[atom as usize].in_set)
    }

    /// Grows a small unfounded set around an atom: each support that is not false must depend on it.
    fn grow_set(&mut self, seed: u32, assignment: &Assignment) {
        self.atoms[seed as usize].in_set = true;
        self.set.push(seed);
        let mut next = 0;
        while let Some(&atom) = self.set.get(next) {
            next += 1;
            for &index in &self.derivations[atom as usize] {
                let support = &mut self.supports[index as usize];
                if std::mem::replace(&mut support.in_set, true) {
                    continue;
                }
                self.set_supports.push(index);
                let (is_sum, elements) = (support.is_sum, &self.elements[index as usize]);
                if assignment.is_false(support.lit)
                    || !is_sum && elements.iter().any(|e| self.is_in_set(e))
                {
                    continue;
                }
                for element in elements.iter().filter(|element| !assignment.is_false(element.lit)) {
                    let Some(member) = element.atom else { continue };
                    let atom = &mut self.atoms[member as usize];
                    if atom.source == NONE && !std::mem::replace(&mut atom.in_set, true) {
                        self.set.push(member);
                        if !is_sum {
                            break;
                        }
                    }
                }
            }
        }
    }

    /// Collects why no support derives an atom of the set from outside it.
    fn explain_set(&mut self, assignment: &Assignment) {
        self.reason.clear();
        for &index in &self.set_supports {
            let (support, elements) =
                (&self.supports[index as usize], &self.elements[index as usize]);
            if !support.is_sum && elements.iter().any(|element| self.is_in_set(element)) {
                continue;
            }
            if assignment.is_false(support.lit) {
                self.reason.push(!support.lit);
            } else {
                let falsified = elements.iter().filter(|element| assignment.is_false(element.lit));
                self.reason.extend(falsified.map(|element| !element.lit));
            }
        }
        self.reason.retain(|lit| assignment.level_of(lit.var()) > 0);
    }

    fn falsify_set(&mut self, seed: u32, cx: &mut Context<'_>) -> Result<(), Stop> {
        self.sets_found += 1;
        self.grow_set(seed, cx);
        self.explain_set(cx);
        cx.kernel.counters.ticks += self.set_supports.len() as u64;
        self.set_supports
            .drain(..)
            .for_each(|support| self.supports[support as usize].in_set = false);
        self.set.iter().for_each(|&atom| self.atoms[atom as usize].in_set = false);
        let lits = self.set.drain(..).map(|atom| !self.atoms[atom as usize].lit);
        let mut lits: Vec<Lit> = lits.collect();
        let violated = lits.iter().copied().filter(|&lit| cx.is_false(lit));
        if let Some(earliest) = violated.min_by_key(|lit| cx.position(lit.var())) {
            lits = vec![earliest];
        }
        if lits.len() * (self.reason.len() + 1) > MAX_LOOP_LITERALS {
            return cx.imply_all_because(lits.into_iter(), &self.reason);
        }
        let mut clause: Vec<Lit> =
            std::iter::once(Lit::FALSE).chain(self.reason.iter().map(|&lit| !lit)).collect();
        lits.into_iter().try_for_each(|lit| {
            clause[0] = lit;
            if cx.is_true(lit) { Ok(()) } else { cx.add_lemma(&clause) }
        })
    }
}

impl Theory for Unfounded {
    fn propagate(&mut self, events: &[Event], cx: &mut Context<'_>) -> Result<(), Stop> {
        for &Event { payload, .. } in events {
            match payload & 1 {
                0 => self.withdraw(payload >> 1),
                _ => self.falsify_summand(payload >> 1, cx.level()),
            }
            self.spread_losses();
        }
        cx.kernel.counters.ticks += 4 * self.lost.len() as u64;
        self.find_sources(cx);
        while let Some(&atom) = self.unfounded.last() {
            if !cx.is_false(self.atoms[atom as usize].lit) {
                // Clauses propagate before the next set, which they often make false.
                return self.falsify_set(atom, cx);
            }
            self.unfounded.pop();
            self.dormant.push((cx.level(), atom));
        }
        Ok(())
    }

    fn has_work(&self) -> bool {
        !self.lost.is_empty() || !self.unfounded.is_empty()
    }

    fn explain(&mut self, _: Lit, _: u32, _: &Assignment, _: &mut Vec<Lit>) {
        unreachable!("reasons are given at once");
    }

    fn undo(&mut self, level: u32) {
        self.lost.append(&mut self.unfounded);
        while let Some((_, atom)) = self.dormant.pop_if(|entry| entry.0 > level) {
            self.lost.push(atom);
        }
        while let Some((_, index)) = self.false_summands.pop_if(|entry| entry.0 > level) {
            let Summand { support, atom, weight, .. } = self.summands[index as usize];
            self.summands[index as usize].is_false = false;
            if atom.is_none_or(|atom| self.has_source(atom)) {
                self.supports[support as usize].missing -= weight;
            }
        }
    }

    fn statistics(&self, statistics: &mut Vec<(&'static str, u64)>) {
        statistics.push(("atoms on loops", self.atoms.len() as u64));
        statistics.push(("unfounded sets", self.sets_found));
    }
}
