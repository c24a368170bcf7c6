//! `#const`. Definitions are evaluated in the order of their dependencies, and then replace the
//! constants in every term. Predicate names stay.

use acsolver_ir::{Diagnostic, Failure, Graph, Interrupt, Name, Span, Terms};
use acsolver_parser::ast::{
    Atom, ConditionalLiteral, ConstKind, Facts, Head, Literal, LiteralKind, Program, Sign,
    Statement, StatementKind, Term, TermKind, UnaryOperator, visit,
};
use acsolver_parser::stack::with_stack;
use rustc_hash::FxHashMap;

use crate::evaluation::evaluate_exactly;
use crate::parameters::LARGEST_UNEVALUATED;

struct Definition {
    name: Name,
    term: Term,
    kind: ConstKind,
    span: Span,
}

type Values = FxHashMap<Name, Term>;

/// Removes the `#const` statements and applies them.
pub(crate) fn substitute_constants(
    program: &mut Program,
    terms: &mut Terms,
    interrupt: &Interrupt,
) -> Result<(), Failure> {
    let definitions = take_definitions(program, terms)?;
    if definitions.is_empty() {
        return Ok(());
    }
    // Before evaluation interns anything, only facts and long lists can have interned a constant.
    let in_facts = definitions.iter().any(|it| terms.find_function(it.name, false, &[]).is_some())
        || definitions.iter().any(|it| terms.find_function(it.name, true, &[]).is_some());
    let values = resolve(definitions, terms)?;
    let images = if in_facts { images(&values, terms)? } else { Images::default() };
    if in_facts {
        substitute_in_facts(program, &images, terms, interrupt)?;
    }
    for statement in &mut program.statements {
        interrupt.check()?;
        visit::terms_mut(&mut statement.kind, &mut |term| substitute(term, &values, &images));
    }
    Ok(())
}

fn take_definitions(program: &mut Program, terms: &Terms) -> Result<Vec<Definition>, Failure> {
    let is_definition = |it: &mut Statement| matches!(it.kind, StatementKind::Const(..));
    let mut definitions = Vec::<Definition>::new();
    let mut places = FxHashMap::default();
    let mut errors = Vec::new();
    for Statement { kind, span } in program.statements.extract_if(.., is_definition) {
        let StatementKind::Const(name, term, kind) = kind else { continue };
        let definition = Definition { name, term, kind, span };
        let place = *places.entry(name).or_insert(definitions.len());
        match definitions.get_mut(place) {
            None => definitions.push(definition),
            Some(earlier) if kind == ConstKind::Override => *earlier = definition,
            Some(earlier) if earlier.kind == kind => errors.push(
                Diagnostic::error(
                    span,
                    format!("constant `{}` is defined twice", terms.text(name)),
                )
                .with_related(earlier.span, "first defined here")
                .with_help("keep one definition; `-c NAME=TERM` overrides a `#const`"),
            ),
            Some(_) => {}
        }
    }
    definitions.retain(|definition| constant(&definition.term) != Some(definition.name));
    if errors.is_empty() { Ok(definitions) } else { Err(Failure::Invalid(errors)) }
}

fn resolve(definitions: Vec<Definition>, terms: &mut Terms) -> Result<Values, Diagnostic> {
    let places: FxHashMap<_, _> = definitions.iter().map(|it| it.name).zip(0..).collect();
    let mut uses = Vec::new();
    for (definition, user) in definitions.iter().zip(0..) {
        let names = constants_in(&definition.term, terms);
        uses.extend(names.iter().filter_map(|name| Some((user, *places.get(name)?))));
    }
    let components = Graph::new(definitions.len(), uses.iter().copied()).components();
    let component = |node: u32| components[node as usize];
    if let Some(&(user, used)) = uses.iter().find(|&&(a, b)| component(a) == component(b)) {
        return Err(cyclic(&definitions[user as usize], &definitions[used as usize], terms));
    }
    let mut ordered: Vec<_> = components.into_iter().zip(definitions).collect();
    ordered.sort_by_key(|&(component, _)| component);
    let mut values = Values::default();
    for (_, Definition { name, mut term, span, .. }) in ordered {
        let is_compound = |kind: &TermKind| matches!(kind, &TermKind::Ground(value) if terms.as_function(value).is_some());
        let has_list = visit::any_subterm(&term, &is_compound);
        let images = if has_list { images(&values, terms)? } else { Images::default() };
        substitute(&mut term, &values, &images);
        match evaluate_exactly(&term, &|_| None, terms)? {
            Some((value, true)) => term.kind = TermKind::Decimal(value),
            Some((value, false)) => term.kind = TermKind::Ground(value),
            None => check_size(&term, terms.text(name), span)?,
        }
        values.insert(name, term);
    }
    Ok(values)
}

fn cyclic(user: &Definition, used: &Definition, terms: &Terms) -> Diagnostic {
    let message = format!("the definition of constant `{}` is cyclic", terms.text(user.name));
    let error = Diagnostic::error(user.span, message);
    if user.name == used.name {
        return error;
    }
    error.with_related(used.span, format!("it uses `{}`, which leads back", terms.text(used.name)))
}

fn check_size(term: &Term, name: &str, span: Span) -> Result<(), Diagnostic> {
    let mut size = 0;
    visit::subterms(term, &mut |_| size += 1);
    if size > LARGEST_UNEVALUATED {
        return Err(Diagnostic::error(span, format!("constant `{name}` has no single value")));
    }
    Ok(())
}

fn constant(term: &Term) -> Option<Name> {
    let TermKind::Function(name, arguments) = &term.kind else { return None };
    arguments.is_empty().then_some(*name)
}

fn constants_in(term: &Term, terms: &Terms) -> Vec<Name> {
    let (mut names, mut pending) = (Vec::new(), Vec::new());
    visit::subterms(term, &mut |term| {
        if let TermKind::Ground(value) = term.kind {
            pending.push(value);
        }
        names.extend(constant(term));
    });
    while let Some(value) = pending.pop() {
        match terms.as_function(value) {
            Some((symbol, [])) => names.push(symbol.name),
            Some((_, arguments)) => pending.extend(arguments),
            None => {}
        }
    }
    names
}

fn substitute(term: &mut Term, values: &Values, images: &Images) {
    if let Some(value) = constant(term).and_then(|name| values.get(&name)) {
        term.kind = value.kind.clone();
    } else if let TermKind::Ground(value) = &mut term.kind {
        *value = image(images, *value).unwrap_or(*value);
    } else {
        term.children_mut().iter_mut().for_each(|child| substitute(child, values, images));
    }
}

/// What becomes of a ground term that mentions a constant: a value, or `None` if it has no
/// single one.
type Images = FxHashMap<acsolver_ir::Term, Option<acsolver_ir::Term>>;

fn substitute_in_facts(
    program: &mut Program,
    images: &Images,
    terms: &Terms,
    interrupt: &Interrupt,
) -> Result<(), Failure> {
    let mut facts = Facts::default();
    let mut row = Vec::new();
    for (predicate, arguments, span) in program.facts.iter() {
        interrupt.check()?;
        row.clear();
        row.extend(arguments.iter().map_while(|&term| image(images, term)));
        if row.len() == arguments.len() {
            facts.push(predicate.name, predicate.negative, &row, span);
            continue;
        }
        // A ground term does not tell its height, and this is rare.
        let unfolded = arguments.iter().map(|&term| syntax(term, span, images, terms));
        let arguments = with_stack(usize::MAX, || unfolded.collect());
        let (name, negative) = (predicate.name, predicate.negative);
        let atom = Atom { name, negative, arguments, alternatives: Vec::new(), span };
        let literal = Literal { sign: Sign::Positive, kind: LiteralKind::Atom(atom), span };
        let head = Head::Disjunction(vec![ConditionalLiteral { literal, condition: Vec::new() }]);
        program.statements.push(Statement { kind: StatementKind::Rule(head, Vec::new()), span });
    }
    program.facts = facts;
    Ok(())
}

fn image(images: &Images, term: acsolver_ir::Term) -> Option<acsolver_ir::Term> {
    images.get(&term).copied().unwrap_or(Some(term))
}

/// One pass suffices, because arguments are interned before their functions.
fn images(values: &Values, terms: &mut Terms) -> Result<Images, Diagnostic> {
    let mut images = Images::default();
    for term in terms.interned() {
        let Some((symbol, arguments)) = terms.as_function(term) else { continue };
        if arguments.is_empty() && values.contains_key(&symbol.name) {
            let mut replaced = negated(Vec::new(), symbol.name, symbol.negative, Span::NONE);
            substitute(&mut replaced, values, &Images::default());
            let value = evaluate_exactly(&replaced, &|_| None, terms)?;
            images.insert(term, value.map(|(value, _)| value));
        } else if arguments.iter().any(|argument| images.contains_key(argument)) {
            let row: Option<Vec<_>> = arguments.iter().map(|&it| image(&images, it)).collect();
            images.insert(term, row.map(|row| terms.function(symbol.name, symbol.negative, &row)));
        }
    }
    Ok(images)
}

/// A ground term as syntax, unfolded as far as the constants that have no single value.
fn syntax(term: acsolver_ir::Term, span: Span, images: &Images, terms: &Terms) -> Term {
    match (image(images, term), terms.as_function(term)) {
        (None, Some((symbol, arguments))) => {
            let arguments = arguments.iter().map(|&it| syntax(it, span, images, terms)).collect();
            negated(arguments, symbol.name, symbol.negative, span)
        }
        (value, _) => Term { kind: TermKind::Ground(value.unwrap_or(term)), span },
    }
}

fn negated(arguments: Vec<Term>, name: Name, negative: bool, span: Span) -> Term {
    let function = Term { kind: TermKind::Function(name, arguments), span };
    if negative {
        return Term { kind: TermKind::Unary(UnaryOperator::Minus, Box::new(function)), span };
    }
    function
}
