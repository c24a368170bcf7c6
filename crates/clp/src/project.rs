//! Exact elimination of existential quantifiers, without a normal form.
//!
//! Variables go one at a time, each from the conjuncts that mention it: by an equation if there
//! is one, by Fourier-Motzkin from plain bounds, and else by substituting finitely many test
//! points. A variable that stands in a recursive call or in a product stays quantified.

mod bounds;
mod integer;
mod product;
mod rational;
mod satisfy;
mod trim;

use acsolver_ir::Interrupted;
use acsolver_ir::linear::{Linear, Relation, Variable};
use rustc_hash::FxHashMap;

use crate::formula::{Atom, Dag, Facts, Flags, Formula, Node, Outcome, Step, Symbol, deeper};

/// Steps for a projection that can also be left undone, apart from those that its size earns.
const EFFORT: u64 = 20_000;
/// Distributing over a larger disjunction could undo its sharing.
const MOST_DISTRIBUTED: u32 = 100_000;

impl Dag {
    /// Quantifies over locals with non-empty domains, and eliminates them where that is cheap.
    pub(crate) fn exists(
        &mut self,
        variables: &[Variable],
        body: Formula,
    ) -> Result<Formula, Interrupted> {
        if !variables.iter().any(|&x| self.mentions(body, x)) {
            return Ok(body);
        }
        let budget = EFFORT + 20 * u64::from(self.facts(body).size.min(MOST_DISTRIBUTED));
        if let Some(result) = self.attempt(budget, |dag| dag.project(variables, body))? {
            return Ok(result);
        }
        let mut body = body;
        for &x in variables {
            if let Some(term) = self.solution(x, &self.conjuncts(body)) {
                body = self.assign(body, x, term);
            }
        }
        Ok(self.bind(variables, body))
    }

    /// Quantifies over locals with non-empty domains, and eliminates all that can be.
    pub(crate) fn project(&mut self, variables: &[Variable], body: Formula) -> Outcome<Formula> {
        deeper(|| {
            let (mut variables, mut body) = (variables.to_vec(), body);
            let mut stuck = Vec::new();
            loop {
                self.spend(1)?;
                variables.retain(|&x| self.mentions(body, x));
                if variables.is_empty() {
                    return Ok(body);
                }
                if self.is_disjunction(body) && self.facts(body).size <= MOST_DISTRIBUTED {
                    return self
                        .any(self.disjuncts(body), |dag, case| dag.project(&variables, case));
                }
                let conjuncts = self.pull_up(&mut variables, body);
                let open = variables.iter().copied().filter(|x| !stuck.contains(x));
                let Some(x) = self.cheapest(open, &conjuncts) else {
                    return Ok(self.bind_narrowly(&variables, conjuncts));
                };
                let (inner, mut outer): (Vec<_>, _) =
                    conjuncts.iter().partition(|&&f| self.mentions(f, x));
                match self.cases(x, &inner)? {
                    Some(cases) => {
                        let result = self.any(cases, |dag, case| Outcome::Ok(dag.trimmed(case)))?;
                        let form = self.only_form(result).filter(|_| self.facts(result).size > 2);
                        outer.push(form.map_or(result, |form| self.as_union(result, form)));
                        stuck.clear();
                    }
                    None => {
                        outer.extend(inner);
                        stuck.push(x);
                    }
                }
                body = self.and(outer);
            }
        })
    }

    /// Eliminates the quantifiers within a formula as far as that can be done.
    pub(crate) fn project_all(&mut self, formula: Formula) -> Outcome<Formula> {
        self.rewrite(formula, &|facts: &Facts| facts.has(Flags::EXISTS), &mut |dag, leaf| {
            let Node::Exists(variables, body) = dag.node(leaf).clone() else {
                return Ok(Step::Enter);
            };
            let body = dag.project_all(body)?;
            Ok(Step::Done(dag.project(&variables, body)?.negated_if(leaf.is_negated())))
        })
    }

    /// The flat disjunction of the results for all items. It stops at one that is true.
    pub(crate) fn any<T, E>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut case: impl FnMut(&mut Self, T) -> Result<Formula, E>,
    ) -> Result<Formula, E> {
        let mut cases = Vec::new();
        for item in items {
            match case(self, item)? {
                Formula::TRUE => return Ok(Formula::TRUE),
                result => cases.extend(self.disjuncts(result)),
            }
        }
        Ok(self.or(cases))
    }

    /// The conjuncts, with the quantifiers among them that share a variable merged into this one.
    fn pull_up(&mut self, variables: &mut Vec<Variable>, body: Formula) -> Vec<Formula> {
        let (mut conjuncts, mut pending) = (Vec::new(), self.conjuncts(body));
        pending.reverse();
        while let Some(next) = pending.pop() {
            match self.node(next).clone() {
                Node::Exists(inner, body)
                    if !next.is_negated() && variables.iter().any(|&x| self.mentions(next, x)) =>
                {
                    let (fresh, body) = self.renamed(&inner, body);
                    variables.extend(fresh);
                    pending.extend(self.conjuncts(body));
                }
                _ => conjuncts.push(next),
            }
        }
        conjuncts
    }

    fn bind_narrowly(&mut self, variables: &[Variable], conjuncts: Vec<Formula>) -> Formula {
        let bound = |f: &Formula| variables.iter().any(|&x| self.mentions(*f, x));
        let (inner, mut outer): (Vec<_>, Vec<_>) = conjuncts.into_iter().partition(bound);
        let inner = self.and(inner);
        outer.push(self.bind(variables, inner));
        self.and(outer)
    }

    /// The variable whose elimination promises the smallest result.
    pub(crate) fn cheapest(
        &mut self,
        variables: impl Iterator<Item = Variable>,
        conjuncts: &[Formula],
    ) -> Option<Variable> {
        let mut variables = variables.peekable();
        let first = variables.next()?;
        if variables.peek().is_none() {
            return Some(first);
        }
        std::iter::once(first).chain(variables).min_by_key(|&x| {
            let inner: Vec<_> =
                conjuncts.iter().copied().filter(|&f| self.mentions(f, x)).collect();
            let size: u64 = inner.iter().map(|&f| u64::from(self.facts(f).size)).sum();
            let rank = match self.solution(x, &inner) {
                Some(term) => u8::from(self.is_integer(x) && !self.is_whole(&term)),
                None if self.stride(x, &inner).is_some() => 3,
                None if inner.iter().any(|&f| self.is_rounded(x, f)) => 4,
                None => 2 + u8::from(self.is_integer(x)),
            };
            (rank, size)
        })
    }

    /// Whether a formula is a comparison in which a variable stands within another symbol.
    fn is_rounded(&self, x: Variable, formula: Formula) -> bool {
        matches!(self.node(formula), Node::Atom(atom) if self.nested(x, self.form(atom.form)).next().is_some())
    }

    /// The other symbols of a term that depend on a variable.
    fn nested<'a>(&'a self, x: Variable, term: &'a Linear) -> impl Iterator<Item = Variable> + 'a {
        term.terms()
            .iter()
            .map(|t| t.0)
            .filter(move |&y| y != x && self.symbol_facts(y).mentions(x))
    }

    /// Formulas without `x` whose disjunction says that some `x` satisfies the conjuncts, which
    /// all mention it. `None` if it cannot be eliminated.
    pub(crate) fn cases(
        &mut self,
        x: Variable,
        conjuncts: &[Formula],
    ) -> Outcome<Option<Vec<Formula>>> {
        self.spend(conjuncts.len())?;
        let whole = self.and(conjuncts.iter().copied());
        if !self.mentions(whole, x) {
            return Ok(Some(vec![whole]));
        }
        let conjuncts = self.conjuncts(whole);
        if let Some(term) = self.solution(x, &conjuncts) {
            return Ok(Some(vec![self.assign(whole, x, term)]));
        }
        let blocked =
            self.leaves(whole, &|facts: &Facts| facts.mentions(x)).any(|leaf| self.blocks(x, leaf));
        if let Some(disjunction) = self.worth_distributing(x, &conjuncts, blocked) {
            let rest = self.and(conjuncts.iter().copied().filter(|&f| f != disjunction));
            let cases = self.disjuncts(disjunction).into_iter().map(|case| {
                let case = self.and([case, rest]);
                self.project(&[x], case)
            });
            return cases.collect::<Outcome<_>>().map(Some);
        }
        if blocked {
            return self.cases_by_value(x, whole);
        }
        let exposed = self.expose(x, whole)?;
        if exposed != whole {
            return Ok(Some(vec![self.project(&[x], exposed)?]));
        }
        match self.is_integer(x) {
            true => self.integer_cases(x, whole).map(Some),
            false => self.rational_cases(x, whole).map(Some),
        }
    }

    /// Whether a leaf that mentions a variable keeps it from being eliminated.
    fn blocks(&self, x: Variable, leaf: Formula) -> bool {
        let Node::Atom(atom) = self.node(leaf) else {
            return self.has(leaf, Flags::RECURSIVE | Flags::NONLINEAR);
        };
        let enter = |facts: &Facts| facts.has(Flags::NONLINEAR) && facts.mentions(x);
        let nonlinear = |symbol: &Symbol| matches!(symbol, Symbol::Nonlinear(..));
        self.has(leaf, Flags::NONLINEAR)
            && self.find_symbol(self.form(atom.form), &enter, &nonlinear).is_some()
    }

    /// A disjunction that is the only one, or that gives the variable a value in each case.
    fn worth_distributing(
        &self,
        x: Variable,
        conjuncts: &[Formula],
        blocked: bool,
    ) -> Option<Formula> {
        let all: Vec<_> = conjuncts.iter().copied().filter(|&f| self.is_disjunction(f)).collect();
        let mut small = all.iter().copied().filter(|&f| self.facts(f).size <= MOST_DISTRIBUTED);
        if all.len() == 1 && (!blocked || conjuncts.len() == 1) {
            return small.next();
        }
        let mut memo = FxHashMap::default();
        small.filter(|&f| self.determines(x, f, &mut memo)).max_by_key(|&f| self.facts(f).size)
    }

    fn determines(
        &self,
        x: Variable,
        formula: Formula,
        memo: &mut FxHashMap<Formula, bool>,
    ) -> bool {
        let Node::And(children) = self.node(formula) else {
            return self.solution(x, &[formula]).is_some();
        };
        if !self.mentions(formula, x) {
            return false;
        }
        if let Some(&known) = memo.get(&formula) {
            return known;
        }
        let result = deeper(|| match formula.is_negated() {
            true => children.iter().all(|&child| self.determines(x, !child, memo)),
            false => children.iter().any(|&child| self.determines(x, child, memo)),
        });
        memo.insert(formula, result);
        result
    }

    /// The value that one of the conjuncts gives a variable, a whole one for preference.
    pub(crate) fn solution(&self, x: Variable, conjuncts: &[Formula]) -> Option<Linear> {
        let solutions = conjuncts
            .iter()
            .filter(|&&f| self.mentions(f, x))
            .filter_map(|&f| self.isolated(x, &self.as_equation(f)?).map(|(_, term)| term));
        solutions.min_by_key(|term| (!self.is_whole(term), term.terms().len()))
    }

    /// The atom of an equation, or of a bound that leaves its form one value.
    fn as_equation(&self, formula: Formula) -> Option<Atom> {
        self.as_atom(formula).filter(|atom| {
            let range = self.form_range(atom.form);
            match atom.relation {
                Relation::LessEqual => range.low.as_ref() == Some(&atom.bound),
                Relation::GreaterEqual => range.high.as_ref() == Some(&atom.bound),
                relation => relation == Relation::Equal,
            }
        })
    }

    /// Unfolds calls, quantifiers and case distinctions until `x` stands in atoms only, and in
    /// no other symbols than roundings.
    fn expose(&mut self, x: Variable, formula: Formula) -> Outcome<Formula> {
        let relevant = |facts: &Facts| facts.mentions(x);
        self.rewrite(formula, &relevant, &mut |dag, leaf| {
            let replacement = match dag.node(leaf).clone() {
                Node::Exists(variables, body) => dag.project(&variables, body)?,
                Node::Atom(atom) => {
                    let term = dag.difference(&atom);
                    let enter = |facts: &Facts| facts.size > 0 && facts.mentions(x);
                    match dag.find_symbol(&term, &enter, &Symbol::is_piecewise) {
                        Some(symbol) => dag.split(&term, atom.relation, symbol),
                        None => return Ok(Step::Done(leaf)),
                    }
                }
                _ => dag.unfold(leaf.positive()),
            };
            Ok(Step::Again(replacement.negated_if(leaf.is_negated())))
        })
    }
}
