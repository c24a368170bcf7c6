//! The heads `#disjoint`, `#cumulative` and `#distinct`.

use super::{Dice, Extra, Tasks, switch};
use crate::model::{
    Element, Function, Global, Head, Statement, Term, compare, number, positive, variable,
};

impl Tasks<'_> {
    pub(super) fn global(&self, dice: &mut Dice) -> Statement {
        let (global, body) = match dice.below(3) {
            0 => (Global::Disjoint, Vec::new()),
            1 => (Global::Distinct, Vec::new()),
            _ => {
                let (capacity, body) = self.capacity(dice);
                (Global::Cumulative(capacity), body)
            }
        };
        // One element may stand for all tasks.
        let is_general = dice.chance(20);
        let mut elements = Vec::new();
        for (index, (task, mode)) in
            self.all().enumerate().take(if is_general { 1 } else { usize::MAX })
        {
            let (mut name, mut literals) = (number(index as i64), mode.starting(task, "TA"));
            if is_general {
                name = variable("A");
                literals[0] = positive("at", [name.clone(), variable("TA")]);
            }
            let start = match dice.weighted(&[14, 2, 1, 1, 1]) {
                0 => variable("TA"),
                1 => variable("TA") + Term::Extreme(Function::Min, vec![name.clone(), number(2)]),
                2 => number(3) - variable("TA"),
                3 => number(2) * variable("TA"),
                _ => dice.number(0..=2),
            };
            let mut demand = number(mode.demand);
            match dice.weighted(&[16, 1, 1, if self.hybrid.extra == Extra::Load { 4 } else { 0 }]) {
                0 => {}
                1 => literals.push(switch(dice)),
                2 => literals.push(compare(variable("TA"), dice.relation(), dice.number(0..=2))),
                _ => {
                    demand = variable("TQ");
                    literals.push(positive("load", [demand.clone()]));
                }
            }
            let tuple = match global {
                Global::Distinct => vec![start, name],
                Global::Disjoint => vec![start, mode.duration.clone(), name],
                Global::Cumulative(_) => vec![start, mode.duration.clone(), demand, name],
            };
            elements.push(Element { tuple, literals });
        }
        Head::Global(global, elements).when(body)
    }
}
