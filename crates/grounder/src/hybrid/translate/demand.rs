//! Instantiation of defined rules on demand, by magic sets (Beeri and Ramakrishnan, "On the power
//! of magic", 1991).
//!
//! A call gets an adorned *copy* of the rules that it reaches, for its pattern of bound arguments. Copies of
//! a pure predicate derive its atoms. Those of any other predicate ignore its constraints, and serve
//! only to bind regular arguments; its truth comes from its *clauses*, which are instantiated for
//! the tuples that are asked for. Call sites do not share copies, since the demand of one would make
//! the answers of another depend on it, and a stratified program would no longer be so.
//!
//! Demand can still lead around a negated call, as in `p(N+1) :- p(N), not big(N).` Such a call is
//! decided by a delayed rule, once its copy has answered all that was asked.

use std::rc::Rc;

use acsolver_ir::{Diagnostic, Name, Signature, Span};
use acsolver_parser::ast::{Atom, BodyLiteral, Literal, Sign, Term, visit};
use rustc_hash::FxHashMap;

use super::body::Conjunction;
use super::rules::{Rules, Selector};
use super::schedule::Prefix;
use super::{Context, Translated, Translator};
use crate::hooks::Role;
use crate::hybrid::analysis::{Analysed, defined_head};
use crate::hybrid::syntax::{self, Names, Variables};
use crate::hybrid::template::Clause;
use crate::hybrid::vocabulary::Declaration;
use crate::instantiation::evaluate;
use crate::parameters::MOST_COPIED_RULES;

/// A defined predicate, which of its regular arguments are bound, the family of copies, and the
/// ground argument that selects the rules.
type Adornment = (Signature, Vec<bool>, u32, Option<Selector>);

#[derive(Clone, Copy)]
struct Copy {
    answer: Signature,
    /// Holds of the bound arguments of the calls.
    magic: Signature,
    /// The first call.
    site: Span,
}

#[derive(Default)]
pub(super) struct Demand {
    rules: FxHashMap<Signature, Rules>,
    /// For each impure predicate, the regular arguments that it or its strong negation is called with.
    asked: FxHashMap<(Name, u32), Signature>,
    copies: FxHashMap<Adornment, Copy>,
    unwritten: std::collections::VecDeque<(Adornment, Copy, Vec<Rc<Analysed>>)>,
    families: u32,
    copied_rules: usize,
}

impl Demand {
    pub(super) fn new(asked: FxHashMap<(Name, u32), Signature>) -> Self {
        Self { asked, ..Self::default() }
    }
}

impl<'a> Translator<'a, '_> {
    fn declaration(&self, atom: &Atom) -> &'a Declaration {
        self.vocabulary.declaration(atom.signature()).expect("a defined predicate is declared")
    }

    /// Takes note of a statement, if it is a rule of a defined predicate.
    pub(super) fn add_defined_rule(&mut self, rule: &Analysed) {
        if let Some(head) = defined_head(&rule.statement.kind, self.vocabulary) {
            let values = self.ground_arguments(head);
            self.demand
                .rules
                .entry(head.signature())
                .or_default()
                .add(Rc::new(rule.clone()), values);
        }
    }

    /// The value of each regular argument that has one without any binding.
    fn ground_arguments(&mut self, atom: &Atom) -> Vec<Option<acsolver_ir::Term>> {
        let arguments = self.declaration(atom).regular(atom);
        arguments.map(|it| evaluate(it, &|_| None, self.output.terms).ok().flatten()).collect()
    }

    /// The literal of a copy that stands for a call after a prefix.
    pub(super) fn call(
        &mut self,
        literal: &Literal,
        prefix: &Prefix,
        context: &Context,
    ) -> Literal {
        let atom = syntax::as_atom(literal).expect("a call is an atom");
        let arguments: Vec<Term> = self.declaration(atom).regular(atom).cloned().collect();
        let bound: Vec<bool> =
            arguments.iter().map(|a| syntax::is_bound(a, &prefix.bound)).collect();
        let given = select(&arguments, &bound);
        let family = match context.family {
            Some(family) if self.is_recursive(literal, context) => family,
            Some(_) if self.demand.copied_rules > MOST_COPIED_RULES => 0,
            _ => {
                self.demand.families += 1;
                self.demand.families
            }
        };
        // Recursive calls share one copy of all rules, so that each answer is derived once.
        let values = self.ground_arguments(atom);
        let rules = self.demand.rules.get(&atom.signature());
        let selector =
            rules.filter(|_| context.family != Some(family)).and_then(|it| it.selector(values));
        let copy = self.copy((atom.signature(), bound, family, selector), atom.span);
        let magic = syntax::atom(copy.magic, given, atom.span);
        self.output.statements.push(syntax::rule(
            magic.clone(),
            prefix.literals.clone(),
            context.origin,
        ));
        let answer = syntax::atom(copy.answer, arguments, atom.span);
        match literal.sign {
            Sign::Not => self.absence(atom.signature(), magic, answer, context),
            // No loop passes through a call under double negation, so that adds nothing.
            Sign::Positive | Sign::NotNot => syntax::literal(Sign::Positive, answer),
        }
    }

    /// A positive literal that holds where a copy is asked for an atom and does not derive it.
    fn absence(
        &mut self,
        callee: Signature,
        magic: Atom,
        answer: Atom,
        context: &Context,
    ) -> Literal {
        let span = answer.span;
        let variables = self.output.fresh_variables(answer.arguments.len(), span);
        let general = |predicate| syntax::atom(predicate, variables.clone(), span);
        let absent = self.output.atom("absent", answer.arguments.clone(), Role::Internal, span);
        self.output
            .hooks
            .delay(absent.signature(), self.dependencies.component(callee).unwrap_or(0));
        let unanswered =
            BodyLiteral::Literal(syntax::literal(Sign::Not, general(answer.signature())));
        let body = vec![syntax::positive(general(magic.signature())), unanswered];
        self.output.statements.push(syntax::rule(
            general(absent.signature()),
            body,
            context.origin,
        ));
        syntax::literal(Sign::Positive, absent)
    }

    fn copy(&mut self, adornment: Adornment, site: Span) -> Copy {
        if let Some(&copy) = self.demand.copies.get(&adornment) {
            return copy;
        }
        let (predicate, bound, _, selector) = &adornment;
        let role = if self.is_pure(*predicate) { Role::Internal } else { Role::Possible };
        let answer = self.output.predicate("answer", bound.len(), role);
        let magic =
            self.output.predicate("magic", bound.iter().filter(|&&b| b).count(), Role::Possible);
        let copy = Copy { answer, magic, site };
        let rules =
            self.demand.rules.get(predicate).map(|it| it.select(*selector)).unwrap_or_default();
        self.demand.copied_rules += rules.len();
        self.demand.copies.insert(adornment.clone(), copy);
        self.demand.unwritten.push_back((adornment, copy, rules));
        copy
    }

    /// Writes the rules of all copies.
    pub(super) fn copy_called_rules(&mut self) {
        while let Some((adornment, copy, rules)) = self.demand.unwritten.pop_front() {
            for rule in rules {
                if self.output.interrupt.is_raised() {
                    return;
                }
                let copied = self.copy_rule(&rule, &adornment, copy);
                self.output.note(copied);
            }
        }
    }

    fn copy_rule(
        &mut self,
        rule: &Analysed,
        (predicate, bound, family, _): &Adornment,
        copy: Copy,
    ) -> Translated<()> {
        let head = defined_head(&rule.statement.kind, self.vocabulary).expect("a defined rule");
        let arguments: Vec<Term> = self.declaration(head).regular(head).cloned().collect();
        let possible = !self.is_pure(*predicate);
        let mut context = Context { family: Some(*family), possible, ..self.context(rule) };
        let magic = syntax::atom(copy.magic, select(&arguments, bound), head.span);
        let conjunction = self.demanded_body(rule, Some(magic), &mut context)?;
        let mut variables = arguments.iter().flat_map(|argument| Variables::of_term(argument).list);
        if let Some((variable, span)) =
            variables.find(|(name, _)| !conjunction.prefix.bound.contains(name))
        {
            let terms = &*self.output.terms;
            let (name, callee) =
                (syntax::variable_text(variable, terms), syntax::predicate_text(*predicate, terms));
            let body = visit::body(&rule.statement.kind).into_iter().flatten();
            if body
                .flat_map(syntax::assigned)
                .any(|term| syntax::mentions(term, |it| it == variable))
            {
                let message = format!(
                    "`{callee}` cannot recurse through the aggregate that gives `{name}` its value"
                );
                return Err(Diagnostic::error(span, message).with_help(
                    "recurse outside the aggregate, as over a list, or make the predicate regular",
                ));
            }
            let message =
                format!("a call of `{callee}` leaves the variable `{name}` of this rule unbound");
            return Err(Diagnostic::error(span, message)
                .with_related(copy.site, "the call")
                .with_help(format!(
                    "bind more arguments before the call, or bind `{name}` by a positive regular \
                     literal in this rule"
                )));
        }
        let head = syntax::atom(copy.answer, arguments, head.span);
        self.output.statements.push(syntax::rule(head, conjunction.regular, rule.span()));
        Ok(())
    }

    /// The body of a defined rule after an atom that gives the arguments of its head.
    fn demanded_body(
        &mut self,
        rule: &Analysed,
        mut magic: Option<Atom>,
        context: &mut Context,
    ) -> Translated<Conjunction> {
        let mut body = visit::body(&rule.statement.kind).cloned().unwrap_or_default();
        let mut start = Prefix::default();
        for argument in magic.iter_mut().flat_map(|magic| &mut magic.arguments) {
            let mut matched = Names::default();
            syntax::matched(argument, self.output.terms, &mut |name, _| _ = matched.insert(name));
            if !syntax::is_bound(argument, &matched) {
                let variable = self.output.fresh_variable(argument.span);
                let term = std::mem::replace(argument, variable.clone());
                body.push(BodyLiteral::Literal(syntax::equal(variable, term)));
            }
            start.bound.extend(Variables::of_term(argument).names());
        }
        let magic = magic.map(syntax::positive);
        start.literals.extend(magic.clone());
        let mut conjunction = self.body(body, &rule.scope, start, context)?;
        conjunction.regular.extend(magic);
        Ok(conjunction)
    }

    /// The atom that says that an impure predicate is called with some regular arguments, if it has any.
    fn asked(&mut self, atom: &Atom) -> Option<Atom> {
        let arguments: Vec<Term> = self.declaration(atom).regular(atom).cloned().collect();
        if arguments.is_empty() {
            return None;
        }
        let asked = self.demand.asked.entry((atom.name, atom.signature().arity));
        let asked = asked
            .or_insert_with(|| self.output.predicate("asked", arguments.len(), Role::Possible));
        Some(syntax::atom(*asked, arguments, atom.span))
    }

    /// Demands the clauses of an impure call after a prefix.
    pub(super) fn ask(&mut self, literal: &Literal, prefix: &Prefix, context: &Context) {
        if let Some(asked) = syntax::as_atom(literal).and_then(|atom| self.asked(atom)) {
            self.output.statements.push(syntax::rule(
                asked,
                prefix.literals.clone(),
                context.origin,
            ));
        }
    }

    /// Translates a rule of an impure predicate.
    pub(super) fn clause(&mut self, rule: &Analysed) -> Translated<()> {
        let head = defined_head(&rule.statement.kind, self.vocabulary).expect("a defined rule");
        let (declaration, mut context) = (self.declaration(head), self.context(rule));
        let asked = self.asked(head);
        let conjunction = self.demanded_body(rule, asked, &mut context)?;
        let mut lowering = self.lowering(&rule.scope, &context);
        declaration.regular(head).for_each(|argument| _ = lowering.push_slot(argument));
        lowering.parameters(&declaration.constraint(head).collect::<Vec<_>>())?;
        lowering.constraints(&conjunction.constraints)?;
        let (slots, query) = lowering.finish();
        let predicate = self.derive("clause", slots, conjunction.regular, rule.span());
        self.templates.clauses.push(Clause { predicate, head: head.signature(), query });
        Ok(())
    }
}

fn select(arguments: &[Term], bound: &[bool]) -> Vec<Term> {
    arguments.iter().zip(bound).filter(|(_, bound)| **bound).map(|(term, _)| term.clone()).collect()
}
