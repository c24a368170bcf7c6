//! Prints programs in the native dialect. Plain programs come out as clingo reads them, too.

use std::fmt::{self, Display, Formatter};

use super::{
    Aggregate, Atom, CONS, Connective, CostStyle, Effect, Element, Extent, Formula, Function,
    Global, Head, Kind, Literal, Operator, Program, Relation, Sign, Sort, Statement, Term,
};

pub(super) fn joined<T: Display>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

pub(super) fn list<T: Display>(parts: &[T]) -> String {
    format!("[{}]", joined(parts, "|"))
}

/// Conditions run on over commas, so a semicolon has to end them.
fn body(literals: &[Literal]) -> String {
    let conditional = literals.iter().any(|it| matches!(it, Literal::Conditional(..)));
    joined(literals, if conditional { "; " } else { ", " })
}

/// The literals after a separator, or nothing if there are none.
fn after(separator: &str, literals: &[Literal]) -> String {
    if literals.is_empty() { String::new() } else { format!("{separator}{}", body(literals)) }
}

impl Term {
    fn operand(&self) -> String {
        let text = self.to_string();
        if matches!(self, Self::Binary(..)) || text.starts_with('-') {
            format!("({text})")
        } else {
            text
        }
    }
}

impl Display for Term {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Constant(value) => value.fmt(f),
            Self::Variable(name) => f.write_str(name),
            Self::Function(CONS, parts) => f.write_str(&list(parts)),
            Self::Function(name, arguments) => write!(f, "{name}({})", joined(arguments, ",")),
            Self::Negation(inner) => write!(f, "-{}", inner.operand()),
            Self::Absolute(inner) => write!(f, "|{inner}|"),
            Self::Pool(terms) => write!(f, "({})", joined(terms, ";")),
            Self::Extreme(Function::Min, terms) => write!(f, "#min({})", joined(terms, ",")),
            Self::Extreme(_, terms) => write!(f, "#max({})", joined(terms, ",")),
            Self::Binary(operator, operands) => {
                let symbol = match operator {
                    Operator::Sum => " + ",
                    Operator::Difference => " - ",
                    Operator::Product => "*",
                    Operator::Quotient | Operator::Ratio => "/",
                    Operator::Remainder => "\\",
                    Operator::Interval => "..",
                };
                write!(f, "{}{symbol}{}", operands[0].operand(), operands[1].operand())
            }
        }
    }
}

impl Display for Relation {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Less => "<",
            Self::AtMost => "<=",
            Self::Greater => ">",
            Self::AtLeast => ">=",
            Self::Equal => "=",
            Self::Unequal => "!=",
        })
    }
}

impl Display for Sign {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Positive => "",
            Self::Not => "not ",
            Self::NotNot => "not not ",
        })
    }
}

impl Display for Atom {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.arguments.as_slice() {
            [] => f.write_str(self.name),
            arguments => write!(f, "{}({})", self.name, joined(arguments, ",")),
        }
    }
}

impl Display for Literal {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Atom(sign, atom) => write!(f, "{sign}{atom}"),
            Self::Compare(sign, first, links) => {
                write!(f, "{sign}{first}")?;
                links.iter().try_for_each(|(relation, term)| write!(f, " {relation} {term}"))
            }
            Self::Member(sort, term) => write!(f, "{sort}({term})"),
            Self::Conditional(literal, condition) => write!(f, "{literal} : {}", body(condition)),
            Self::Aggregate(sign, aggregate) => write!(f, "{sign}{}", aggregate.text(false)),
        }
    }
}

impl Aggregate {
    fn text(&self, head: bool) -> String {
        let element = |Element { tuple, literals }: &Element| {
            let leading = || format!("{}{}", literals[0], after(" : ", &literals[1..]));
            match self.function {
                Function::Braces => leading(),
                _ if head => format!("{} : {}", joined(tuple, ","), leading()),
                _ => format!("{}{}", joined(tuple, ","), after(" : ", literals)),
            }
        };
        let function = match self.function {
            Function::Braces => "",
            Function::Count => "#count ",
            Function::Sum => "#sum ",
            Function::SumPlus => "#sum+ ",
            Function::Min => "#min ",
            Function::Max => "#max ",
        };
        let left = self.left.iter().map(|(term, relation)| format!("{term} {relation} "));
        let right = self.right.iter().map(|(relation, term)| format!(" {relation} {term}"));
        let elements = joined(self.elements.iter().map(element), "; ");
        format!("{}{function}{{ {elements} }}{}", joined(left, ""), joined(right, ""))
    }
}

impl Formula {
    /// Leaves out the parentheses that precedence makes needless, so as to test it.
    fn operand(&self, bare: impl Fn(Connective) -> bool) -> String {
        match self {
            Self::Binary(connective, _) if !bare(*connective) => format!("({self})"),
            _ => self.to_string(),
        }
    }
}

impl Display for Formula {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Truth(truth) => write!(f, "#{truth}"),
            Self::Atom(atom) => atom.fmt(f),
            Self::Not(inner) => write!(f, "not {}", inner.operand(|_| false)),
            Self::Binary(outer, operands) => {
                let symbol = ["&", "|", "->", "<->"][*outer as usize];
                let left = operands[0].operand(|inner| inner < *outer);
                let right = operands[1]
                    .operand(|inner| inner < *outer || inner == *outer && symbol != "<->");
                write!(f, "{left} {symbol} {right}")
            }
        }
    }
}

impl Display for Statement {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (condition, premises) = (after(" : ", &self.body), after(" :- ", &self.body));
        match &self.effect {
            Effect::Derive(Head::Disjunction(atoms)) if atoms.is_empty() => {
                write!(f, ":- {}.", body(&self.body))
            }
            Effect::Derive(Head::Disjunction(atoms)) => {
                write!(f, "{}{premises}.", joined(atoms, " ; "))
            }
            Effect::Derive(Head::Aggregate(head)) => write!(f, "{}{premises}.", head.text(true)),
            Effect::Derive(Head::Global(global, elements)) => {
                let element = |it: &Element| {
                    format!("{}{}", joined(&it.tuple, ","), after(" : ", &it.literals))
                };
                let elements = joined(elements.iter().map(element), "; ");
                match global {
                    Global::Disjoint => write!(f, "#disjoint {{ {elements} }}{premises}."),
                    Global::Distinct => write!(f, "#distinct {{ {elements} }}{premises}."),
                    Global::Cumulative(capacity) => {
                        write!(f, "#cumulative {{ {elements} }} <= {capacity}{premises}.")
                    }
                }
            }
            Effect::Restore(None, head) => write!(f, "{head} +- {}.", body(&self.body)),
            Effect::Restore(Some(name), head) => {
                write!(f, "{name}: {head} :+ {}.", body(&self.body))
            }
            Effect::Cost(style, tuple) => {
                let tuple = format!("{}@{}", tuple[0], joined(&tuple[1..], ","));
                match style {
                    CostStyle::Weak => write!(f, ":~ {}. [{tuple}]", body(&self.body)),
                    CostStyle::Minimize => write!(f, "#minimize {{ {tuple}{condition} }}."),
                    CostStyle::Maximize => write!(f, "#maximize {{ {tuple}{condition} }}."),
                }
            }
            Effect::Show(term) => write!(f, "#show {term}{condition}."),
            Effect::Edge(from, to) => write!(f, "#edge ({from},{to}){condition}."),
            Effect::Heuristic(atom, value, modifier) => {
                write!(f, "#heuristic {atom}{condition}. [{value},{modifier}]")
            }
            Effect::Formula(formula) => write!(f, "#formula {formula}."),
            Effect::External(atom, value) => write!(f, "#external {atom}{condition}. [{value}]"),
        }
    }
}

impl Display for Sort {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let name = self.name;
        match &self.extent {
            Extent::Listed(values) => writeln!(f, "{name} = {{{}}}.", joined(values, ", ")),
            Extent::Integers(ranges) => {
                let ranges = ranges.iter().map(|(low, high)| format!("{low}..{high}"));
                writeln!(f, "{name} = {{{}}}.\n#csort({name}).", joined(ranges, ", "))
            }
            Extent::Reals(low, high) => {
                writeln!(f, "{name} = real({low}..{high}).\n#csort({name}).")
            }
            Extent::BuiltIn => Ok(()),
        }
    }
}

impl Program {
    /// The line of the text that has the first statement. The others follow, one to a line.
    pub(crate) fn first_line(&self) -> usize {
        let (statements, shown, projected) = Default::default();
        Self { statements, shown, projected, ..self.clone() }.to_string().lines().count() + 1
    }

    /// The body that some checks assume.
    pub(crate) fn assumption_text(&self) -> String {
        body(&self.assumption)
    }
}

impl Display for Program {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.sorts.iter().try_for_each(|sort| sort.fmt(f))?;
        for (variable, sort) in &self.typed {
            writeln!(f, "sort({variable}) = {sort}.")?;
        }
        for declaration in &self.declarations {
            let kind = match declaration.kind {
                Kind::Regular => "regular",
                Kind::Mixed => "mixed",
                Kind::Defined => "defined",
            };
            writeln!(f, "#{kind} {}({}).", declaration.name, declaration.sorts.join(", "))?;
        }
        self.statements.iter().try_for_each(|statement| writeln!(f, "{statement}"))?;
        if self.shown.as_ref().is_some_and(Vec::is_empty) {
            writeln!(f, "#show.")?;
        }
        for (name, arity) in self.shown.iter().flatten() {
            writeln!(f, "#show {name}/{arity}.")?;
        }
        self.projected.iter().try_for_each(|(name, arity)| writeln!(f, "#project {name}/{arity}."))
    }
}
