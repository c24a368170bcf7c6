//! A minimal incoherent set of members, by deletion with core refinement.

use std::borrow::BorrowMut;

use acsolver_engine::Solver;
use acsolver_ir::Failure;
use acsolver_ir::ground::Literal;
use rustc_hash::FxHashSet;

use super::ReasonKind;
use super::members::Member;
use crate::search::Space;

/// Members that cannot all hold.
pub(super) struct Conflict {
    pub(super) members: Vec<Member>,
    /// False if an interrupt came first.
    pub(super) minimal: bool,
}

/// Kinds of member are minimised one after the other, each while all of the later ones hold. So the
/// set has what says least, such as the bounds of sorts, only where it cannot do without.
fn stage(member: &Member) -> u8 {
    match member.kind {
        ReasonKind::SortBound => 0,
        ReasonKind::OddLoop => 1,
        ReasonKind::Fact => FACTS,
        _ => 2,
    }
}

const FACTS: u8 = 3;

/// A conflict among the members while the `given` literals hold; `None` if there is none.
pub(super) fn minimise(
    new_space: impl Fn() -> Result<Space, Failure>,
    given: &[Literal],
    all: &[Member],
) -> Result<Option<Conflict>, Failure> {
    let new_space = || {
        let mut space = new_space()?;
        given.iter().for_each(|&literal| fix(&mut space, literal));
        Ok(space)
    };
    let mut members: Vec<&Member> = all.iter().collect();
    members.sort_by_key(|member| std::cmp::Reverse(stage(member)));
    let mut space = new_space()?;
    let Some(smallest) = refute(&mut space, &members)? else { return Ok(None) };
    let mut search = Deletion { needed: Vec::new(), smallest };
    let (members, minimal) = match new_space().and_then(|other| search.run(members, other, space)) {
        Ok(()) => (search.needed, true),
        Err(Failure::Interrupted(_)) => (search.smallest, false),
        Err(failure) => return Err(failure),
    };
    Ok(Some(Conflict { members: members.into_iter().cloned().collect(), minimal }))
}

struct Deletion<'m> {
    /// The members that are known to belong to the result.
    needed: Vec<&'m Member>,
    /// The smallest incoherent set so far.
    smallest: Vec<&'m Member>,
}

impl<'m> Deletion<'m> {
    /// The facts come first among the members. Fixing them for good gives the earlier stages a
    /// program as easy as the original, and so their own stage needs a second space.
    fn run(
        &mut self,
        mut members: Vec<&'m Member>,
        mut settled: Space,
        mut open: Space,
    ) -> Result<(), Failure> {
        let mut others =
            members.split_off(members.partition_point(|member| stage(member) == FACTS));
        members.iter().for_each(|fact| fix(&mut settled, fact.literal));
        while let Some(current) = others.last().map(|member| stage(member)) {
            let candidates =
                others.split_off(others.partition_point(|member| stage(member) > current));
            self.delete(&mut settled, &members, &others, candidates)?;
        }
        self.needed.iter().for_each(|member| fix(&mut open, member.literal));
        self.delete(&mut open, &[], &[], members)
    }

    /// Keeps only the candidates that are needed beside the `fixed` and the `assumed` members.
    fn delete(
        &mut self,
        space: &mut Space,
        fixed: &[&'m Member],
        assumed: &[&'m Member],
        mut candidates: Vec<&'m Member>,
    ) -> Result<(), Failure> {
        // Trying without all of them first is one step where none is needed.
        let mut dropped = candidates.len();
        while !candidates.is_empty() {
            let trial = [assumed, &candidates[..candidates.len() - dropped]].concat();
            if let Some(core) = refute(space, &trial)? {
                let used: FxHashSet<Literal> = core.iter().map(|member| member.literal).collect();
                let unused = candidates.extract_if(.., |member| !used.contains(&member.literal));
                unused.for_each(|member| switch_off(space, member));
                if fixed.len() + self.needed.len() + core.len() < self.smallest.len() {
                    self.smallest = [fixed, &self.needed, &core].concat();
                }
            } else if let Some(member) = candidates.pop_if(|_| dropped == 1) {
                fix(space, member.literal);
                self.needed.push(member);
            }
            dropped = 1;
        }
        Ok(())
    }
}

/// Those of the members that a refutation used, if they cannot all hold.
fn refute<'m>(
    space: &mut Space,
    members: &[&'m Member],
) -> Result<Option<Vec<&'m Member>>, Failure> {
    let literals: Vec<_> = members.iter().map(|member| member.literal).collect();
    Ok(space.refute(&literals)?.map(|core| {
        let core: FxHashSet<Literal> = core.into_iter().collect();
        members.iter().copied().filter(|member| core.contains(&member.literal)).collect()
    }))
}

fn fix(space: &mut Space, literal: Literal) {
    let solver: &mut Solver = space.borrow_mut();
    solver.add_clause(&[solver.lit(literal)]);
}

/// Spares the search a member that is dropped. Facts and cr-rules must stay free to hold or not.
fn switch_off(space: &mut Space, member: &Member) {
    if !matches!(member.kind, ReasonKind::Fact | ReasonKind::UnappliedRule) {
        fix(space, !member.literal);
    }
}
