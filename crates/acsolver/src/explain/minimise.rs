//! A minimal incoherent set of members, by deletion with core refinement.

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

pub(super) struct Minimiser<'s> {
    space: &'s mut Space,
    /// What is assumed throughout.
    given: Vec<Literal>,
}

/// Kinds of member are minimised one after the other, each while all of the later ones hold. So the
/// set has what says least, such as the bounds of sorts, only where it cannot do without.
fn stage(member: &Member) -> u8 {
    match member.kind {
        ReasonKind::SortBound => 0,
        ReasonKind::OddLoop => 1,
        ReasonKind::Fact => 3,
        _ => 2,
    }
}

impl<'s> Minimiser<'s> {
    pub(super) fn new(space: &'s mut Space, given: Vec<Literal>) -> Self {
        Self { space, given }
    }

    /// `None` if all the members can hold together.
    pub(super) fn run(&mut self, all: &[Member]) -> Result<Option<Conflict>, Failure> {
        let mut members: Vec<&Member> = all.iter().collect();
        members.sort_by_key(|member| std::cmp::Reverse(stage(member)));
        let Some(mut smallest) = self.refute(&members)? else { return Ok(None) };
        let minimal = match self.shrink(members, &mut smallest) {
            Ok(()) => true,
            Err(Failure::Interrupted(_)) => false,
            Err(failure) => return Err(failure),
        };
        Ok(Some(Conflict { members: smallest.into_iter().cloned().collect(), minimal }))
    }

    /// `members` is incoherent, with the earliest stage last. `smallest` is incoherent at all times.
    fn shrink<'m>(
        &mut self,
        mut members: Vec<&'m Member>,
        smallest: &mut Vec<&'m Member>,
    ) -> Result<(), Failure> {
        let mut needed: Vec<&Member> = Vec::new();
        while let Some(current) = members.last().map(|member| stage(member)) {
            let mut open =
                members.split_off(members.partition_point(|member| stage(member) > current));
            // Trying the whole stage first drops it in one step where none of it is needed.
            let mut dropped = open.len();
            while !open.is_empty() {
                // What changes least comes first, so that the solver keeps most of its trail.
                let trial = [&members[..], &needed, &open[..open.len() - dropped]].concat();
                match self.refute(&trial)? {
                    Some(core) => *smallest = core,
                    None if dropped == 1 => needed.extend(open.pop()),
                    None => {}
                }
                let used: FxHashSet<Literal> =
                    smallest.iter().map(|member| member.literal).collect();
                open.retain(|member| used.contains(&member.literal));
                dropped = 1;
            }
        }
        Ok(())
    }

    /// Those of the members that a refutation used, if they cannot all hold.
    fn refute<'m>(&mut self, members: &[&'m Member]) -> Result<Option<Vec<&'m Member>>, Failure> {
        let literals: Vec<_> =
            self.given.iter().copied().chain(members.iter().map(|m| m.literal)).collect();
        Ok(self.space.refute(&literals)?.map(|core| {
            let core: FxHashSet<Literal> = core.into_iter().collect();
            members.iter().copied().filter(|member| core.contains(&member.literal)).collect()
        }))
    }
}
