//! From the ground atoms of the auxiliary predicates to the parts of a hybrid program.

mod aggregates;
mod globals;
mod goals;
mod instance;
mod lints;
mod recursion;
mod tuples;
mod values;

use acsolver_ir::ground::{self, Atom, Literal};
use acsolver_ir::hybrid::{
    self, Condition, CrRule, Definition, Expression, Goal, Pattern, Preference, ValueVariable,
};
use acsolver_ir::linear::{Domain, Variable};
use acsolver_ir::{Diagnostic, Failure, Interrupt, Name, Signature, Span, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use self::aggregates::Elements;
use self::instance::Frame;
use super::rewrite::Rewritten;
use super::sorts::{self, Sort, SortId};
use super::syntax;
use super::template::Templates;
use super::vocabulary::{Declaration, Vocabulary, undecided_sort};
use crate::Grounded;
use crate::instantiation::Atoms;
use crate::parameters::LARGEST_SHOWN_SORT;

/// Why an instance was not made.
enum Halt {
    /// The arithmetic of this term is undefined, so the instance does not exist.
    Undefined(Span),
    Failed(Failure),
}

impl<E: Into<Failure>> From<E> for Halt {
    fn from(error: E) -> Self {
        Self::Failed(error.into())
    }
}

/// Instantiates templates.
struct Collector<'a> {
    vocabulary: &'a Vocabulary,
    templates: &'a Templates,
    atoms: &'a Atoms,
    terms: &'a mut Terms,
    interrupt: &'a Interrupt,
    program: &'a mut hybrid::Program,
    diagnostics: &'a mut Vec<Diagnostic>,
    warned: FxHashSet<Span>,
    /// For each declaration of a mixed predicate, the first variable of each tuple of regular arguments.
    values: Vec<FxHashMap<&'a [Term], usize>>,
    first_witness: usize,
    /// The definition of each defined predicate, by its label.
    definitions: FxHashMap<(Signature, Term), usize>,
    elements: Elements<'a>,
    /// The conditions that may lie on a positive loop, each with a literal of an element.
    supports: Vec<(Atom, Literal, Span)>,
}

/// Completes the result of plain grounding.
pub(super) fn collect(
    rewritten: &Rewritten,
    atoms: &Atoms,
    grounded: &mut Grounded,
    terms: &mut Terms,
    interrupt: &Interrupt,
) -> Result<(), Failure> {
    let Rewritten { vocabulary, templates, .. } = rewritten;
    let mut sorts = vocabulary.regular_sorts.iter();
    if let Some(sort) = sorts.find(|sort| !atoms.is_decided(syntax::unary(sort.name))) {
        return Err(undecided_sort(*sort, terms).into());
    }
    grounded.diagnostics.extend(rewritten.ill_sorted.warnings(atoms, terms));
    let mut collector = Collector {
        vocabulary,
        templates,
        atoms,
        terms,
        interrupt,
        program: &mut grounded.program,
        diagnostics: &mut grounded.diagnostics,
        warned: FxHashSet::default(),
        values: vec![FxHashMap::default(); vocabulary.declarations.len()],
        first_witness: 0,
        definitions: FxHashMap::default(),
        elements: Elements::new(templates, atoms),
        supports: Vec::new(),
    };
    collector.variables()?;
    collector.conditions()?;
    collector.clauses()?;
    collector.costs()?;
    collector.shown()?;
    rewritten.shown_sorts.iter().try_for_each(|&(sort, span)| collector.show_sort(sort, span))?;
    collector.cr_rules();
    collector.switches();
    collector.questions()?;
    recursion::check(&collector.program.ground, &collector.supports)
}

impl<'a> Collector<'a> {
    fn declaration(&self, predicate: Signature) -> &'a Declaration {
        self.vocabulary.declaration(predicate).expect("a defined predicate is declared")
    }

    fn domain(&self, sort: SortId) -> Domain {
        self.vocabulary.sorts[sort].domain.clone()
    }

    /// An instance, unless its arithmetic is undefined.
    fn defined<T>(&mut self, instance: Result<T, Halt>) -> Result<Option<T>, Failure> {
        self.interrupt.check()?;
        match instance {
            Ok(instance) => Ok(Some(instance)),
            Err(Halt::Failed(failure)) => Err(failure),
            Err(Halt::Undefined(span)) => {
                if span != Span::NONE && self.warned.insert(span) {
                    let message =
                        "this operation is undefined for some instances, which are dropped";
                    let help = "it divides by zero, or computes with a term that is not a number";
                    self.diagnostics.push(Diagnostic::undefined(span, message).with_help(help));
                }
                Ok(None)
            }
        }
    }

    fn variables(&mut self) -> Result<(), Failure> {
        for &(index, arguments) in &self.templates.mixed {
            let declaration = &self.vocabulary.declarations[index];
            let (labels, shown) =
                (self.labels(declaration), self.atoms.is_shown(declaration.signature()));
            for (row, _) in self.atoms.rows(arguments) {
                self.interrupt.check()?;
                let first = self.program.variables.len();
                self.values[index].insert(row, first);
                for (&name, sort) in labels.iter().zip(declaration.constraint_sorts()) {
                    let (label, domain) =
                        (self.terms.function(name, false, row), self.domain(sort));
                    self.program.variables.push(ValueVariable {
                        label,
                        domain,
                        mixed: true,
                        origin: declaration.span,
                    });
                }
                if shown {
                    self.program
                        .shown_values
                        .push((mixed_atom(declaration, row, first), Literal::TRUE));
                }
            }
        }
        self.first_witness = self.program.variables.len();
        for &(name, sort, origin) in &self.templates.witnesses {
            // An empty domain would leave the program without answer sets.
            let domain = Some(self.domain(sort))
                .filter(sorts::is_inhabited)
                .unwrap_or(self.domain(SortId::INT));
            let label = self.terms.function(name, false, &[]);
            self.program.variables.push(ValueVariable { label, domain, mixed: false, origin });
        }
        Ok(())
    }

    /// The names of a mixed predicate's values: its own, or else `pos_1`, `pos_2` and so on.
    fn labels(&mut self, declaration: &Declaration) -> Vec<Name> {
        let count = declaration.constraint_sorts().count();
        if count == 1 {
            return vec![declaration.name];
        }
        let label = |position| {
            let mut text = format!("{}_{position}", self.terms.text(declaration.name));
            while self.terms.find_name(&text).is_some() {
                text.push('\'');
            }
            self.terms.name(&text)
        };
        (1..=count).map(label).collect()
    }

    fn conditions(&mut self) -> Result<(), Failure> {
        for (predicate, template) in &self.templates.conditions {
            for (row, literal) in self.atoms.rows(*predicate) {
                let mut frame = Frame::new(row, Some(literal.atom()));
                let query = self.query(template, &mut frame)?.unwrap_or_else(|| hybrid::Query {
                    locals: Vec::new(),
                    goals: vec![Goal::Regular(Literal::FALSE)],
                    origin: template.origin,
                });
                self.program.conditions.push(Condition { atom: literal.atom(), query });
            }
        }
        Ok(())
    }

    /// The index of a defined predicate's definition for some regular arguments.
    fn definition(&mut self, predicate: Signature, arguments: &[Term]) -> usize {
        let label = self.terms.function(predicate.name, predicate.negative, arguments);
        let next = self.program.definitions.len();
        let index = *self.definitions.entry((predicate, label)).or_insert(next);
        if index == next {
            let parameters =
                self.declaration(predicate).constraint_sorts().map(|s| self.domain(s)).collect();
            let label = match syntax::is_generated(predicate.name, self.terms) {
                true => self.constant("_"),
                false => label,
            };
            self.program.definitions.push(Definition { label, parameters, clauses: Vec::new() });
        }
        index
    }

    fn constant(&mut self, text: &str) -> Term {
        let name = self.terms.name(text);
        self.terms.function(name, false, &[])
    }

    fn clauses(&mut self) -> Result<(), Failure> {
        for clause in &self.templates.clauses {
            let declaration = self.declaration(clause.head);
            let regular = declaration.sorts.len() - declaration.constraint_sorts().count();
            for (row, literal) in self.atoms.rows(clause.predicate) {
                if let Some(mut query) = self.query(&clause.query, &mut Frame::new(row, None))? {
                    query
                        .goals
                        .splice(..0, (literal != Literal::TRUE).then_some(Goal::Regular(literal)));
                    let definition = self.definition(clause.head, &row[..regular]);
                    self.program.definitions[definition].clauses.push(query);
                }
            }
        }
        Ok(())
    }

    fn costs(&mut self) -> Result<(), Failure> {
        for item in self.cost_items()? {
            let [weight, Pattern::Ground(priority), ..] = &item.tuple[..] else { continue };
            let (Some(priority), Some(weight), Goal::Regular(condition)) = (
                self.terms.as_integer(*priority),
                goals::as_number(weight, self.terms),
                item.active,
            ) else {
                if self.warned.insert(item.origin) {
                    let message = "some tuples are ignored: a weight must be a number, and a priority an integer";
                    self.diagnostics.push(Diagnostic::undefined(item.origin, message));
                }
                continue;
            };
            if let Expression::Number(weight) = weight {
                self.program.ground.costs.push(ground::Cost { priority, weight, condition });
            } else {
                let weight = goals::conditional(condition, weight);
                self.program.costs.push(hybrid::Cost { priority, weight, origin: item.origin });
            }
        }
        Ok(())
    }

    fn shown(&mut self) -> Result<(), Failure> {
        for (predicate, shape) in &self.templates.shown {
            for (row, literal) in self.atoms.rows(*predicate) {
                let pattern = self.pattern(shape, &mut Frame::new(row, None));
                let pattern = self.defined(pattern)?;
                self.program.shown_values.extend(pattern.map(|pattern| (pattern, literal)));
            }
        }
        Ok(())
    }

    fn show_sort(&mut self, sort: SortId, span: Span) -> Result<(), Failure> {
        let sort = &self.vocabulary.sorts[sort];
        let ends = |range: &acsolver_ir::linear::Interval| {
            Some(range.low.as_ref()?.to_i64()?..=range.high.as_ref()?.to_i64()?)
        };
        let ranges: Option<Vec<_>> = match &sort.domain {
            Domain::Integers(ranges) => ranges.iter().map(ends).collect(),
            Domain::Rationals(_) => None,
        };
        let values = ranges.map(|ranges| ranges.into_iter().flatten());
        let Some(values) = values.filter(|v| v.clone().nth(LARGEST_SHOWN_SORT as usize).is_none())
        else {
            let message =
                format!("constraint sort `{}` is too large to show", self.terms.text(sort.name));
            let help = "show the mixed predicates over it instead";
            return Err(Diagnostic::error(span, message).with_help(help).into());
        };
        for value in values {
            let value = self.terms.integer(value);
            self.program
                .shown
                .push((self.terms.function(sort.name, false, &[value]), Literal::TRUE));
        }
        Ok(())
    }

    fn cr_rules(&mut self) {
        for rule in &self.templates.cr_rules {
            let names: Vec<Name> =
                rule.variables.iter().map(|&name| self.user_name(name)).collect();
            self.program.cr_rules.extend(self.atoms.rows(rule.selector).map(|(row, literal)| {
                CrRule {
                    selector: literal.atom(),
                    name: row.last().copied().filter(|_| rule.named),
                    bindings: names.iter().copied().zip(row.iter().copied()).collect(),
                    origin: rule.origin,
                }
            }));
        }
        if !self.program.cr_rules.is_empty() {
            let prefer = Signature { name: self.terms.name("prefer"), arity: 2, negative: false };
            let preference = |(row, condition): (&[Term], _)| Preference {
                better: row[0],
                worse: row[1],
                condition,
            };
            self.program.preferences.extend(self.atoms.rows(prefer).map(preference));
        }
    }

    fn switches(&mut self) {
        for switch in &self.templates.switches {
            let names: Vec<Name> = switch.variables.iter().map(|&x| self.user_name(x)).collect();
            for (row, literal) in self.atoms.rows(switch.predicate) {
                let free = ground::Head::Choice(&[literal.atom()]);
                self.program.ground.add_rule(free, ground::Body::Conjunction(&[]));
                let bindings = names.iter().copied().zip(row.iter().copied()).collect();
                let statement = switch.number;
                self.program.switches.push(hybrid::Switch { statement, literal, bindings });
            }
        }
    }

    /// The name of a variable, which is `_` if the user gave it none.
    fn user_name(&mut self, name: Name) -> Name {
        let unnamed = name == Name::TUPLE || syntax::is_generated(name, self.terms);
        if unnamed { self.terms.name("_") } else { name }
    }

    fn questions(&mut self) -> Result<(), Failure> {
        let count = self.templates.questions.iter().map(|body| body.index + 1).max().unwrap_or(0);
        self.program.questions.resize(count as usize, hybrid::Question::default());
        for body in &self.templates.questions {
            for (row, condition) in self.atoms.rows(body.predicate) {
                let mut frame = Frame::new(row, None);
                let bindings = body
                    .bindings
                    .iter()
                    .map(|(name, shape)| Ok((*name, self.pattern(shape, &mut frame)?)));
                let bindings = bindings.collect();
                let instance = self
                    .defined(bindings)?
                    .map(|bindings| hybrid::Instance { condition, bindings });
                self.program.questions[body.index as usize].instances.extend(instance);
            }
        }
        Ok(())
    }
}

/// The atom of a mixed predicate, whose values are the variables from `first` on.
fn mixed_atom(declaration: &Declaration, regular: &[Term], first: usize) -> Pattern {
    let mut regular = regular.iter().map(|&argument| Pattern::Ground(argument));
    let mut values =
        (first..).map(|index| Pattern::Value(Expression::Variable(Variable::from_index(index))));
    let arguments = declaration.sorts.iter().filter_map(|sort| match sort {
        Sort::Constraint(_) => values.next(),
        Sort::Regular(_) | Sort::Term => regular.next(),
    });
    Pattern::Function(declaration.name, false, arguments.collect())
}
