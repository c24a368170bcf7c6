//! One answer, detached from the solver that found it.

use std::fmt;
use std::sync::{Arc, OnceLock};

use acsolver_ir::hybrid::Pattern;
use acsolver_ir::linear::Variable;
use acsolver_ir::{Failure, Interrupt, Name, Term};
use crossbeam::utils::CachePadded;

use crate::parameters::HANDLES;
use crate::program::Parts;
use crate::search::{Solution, worker_index};
use crate::verify::Claim;
use crate::{Number, Options, Program, Range, Statement, Symbol, with_stack};

/// What an answer keeps of its program. Threads have their own, so that they share no reference count.
type Handle = Arc<CachePadded<Arc<Parts>>>;

/// Makes the answers of one search from its solutions.
pub(crate) struct Reader {
    pub(crate) program: Program,
    handles: [OnceLock<Handle>; HANDLES],
    costs_only: bool,
    /// Present if each solution is to be verified.
    verifying: Option<Interrupt>,
}

impl Reader {
    pub(crate) fn new(program: &Program, options: &Options) -> Self {
        Self {
            program: program.clone(),
            handles: Default::default(),
            costs_only: options.costs_only,
            verifying: options.verify.then(|| options.interrupt.clone()),
        }
    }

    pub(crate) fn read(&self, solution: &Solution<'_>) -> Result<Answer, Failure> {
        self.read_verified(solution, self.verifying.as_ref())
    }

    /// A candidate is read once the search's interrupt is raised, which must not skip its check.
    pub(crate) fn read_candidate(&self, solution: &Solution<'_>) -> Result<Answer, Failure> {
        self.read_verified(solution, self.verifying.as_ref().map(|_| Interrupt::new()).as_ref())
    }

    fn read_verified(
        &self,
        solution: &Solution<'_>,
        verifying: Option<&Interrupt>,
    ) -> Result<Answer, Failure> {
        let parts = &self.program.0;
        if let Some(interrupt) = verifying {
            let holds = &|literal| solution.holds(literal);
            let claim = Claim { holds, values: &solution.values, costs: &solution.costs };
            with_stack(|| parts.verifier(interrupt).verify(&claim))?;
        }
        let handle = &self.handles[worker_index() % HANDLES];
        let handle = handle.get_or_init(|| Arc::new(parts.clone().into()));
        Ok(Answer::new(handle, solution, self.costs_only))
    }
}

/// The regular part of an answer set, with one value for every mixed atom.
///
/// It prints as its shown atoms, sorted and on one line.
#[derive(Clone)]
pub struct Answer {
    parts: Handle,
    /// The shown ground terms and, apart from them, those with values in them. Both are sorted.
    terms: Vec<Term>,
    computed: Vec<Symbol>,
    values: Vec<Number>,
    ranges: Vec<Range>,
    costs: Vec<Number>,
    support: Vec<usize>,
    constraints: Vec<String>,
    bindings: Vec<Binding>,
    optimal: bool,
}

impl Answer {
    fn new(parts: &Handle, solution: &Solution<'_>, costs_only: bool) -> Self {
        let mut answer = Self {
            parts: parts.clone(),
            terms: Vec::new(),
            computed: Vec::new(),
            values: Vec::new(),
            ranges: Vec::new(),
            costs: solution.costs.clone(),
            support: Vec::new(),
            constraints: Vec::new(),
            bindings: Vec::new(),
            optimal: solution.optimal,
        };
        if !costs_only {
            answer.read(parts, solution);
        }
        answer
    }

    fn read(&mut self, parts: &Parts, solution: &Solution<'_>) {
        let hybrid = &parts.problem.hybrid;
        let shown = parts.shown().0.iter().filter(|&&(_, condition)| solution.holds(condition));
        self.terms = shown.map(|&(term, _)| term).collect();
        let shown = hybrid.shown_values.iter().filter(|&&(_, condition)| solution.holds(condition));
        self.computed = shown.filter_map(|(pattern, _)| fill(pattern, parts, solution)).collect();
        self.computed.sort();
        self.computed.dedup();

        self.values = solution.values[..hybrid.variables.len()].to_vec();
        self.ranges.clone_from(&solution.ranges);
        self.support.clone_from(&solution.support);
        let label = |x: Variable| parts.symbol(hybrid.variables[x.index()].label).to_string();
        let describe = |c| parts.problem.compiled.describe(c, &|l| solution.holds(l), &label);
        self.constraints = solution.store.iter().filter_map(describe).collect();
        if let Some(instance) = solution.instance {
            let bindings = hybrid.questions[0].instances[instance].bindings.iter();
            let bind = |(name, pattern): &(Name, Pattern)| {
                Some(Binding::new(parts.terms.text(*name), fill(pattern, parts, solution)?))
            };
            self.bindings = bindings.filter_map(bind).collect();
        }
    }

    /// The shown atoms and terms, mixed ones included, each once and sorted.
    pub fn atoms(&self) -> impl Iterator<Item = Symbol> + '_ {
        let mut terms = self.terms.iter().map(|&term| self.parts.symbol(term)).peekable();
        let mut computed = self.computed.iter().peekable();
        std::iter::from_fn(move || match (terms.peek(), computed.peek()) {
            (Some(term), Some(&next)) if term <= next => {
                computed.next_if(|&next| next == term);
                terms.next()
            }
            _ => computed.next().cloned().or_else(|| terms.next()),
        })
    }

    /// Whether an atom is among the shown ones.
    pub fn contains(&self, atom: &Symbol) -> bool {
        self.terms.binary_search_by(|&term| self.parts.symbol(term).cmp(atom)).is_ok()
            || self.computed.binary_search(atom).is_ok()
    }

    /// The value of each mixed atom, shown or not, sorted by label.
    pub fn values(&self) -> Vec<Value> {
        let variables = self.parts.problem.hybrid.variables.iter().zip(&self.values).enumerate();
        let mut values: Vec<Value> = variables
            .filter(|(_, (variable, _))| variable.mixed)
            .map(|(index, (variable, value))| Value {
                label: self.parts.symbol(variable.label),
                value: value.clone(),
                range: self.ranges.get(index).cloned(),
            })
            .collect();
        values.sort_by(|a, b| a.label.cmp(&b.label));
        values
    }

    /// The costs, by falling priority. There are none if the program has no objective.
    pub fn costs(&self) -> &[Number] {
        &self.costs
    }

    /// Whether the costs were known to be optimal when the answer was found.
    pub fn is_optimal(&self) -> bool {
        self.optimal
    }

    /// The applied cr-rules: named ones first, sorted, and then the others in source order.
    pub fn support(&self) -> Vec<AppliedRule> {
        let mut rules: Vec<_> =
            self.support.iter().map(|&i| AppliedRule::new(&self.parts, i)).collect();
        rules.sort_by(|a, b| a.key().cmp(&b.key()));
        rules
    }

    /// The constraint store, if [`Options::constraints`] asked for it: every solution of these
    /// constraints within the sorts gives an answer set with the same regular part.
    pub fn constraints(&self) -> &[String] {
        &self.constraints
    }

    /// Values of the variables that make the body of [`Loader::assume`] hold.
    ///
    /// [`Loader::assume`]: crate::Loader::assume
    pub fn bindings(&self) -> &[Binding] {
        &self.bindings
    }
}

/// The term that a pattern gives in a solution; none if its arithmetic is undefined there.
fn fill(pattern: &Pattern, parts: &Parts, solution: &Solution<'_>) -> Option<Symbol> {
    match pattern {
        Pattern::Ground(term) => Some(parts.symbol(*term)),
        Pattern::Value(term) => {
            term.evaluate(&solution.values, &|l| solution.holds(l)).map(Symbol::from)
        }
        Pattern::Function(name, negative, arguments) => {
            let arguments = arguments.iter().map(|argument| fill(argument, parts, solution));
            Some(Symbol::signed(
                parts.terms.text(*name),
                *negative,
                arguments.collect::<Option<_>>()?,
            ))
        }
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_separated(f, self.atoms(), " ")
    }
}

impl fmt::Debug for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.atoms()).finish()
    }
}

pub(crate) fn write_separated(
    f: &mut fmt::Formatter<'_>,
    items: impl IntoIterator<Item = impl fmt::Display>,
    separator: &str,
) -> fmt::Result {
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            f.write_str(separator)?;
        }
        item.fmt(f)?;
    }
    Ok(())
}

/// One constraint argument of a mixed atom.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Value {
    /// Its name in a constraint store: `at(1)` for the atom `at(1,20)`.
    pub label: Symbol,
    /// Its value.
    pub value: Number,
    /// Its range under the answer's store, if [`Options::ranges`] asked for it.
    pub range: Option<Range>,
}

/// A variable with its value. It prints as `S = 3`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Binding {
    /// The variable's name.
    pub variable: String,
    /// Its value.
    pub value: Symbol,
}

impl Binding {
    pub(crate) fn new(variable: &str, value: Symbol) -> Self {
        Self { variable: variable.into(), value }
    }
}

impl fmt::Display for Binding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = {}", self.variable, self.value)
    }
}

/// An instance of a cr-rule. It prints as its name, or else as `file:line[S=3]`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AppliedRule {
    /// Its name, if it has one.
    pub name: Option<Symbol>,
    /// The rule.
    pub statement: Statement,
    /// The values of its regular variables.
    pub bindings: Vec<Binding>,
}

impl AppliedRule {
    pub(crate) fn new(parts: &Parts, index: usize) -> Self {
        let rule = &parts.problem.hybrid.cr_rules[index];
        let bind = |&(name, value)| Binding::new(parts.terms.text(name), parts.symbol(value));
        Self {
            name: rule.name.map(|name| parts.symbol(name)),
            statement: Statement::new(rule.origin, &parts.context.sources),
            bindings: rule.bindings.iter().map(bind).collect(),
        }
    }

    /// Tells instances apart, also between two groundings of one text.
    pub(crate) fn key(&self) -> impl Ord {
        (self.name.is_none(), &self.name, self.statement.span, &self.bindings)
    }
}

impl fmt::Display for AppliedRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(name) = &self.name {
            return name.fmt(f);
        }
        if let Some(at) = self.statement.location() {
            write!(f, "{}:{}", at.file, at.line)?;
        }
        for (index, Binding { variable, value }) in self.bindings.iter().enumerate() {
            write!(f, "{}{variable}={value}", if index == 0 { '[' } else { ',' })?;
        }
        if self.bindings.is_empty() { Ok(()) } else { f.write_str("]") }
    }
}
