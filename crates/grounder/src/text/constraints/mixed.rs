//! The mixed predicates: one for each name and arity among the labels of the value variables.

use std::io::{self, Write};

use acsolver_ir::ground::Literal;
use acsolver_ir::hybrid::{Expression, Pattern};
use acsolver_ir::linear::Variable;
use acsolver_ir::{Name, Signature, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Constraints, call};

impl<'a> Constraints<'a> {
    /// The variables of each mixed predicate.
    fn mixed(&self) -> Vec<(Signature, Vec<usize>)> {
        let (mut groups, mut group_of) = (Vec::<(_, Vec<_>)>::new(), FxHashMap::default());
        for (index, variable) in self.program.variables.iter().enumerate().filter(|(_, v)| v.mixed)
        {
            let Some((function, _)) = self.symbols.terms.as_function(variable.label) else {
                continue;
            };
            let group = *group_of.entry(function).or_insert_with(|| {
                groups.push((function, Vec::new()));
                groups.len() - 1
            });
            groups[group].1.push(index);
        }
        groups
    }

    pub(super) fn label(&self, variable: usize) -> (Name, &'a [Term]) {
        let label = self.symbols.terms.as_function(self.program.variables[variable].label);
        label.map_or((Name::TUPLE, &[]), |(function, arguments)| (function.name, arguments))
    }

    pub(in crate::text) fn write_mixed(&mut self, output: &mut dyn Write) -> io::Result<()> {
        let mut sorts = FxHashMap::<Vec<Term>, usize>::default();
        for (function, variables) in self.mixed() {
            let mut arguments = Vec::new();
            for position in 0..function.arity as usize {
                let mut seen = FxHashSet::default();
                let column = variables.iter().map(|&variable| self.label(variable).1[position]);
                let members: Vec<Term> = column.filter(|&member| seen.insert(member)).collect();
                let next = sorts.len() + 1;
                let sort = *sorts.entry(members.clone()).or_insert(next);
                if sort == next {
                    let members: Vec<_> =
                        members.iter().map(|&term| self.symbols.term(term)).collect();
                    writeln!(output, "__sort{sort} = {{{}}}.", members.join(", "))?;
                }
                arguments.push(format!("__sort{sort}"));
            }
            arguments.push(self.sort(&self.program.variables[variables[0]].domain));
            writeln!(
                output,
                "#mixed {}.",
                call(self.symbols.terms.text(function.name), &arguments)
            )?;
        }
        Ok(())
    }

    /// Shows the mixed predicates whose atoms are all shown as they are written. Returns the other
    /// terms with values.
    pub(in crate::text) fn write_shown_mixed(
        &self,
        output: &mut dyn Write,
    ) -> io::Result<Vec<&'a (Pattern, Literal)>> {
        let shown: FxHashSet<_> = self.program.shown_values.iter().collect();
        let mut covered = FxHashSet::default();
        for (function, variables) in self.mixed() {
            let atom = |&variable: &usize| {
                let value = Pattern::Value(Expression::Variable(Variable::from_index(variable)));
                let arguments = self.label(variable).1.iter().map(|&term| Pattern::Ground(term));
                (
                    Pattern::Function(function.name, false, arguments.chain([value]).collect()),
                    Literal::TRUE,
                )
            };
            if variables.iter().all(|variable| shown.contains(&atom(variable))) {
                covered.extend(variables.iter().map(atom));
                writeln!(
                    output,
                    "#show {}/{}.",
                    self.symbols.terms.text(function.name),
                    function.arity + 1
                )?;
            }
        }
        Ok(self.program.shown_values.iter().filter(|entry| !covered.contains(entry)).collect())
    }
}
