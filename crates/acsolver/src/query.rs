//! Three-valued questions about a literal.

mod complement;

use std::collections::BTreeMap;
use std::fmt;

use acsolver_ir::ground::{Body, Head, Literal};
use acsolver_ir::hybrid::{Instance, Pattern};
use acsolver_ir::{Name, Term};

use self::complement::SecondQuestion;
use crate::answer::write_separated;
use crate::search::Reasoning;
use crate::{Binding, Error, Grounding, Loader, Options, Program, Range, Solver, with_stack};

/// When a queried literal counts as false.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum World {
    /// Open for a literal of a SPARC program, and otherwise closed.
    #[default]
    ByDialect,
    /// When no answer set has it.
    Closed,
    /// When every answer set has its complement.
    Open,
}

/// The value of a literal over all answer sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Truth {
    /// It holds in every answer set.
    True,
    /// It is false, as the [`World`] defines that.
    False,
    /// Neither.
    Unknown,
}

impl fmt::Display for Truth {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["true", "false", "unknown"][*self as usize])
    }
}

/// What is known about one instance of a query.
///
/// It prints as `true`, as `C = cs101: unknown` or as `S = 3: T in 55..60`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reply {
    /// The values of the regular variables.
    pub bindings: Vec<Binding>,
    /// The truth value. With constraint variables it is `Unknown` unless it holds whatever they are.
    pub truth: Truth,
    /// The range of each constraint variable over the answer sets in which the instance holds.
    pub ranges: Vec<(String, Range)>,
}

impl fmt::Display for Reply {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_separated(f, &self.bindings, ", ")?;
        if !self.bindings.is_empty() {
            f.write_str(": ")?;
        }
        if self.ranges.is_empty() {
            return self.truth.fmt(f);
        }
        write_separated(
            f,
            self.ranges.iter().map(|(name, range)| format!("{name} in {range}")),
            ", ",
        )
    }
}

impl Loader {
    /// Asks about a literal or a whole body, such as `taught_by(C,ben)` or `at(3,T)`.
    ///
    /// The result is `None` if there is no answer set. Otherwise it has the instances that are not
    /// false, sorted; or, if there are none, one reply without bindings.
    pub fn query(
        self,
        body: &str,
        world: World,
        options: &Options,
    ) -> Result<Option<Vec<Reply>>, Error> {
        with_stack(|| {
            let body = body.trim().trim_end_matches('.');
            let (syntax, complement) = complement::read(self, body, world)?;
            let asked = usize::from(syntax.context.assumes);
            let mut grounding = syntax.ground(false)?;
            let own = group(&mut grounding, asked);
            let opposite = complement.map_or_else(Vec::new, |_| group(&mut grounding, asked + 1));
            let replies = grounding.compile()?.reply(&own, &opposite, complement, options)?;
            Ok(replies.map(|mut replies| {
                let is_endless = matches!(complement, Some(SecondQuestion::Known { .. }));
                let truth = if is_endless { Truth::Unknown } else { Truth::False };
                if replies.is_empty() {
                    replies.push(Reply { bindings: Vec::new(), truth, ranges: Vec::new() });
                }
                replies
            }))
        })
    }
}

/// The instances of a question that differ only in a pool, an interval or a `_`.
struct Group {
    bindings: Vec<(Name, Term)>,
    /// Holds where any of them does.
    condition: Literal,
    instances: Vec<Instance>,
}

fn group(grounding: &mut Grounding, question: usize) -> Vec<Group> {
    let program = &mut grounding.grounded.program;
    let regular = |(name, pattern): &(Name, Pattern)| match pattern {
        Pattern::Ground(term) => Some((*name, *term)),
        Pattern::Value(_) | Pattern::Function(..) => None,
    };
    let mut groups = BTreeMap::<Vec<_>, Vec<_>>::new();
    for instance in &program.questions[question].instances {
        let bindings = instance.bindings.iter().filter_map(regular).collect();
        groups.entry(bindings).or_default().push(instance.clone());
    }
    let join = |(bindings, instances): (_, Vec<Instance>)| {
        let mut condition = instances[0].condition;
        if instances.len() > 1 {
            let any = program.ground.add_atom();
            for instance in &instances {
                let body = Body::Conjunction(&[instance.condition]);
                program.ground.add_rule(Head::Disjunction(&[any]), body);
            }
            condition = any.positive();
        }
        Group { bindings, condition, instances }
    };
    groups.into_iter().map(join).collect()
}

impl Program {
    fn reply(
        &self,
        own: &[Group],
        opposite: &[Group],
        complement: Option<SecondQuestion>,
        options: &Options,
    ) -> Result<Option<Vec<Reply>>, Error> {
        let literals: Vec<Literal> = own.iter().chain(opposite).map(|it| it.condition).collect();
        let solver = self.solver();
        let Some(brave) = solver.follow(&literals, options, Reasoning::Brave)? else {
            return Ok(None);
        };
        let Some(cautious) = solver.follow(&literals, options, Reasoning::Cautious)? else {
            return Ok(None);
        };

        let possible = own.iter().enumerate().filter(|&(index, _)| brave[index]);
        let ranges = self.ranges(&solver, possible.clone().map(|(_, group)| group), options)?;
        let mut replies = BTreeMap::new();
        for ((index, group), ranges) in possible.zip(ranges) {
            let truth = if cautious[index] { Truth::True } else { Truth::Unknown };
            replies.insert(self.bindings(group), (truth, ranges));
        }
        for (index, group) in (own.len()..).zip(opposite) {
            let not_false = match complement {
                Some(SecondQuestion::Known { is_partial }) => is_partial || !cautious[index],
                _ => brave[index],
            };
            if not_false {
                replies.entry(self.bindings(group)).or_insert((Truth::Unknown, Vec::new()));
            }
        }
        let reply = |(bindings, (truth, ranges))| Reply { bindings, truth, ranges };
        Ok(Some(replies.into_iter().map(reply).collect()))
    }

    fn bindings(&self, group: &Group) -> Vec<Binding> {
        let bind = |&(name, term)| Binding::new(self.0.terms.text(name), self.0.symbol(term));
        group.bindings.iter().map(bind).collect()
    }

    /// The ranges of the constraint variables of each group.
    fn ranges<'a>(
        &self,
        solver: &Solver,
        groups: impl Iterator<Item = &'a Group>,
        options: &Options,
    ) -> Result<Vec<Vec<(String, Range)>>, Error> {
        let mut result: Vec<Vec<(String, Range)>> = Vec::new();
        let (mut terms, mut owners) = (Vec::new(), Vec::new());
        for (index, group) in groups.enumerate() {
            result.push(Vec::new());
            for instance in &group.instances {
                for (name, pattern) in &instance.bindings {
                    if let Pattern::Value(term) = pattern {
                        terms.push((instance.condition, term));
                        owners.push((index, self.0.terms.text(*name)));
                    }
                }
            }
        }
        if terms.is_empty() {
            return Ok(result);
        }
        let ranges = solver
            .ask(options, |search, request| search.ranges(request, &options.interrupt, &terms))?;
        for ((index, name), range) in owners.into_iter().zip(ranges) {
            let Some(range) = range else { continue };
            match result[index].iter_mut().find(|(known, _)| known == name) {
                Some((_, known)) => known.widen(range),
                None => result[index].push((name.into(), range)),
            }
        }
        Ok(result)
    }
}
