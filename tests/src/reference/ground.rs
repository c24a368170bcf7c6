//! The ground instantiation of a program, as formulas, for given values of the mixed atoms.
//!
//! Defined atoms are ordinary atoms. Their rules are instantiated for the atoms that occur, which
//! is all that matters, since no defined atom depends negatively on itself.

use std::collections::{BTreeMap, HashMap};

use super::formula::Formula;
use super::instances::Context;
use super::stable::Rule;
use super::supports::Applied;
use super::terms::{Bindings, Variables, destructure, product, tuples, values};
use super::{TooLarge, global, sorts};
use crate::model::{
    self, Aggregate, Atom, Connective, CostStyle, Effect, Element, Function, Head, Literal,
    Relation, SWITCH, Sign, Statement, Term, Value, is_constraint_variable,
};

const MOST_ATOMS: usize = 2000;

/// Things that count where their formulas hold.
pub(super) type Conditional<T> = Vec<(T, Formula)>;

#[derive(Default)]
pub(super) struct Ground {
    pub(super) atoms: Vec<Value>,
    pub(super) rules: Vec<Rule>,
    pub(super) applied: Conditional<Applied>,
    /// The tuples start with the weight and the priority.
    pub(super) costs: Conditional<Vec<Value>>,
    pub(super) shown: Conditional<Value>,
    pub(super) edges: Conditional<(Value, Value)>,
    pub(super) assumed: Option<Formula>,
}

pub(super) fn ground(context: Context) -> Result<Ground, TooLarge> {
    let program = context.program;
    let mut grounder = Grounder { context, ground: Ground::default(), ids: HashMap::new() };
    let (defined, other): (Vec<_>, Vec<_>) = (program.statements.iter().enumerate())
        .partition(|(_, it)| sole_head(it).is_some_and(|head| program.is_defined(head.name)));
    for (index, statement) in other {
        grounder.statement(index, statement);
    }
    grounder.boolean_mixed();
    let assumed = grounder.instances(Variables::default(), &program.assumption, &Vec::new());
    grounder.ground.assumed = Some(Formula::any(assumed.into_iter().map(|(_, body)| body)));
    let mut next = 0;
    while let Some(atom) = grounder.ground.atoms.get(next).cloned() {
        defined.iter().for_each(|(_, statement)| grounder.define(&atom, statement));
        grounder.consistency(&atom);
        next += 1;
        if next > MOST_ATOMS {
            return Err(TooLarge);
        }
    }
    Ok(grounder.ground)
}

fn sole_head(statement: &Statement) -> Option<&Atom> {
    let Effect::Derive(Head::Disjunction(literals)) = &statement.effect else { return None };
    let [Literal::Atom(_, atom)] = literals.as_slice() else { return None };
    Some(atom)
}

struct Grounder<'a> {
    context: Context<'a>,
    ground: Ground,
    ids: HashMap<Value, usize>,
}

impl Grounder<'_> {
    fn statement(&mut self, index: usize, statement: &Statement) {
        let mut variables = Variables::default();
        variables.effect(&statement.effect);
        let mut restoring = BTreeMap::<_, Vec<_>>::new();
        for (bindings, body) in self.instances(variables, &statement.body, &Vec::new()) {
            let each = |term| values(term, &bindings).into_iter();
            match &statement.effect {
                Effect::Derive(head) => {
                    let head = self.head(head, &bindings);
                    self.add(body, head);
                }
                Effect::Restore(name, head) => {
                    let mut regular = bindings.clone();
                    regular.retain(|(name, _)| !is_constraint_variable(name));
                    regular.sort();
                    let applied = Applied {
                        statement: index,
                        bindings: regular.into_iter().map(|(_, value)| value).collect(),
                        name: name.as_ref().and_then(|name| each(name).next()),
                    };
                    let head = self.atoms(head, &bindings).remove(0);
                    restoring.entry(applied).or_default().push((body, head));
                }
                Effect::Cost(style, terms) => {
                    for mut tuple in tuples(terms, &bindings) {
                        let Some(weight) = tuple[0].number() else { continue };
                        if *style == CostStyle::Maximize {
                            tuple[0] = Value::Number(-weight);
                        }
                        self.ground.costs.push((tuple, body.clone()));
                    }
                }
                Effect::Show(term) => {
                    self.ground.shown.extend(each(term).map(|it| (it, body.clone())));
                }
                Effect::Edge(from, to) => {
                    self.ground.edges.extend(each(from).zip(each(to)).map(|it| (it, body.clone())));
                }
                Effect::Formula(formula) => {
                    let head = self.formula(formula);
                    self.add(body, head);
                }
                Effect::External(atom, value @ ("true" | "free")) => {
                    for atom in self.atoms(atom, &bindings) {
                        self.add(body.clone(), if *value == "free" { atom.chosen() } else { atom });
                    }
                }
                Effect::External(..) | Effect::Heuristic(..) => {}
            }
        }
        restoring.into_iter().for_each(|(applied, cases)| self.restoring(applied, cases));
    }

    /// A view may hold the rule or not. If it does, the rule is a standard one whose body holds.
    fn restoring(&mut self, applied: Applied, cases: Vec<(Formula, Formula)>) {
        let serial = self.ground.applied.len() as i64;
        let held = self.intern(Value::function("#applied", vec![serial.into()]));
        self.add(Formula::Truth(true), held.clone().chosen());
        let applicable = Formula::any(cases.iter().map(|(body, _)| body.clone()));
        self.add(Formula::all([held.clone(), applicable.negated()]), Formula::Truth(false));
        for (body, head) in cases {
            self.add(Formula::all([held.clone(), body]), head);
        }
        self.ground.applied.push((applied, held));
    }

    /// Adds the instances of a defined rule that derive the atom.
    fn define(&mut self, atom: &Value, statement: &Statement) {
        let Some(head) = sole_head(statement).filter(|it| it.name == atom.parts().0) else {
            return;
        };
        let pattern = Term::Function(head.name, head.arguments.clone());
        let (mut bindings, mut variables) = (Vec::new(), Variables::default());
        destructure(&pattern, atom, &mut bindings);
        variables.terms(&head.arguments);
        for bindings in self.context.instances(variables, &statement.body, &bindings) {
            if values(&pattern, &bindings).contains(atom) {
                let body = self.conjunction(&statement.body, &bindings);
                let head = self.intern(atom.clone());
                self.add(body, head);
            }
        }
    }

    /// Of a mixed atom without values and its strong negation, either is given as a fact.
    fn boolean_mixed(&mut self) {
        let program = self.context.program;
        let Some(declaration) = program.declaration(&model::atom(SWITCH[0], [])) else { return };
        let sorts = declaration.sorts.iter().filter_map(|sort| sorts::members(program, sort));
        for row in product(sorts) {
            let atoms = SWITCH.map(|name| self.intern(Value::function(name, row.clone())));
            self.add(Formula::Truth(true), Formula::all(atoms.clone().map(Formula::chosen)));
            self.add(Formula::any(atoms).negated(), Formula::Truth(false));
        }
    }

    fn consistency(&mut self, atom: &Value) {
        let (name, arguments) = atom.parts();
        if let Some(name) = name.strip_prefix('-').filter(|_| !self.context.program.paraconsistent)
        {
            let both = [atom.clone(), Value::function(name, arguments.to_vec())];
            let both = Formula::all(both.map(|atom| self.intern(atom)));
            self.add(both, Formula::Truth(false));
        }
    }

    fn add(&mut self, body: Formula, head: Formula) {
        if !body.is_false() {
            self.ground.rules.push(Rule { body, head });
        }
    }

    fn intern(&mut self, atom: Value) -> Formula {
        if self.context.program.has_values(atom.parts().0) {
            return Formula::Truth(self.context.mixed.contains(&atom));
        }
        Formula::Atom(*self.ids.entry(atom).or_insert_with_key(|atom| {
            self.ground.atoms.push(atom.clone());
            self.ground.atoms.len() - 1
        }))
    }

    /// One formula for each value of the arguments.
    fn atoms(&mut self, atom: &Atom, bindings: &Bindings) -> Vec<Formula> {
        let program = self.context.program;
        let anonymous = |term: &Term| matches!(term, Term::Variable("_"));
        let argument = |term: &Term| {
            if anonymous(term) { program.universe.clone() } else { values(term, bindings) }
        };
        let rows = product(atom.arguments.iter().map(argument)).into_iter();
        let atoms = rows.map(|row| self.intern(Value::function(atom.name, row)));
        if atom.arguments.iter().any(anonymous) {
            vec![Formula::any(atoms)]
        } else {
            atoms.collect()
        }
    }

    fn instances(
        &mut self,
        variables: Variables,
        literals: &[Literal],
        bindings: &Bindings,
    ) -> Conditional<Bindings> {
        let all = self.context.instances(variables, literals, bindings).into_iter();
        let bodies = all.map(|bindings| (self.conjunction(literals, &bindings), bindings));
        bodies.filter(|(body, _)| !body.is_false()).map(|(body, it)| (it, body)).collect()
    }

    fn conjunction(&mut self, literals: &[Literal], bindings: &Bindings) -> Formula {
        Formula::all(literals.iter().map(|literal| self.literal(literal, bindings)))
    }

    /// A literal with several values stands for one rule each, and so for their disjunction.
    fn literal(&mut self, literal: &Literal, bindings: &Bindings) -> Formula {
        match literal {
            Literal::Atom(sign, atom) => {
                Formula::any(self.atoms(atom, bindings).into_iter().map(|it| it.signed(*sign)))
            }
            // As in clingo, a negated chain is one rule for each link, defined or not on its own.
            Literal::Compare(Sign::Not, first, links) if links.len() > 1 => {
                let lefts = std::iter::once(first).chain(links.iter().map(|(_, term)| term));
                Formula::any(lefts.zip(links).map(|(left, link)| {
                    let link = Literal::Compare(Sign::Not, left.clone(), vec![link.clone()]);
                    self.literal(&link, bindings)
                }))
            }
            Literal::Compare(sign, first, links) => {
                let terms = std::iter::once(first).chain(links.iter().map(|(_, term)| term));
                let holds = |row: &Vec<Value>| {
                    links.iter().zip(row.windows(2)).all(|(link, it)| link.0.holds(&it[0], &it[1]))
                };
                let rows = product(terms.map(|term| values(term, bindings)));
                Formula::Truth(rows.iter().any(|row| holds(row) != (*sign == Sign::Not)))
            }
            Literal::Member(sort, term) => {
                let inside = |value: &Value| sorts::contains(self.context.program, sort, value);
                Formula::Truth(values(term, bindings).iter().any(inside))
            }
            Literal::Conditional(literal, condition) => {
                let cases = self.conditional(literal, condition, bindings).into_iter();
                Formula::all(cases.map(|(literal, condition)| condition.implies(literal)))
            }
            Literal::Aggregate(sign, aggregate) => {
                self.aggregate(aggregate, bindings).signed(*sign)
            }
        }
    }

    fn conditional(
        &mut self,
        literal: &Literal,
        condition: &[Literal],
        bindings: &Bindings,
    ) -> Conditional<Formula> {
        let mut variables = Variables::default();
        variables.literals(std::slice::from_ref(literal));
        let instances = self.instances(variables, condition, bindings).into_iter();
        instances.map(|(it, condition)| (self.literal(literal, &it), condition)).collect()
    }

    /// The instances of the elements: each tuple with its condition.
    fn elements(
        &mut self,
        function: Function,
        written: &[Element],
        bindings: &Bindings,
    ) -> Conditional<Vec<Value>> {
        let mut elements = Vec::new();
        for Element { tuple, literals } in written {
            let tuple = match (function, literals.first()) {
                (Function::Braces, Some(Literal::Atom(sign, atom))) => {
                    let atom = Term::Function(atom.name, atom.arguments.clone());
                    &vec![model::number(*sign as i64), atom]
                }
                _ => tuple,
            };
            let mut variables = Variables::default();
            variables.terms(tuple);
            for (bindings, condition) in self.instances(variables, literals, bindings) {
                elements
                    .extend(tuples(tuple, &bindings).into_iter().map(|it| (it, condition.clone())));
            }
        }
        elements
    }

    fn aggregate(&mut self, aggregate: &Aggregate, bindings: &Bindings) -> Formula {
        let elements = self.elements(aggregate.function, &aggregate.elements, bindings);
        let left = aggregate.left.iter().map(|(term, relation)| (relation.converse(), term));
        let right = aggregate.right.iter().map(|(relation, term)| (*relation, term));
        let guard = |(relation, term): (Relation, _)| (relation, values(term, bindings).remove(0));
        Formula::Aggregate(aggregate.function, elements, left.chain(right).map(guard).collect())
    }

    fn head(&mut self, head: &Head, bindings: &Bindings) -> Formula {
        match head {
            Head::Disjunction(literals) => {
                Formula::any(literals.iter().map(|literal| self.disjunct(literal, bindings)))
            }
            Head::Aggregate(aggregate) => {
                let mut parts = self.choices(aggregate, bindings);
                if aggregate.left.is_some() || aggregate.right.is_some() {
                    parts.push(self.aggregate(aggregate, bindings).signed(Sign::NotNot));
                }
                Formula::all(parts)
            }
            Head::Global(global, elements) => {
                let elements = self.elements(Function::Sum, elements, bindings);
                global::violated(global, &elements, bindings).negated()
            }
        }
    }

    /// The atoms of a head aggregate are free where their conditions hold. As in clingo, an
    /// element of a sum whose weight is no number does not exist.
    fn choices(&mut self, aggregate: &Aggregate, bindings: &Bindings) -> Vec<Formula> {
        let is_sum = matches!(aggregate.function, Function::Sum | Function::SumPlus);
        let mut choices = Vec::new();
        for Element { tuple, literals } in &aggregate.elements {
            let mut variables = Variables::default();
            variables.literals(&literals[..1]);
            for (bindings, condition) in self.instances(variables, &literals[1..], bindings) {
                if !is_sum || values(&tuple[0], &bindings).iter().any(|it| it.number().is_some()) {
                    choices.push(condition.implies(self.literal(&literals[0], &bindings).chosen()));
                }
            }
        }
        choices
    }

    fn disjunct(&mut self, literal: &Literal, bindings: &Bindings) -> Formula {
        match literal {
            Literal::Atom(sign, atom) => {
                Formula::all(self.atoms(atom, bindings).into_iter().map(|it| it.signed(*sign)))
            }
            Literal::Conditional(literal, condition) => {
                let cases = self.conditional(literal, condition, bindings).into_iter();
                Formula::any(cases.map(|(literal, condition)| {
                    Formula::all([
                        condition.clone().signed(Sign::NotNot),
                        condition.implies(literal),
                    ])
                }))
            }
            _ => self.literal(literal, bindings),
        }
    }

    fn formula(&mut self, formula: &model::Formula) -> Formula {
        match formula {
            model::Formula::Truth(truth) => Formula::Truth(*truth),
            model::Formula::Atom(atom) => self.atoms(atom, &Vec::new()).remove(0),
            model::Formula::Not(inner) => self.formula(inner).negated(),
            model::Formula::Binary(connective, operands) => {
                let (left, right) = (self.formula(&operands[0]), self.formula(&operands[1]));
                match connective {
                    Connective::And => Formula::all([left, right]),
                    Connective::Or => Formula::any([left, right]),
                    Connective::Implies => left.implies(right),
                    Connective::Equivalent => {
                        Formula::all([left.clone().implies(right.clone()), right.implies(left)])
                    }
                }
            }
        }
    }
}
