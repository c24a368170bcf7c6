//! Interned ground terms. Nothing here recurses on the depth of a term.

mod order;
mod print;
mod table;

use rustc_hash::FxHashMap;

use self::table::Table;
use crate::Number;

/// An interned identifier, or the contents of a string.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name(u32);

impl Name {
    /// The empty name, which tuples have.
    pub const TUPLE: Self = Self(0);
    /// The name of the constant `[]`.
    pub const NIL: Self = Self(1);
    /// The name of the list cell `[H|T]`, a function of two arguments.
    pub const CONS: Self = Self(2);
}

/// A predicate or function symbol, such as `-holds/2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Signature {
    /// The name.
    pub name: Name,
    /// The number of arguments.
    pub arity: u32,
    /// Whether it is strongly negated.
    pub negative: bool,
}

/// A ground term of a [`Terms`]. Equal terms have equal ids.
///
/// `Ord` compares the ids; [`Terms::compare`] is the order of the language.
// Odd ids hold an integer of 31 bits, and even ones twice the index of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(u32);

impl Term {
    /// `#inf`, the least term.
    pub const INFIMUM: Self = Self(0);
    /// `#sup`, the greatest term.
    pub const SUPREMUM: Self = Self(2);

    #[inline]
    fn inline(value: i64) -> Option<Self> {
        (-(1 << 30)..1 << 30).contains(&value).then_some(Self((value as u32) << 1 | 1))
    }
}

/// What a [`Term`] is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TermView<'a> {
    /// `#inf`.
    Infimum,
    /// An integer or a rational.
    Number(Number),
    /// A string, without quotes or escapes.
    String(Name),
    /// A constant, a function, a tuple or a list cell, with its arguments.
    Function(Signature, &'a [Term]),
    /// `#sup`.
    Supremum,
}

#[derive(Clone, Copy, Debug)]
enum Node {
    Infimum,
    Supremum,
    Number(u32),
    String(Name),
    Function { name: Name, negative: bool, start: u32, arity: u32 },
}

/// Where a name's text lies.
#[derive(Clone, Copy, Debug)]
struct Spelling {
    start: usize,
    len: u32,
    /// The constant of this name, which so needs no second lookup; `#inf` while there is none.
    constant: Term,
}

/// The store of names and ground terms. It only grows.
#[derive(Clone, Debug)]
pub struct Terms {
    text: String,
    names: Vec<Spelling>,
    name_ids: Table,
    nodes: Vec<Node>,
    arguments: Vec<Term>,
    functions: Table,
    numbers: Vec<Number>,
    number_ids: FxHashMap<Number, Term>,
    string_ids: FxHashMap<Name, Term>,
}

impl Default for Terms {
    fn default() -> Self {
        let mut terms = Self {
            text: String::new(),
            names: Vec::new(),
            name_ids: Table::default(),
            nodes: vec![Node::Infimum, Node::Supremum],
            arguments: Vec::new(),
            functions: Table::default(),
            numbers: Vec::new(),
            number_ids: FxHashMap::default(),
            string_ids: FxHashMap::default(),
        };
        for reserved in ["", "[]", "[|]"] {
            terms.name(reserved);
        }
        terms
    }
}

impl Terms {
    /// Interns a name.
    pub fn name(&mut self, text: &str) -> Name {
        let hash = table::hash(text);
        Name(self.name_ids.find(hash, |id| self.text(Name(id)) == text).unwrap_or_else(|place| {
            let len = u32::try_from(text.len()).expect("a name shorter than 4 GiB");
            let id = self.names.len() as u32;
            self.names.push(Spelling { start: self.text.len(), len, constant: Term::INFIMUM });
            self.text.push_str(text);
            self.name_ids.insert(place, hash, id);
            id
        }))
    }

    /// A name, if it has been interned.
    pub fn find_name(&self, text: &str) -> Option<Name> {
        self.name_ids.find(table::hash(text), |id| self.text(Name(id)) == text).ok().map(Name)
    }

    /// The text of a name.
    #[inline]
    pub fn text(&self, name: Name) -> &str {
        let Spelling { start, len, .. } = self.names[name.0 as usize];
        &self.text[start..start + len as usize]
    }

    /// Interns an integer.
    #[inline]
    pub fn integer(&mut self, value: i64) -> Term {
        Term::inline(value).unwrap_or_else(|| self.number(&value.into()))
    }

    /// Interns a number.
    pub fn number(&mut self, value: &Number) -> Term {
        self.find_number(value).unwrap_or_else(|| {
            let term = self.push(Node::Number(self.numbers.len() as u32));
            self.numbers.push(value.clone());
            self.number_ids.insert(value.clone(), term);
            term
        })
    }

    /// A number, if it has an id already.
    pub fn find_number(&self, value: &Number) -> Option<Term> {
        value.to_i64().and_then(Term::inline).or_else(|| self.number_ids.get(value).copied())
    }

    /// Interns a string.
    pub fn string(&mut self, contents: &str) -> Term {
        self.find_string(contents).unwrap_or_else(|| {
            let name = self.name(contents);
            let term = self.push(Node::String(name));
            self.string_ids.insert(name, term);
            term
        })
    }

    /// A string, if it has been interned.
    pub fn find_string(&self, contents: &str) -> Option<Term> {
        self.string_ids.get(&self.find_name(contents)?).copied()
    }

    /// Interns a constant, a function or a tuple.
    pub fn function(&mut self, name: Name, negative: bool, arguments: &[Term]) -> Term {
        let vacancy = match self.locate(name, negative, arguments) {
            Ok(term) => return term,
            Err(vacancy) => vacancy,
        };
        let start = u32::try_from(self.arguments.len()).expect("fewer than 2^32 arguments");
        self.arguments.extend(arguments.iter().copied());
        let term =
            self.push(Node::Function { name, negative, start, arity: arguments.len() as u32 });
        match vacancy {
            Some((place, hash)) => self.functions.insert(place, hash, term.0),
            None => self.names[name.0 as usize].constant = term,
        }
        term
    }

    /// A constant, a function or a tuple, if it has been interned.
    #[inline]
    pub fn find_function(&self, name: Name, negative: bool, arguments: &[Term]) -> Option<Term> {
        self.locate(name, negative, arguments).ok()
    }

    /// A function, or else its place and hash in the table, which a plain constant does not have.
    #[inline]
    fn locate(
        &self,
        name: Name,
        negative: bool,
        arguments: &[Term],
    ) -> Result<Term, Option<(usize, u32)>> {
        if arguments.is_empty() && !negative {
            let constant = self.names[name.0 as usize].constant;
            return if constant == Term::INFIMUM { Err(None) } else { Ok(constant) };
        }
        let hash = table::hash((name.0 << 1 | u32::from(negative), arguments));
        let wanted = Some((Signature { name, arity: arguments.len() as u32, negative }, arguments));
        let found = self.functions.find(hash, |id| self.as_function(Term(id)) == wanted);
        found.map(Term).map_err(|place| Some((place, hash)))
    }

    /// What a term is.
    pub fn view(&self, term: Term) -> TermView<'_> {
        if term.0 & 1 == 1 {
            return TermView::Number((term.0 as i32 >> 1).into());
        }
        match self.nodes[term.0 as usize >> 1] {
            Node::Infimum => TermView::Infimum,
            Node::Supremum => TermView::Supremum,
            Node::Number(index) => TermView::Number(self.numbers[index as usize].clone()),
            Node::String(name) => TermView::String(name),
            Node::Function { name, negative, start, arity } => TermView::Function(
                Signature { name, arity, negative },
                &self.arguments[start as usize..][..arity as usize],
            ),
        }
    }

    /// The value of a term that is an integer of 64 bits.
    #[inline]
    pub fn as_integer(&self, term: Term) -> Option<i64> {
        if term.0 & 1 == 1 {
            return Some(i64::from(term.0 as i32 >> 1));
        }
        self.as_number(term)?.to_i64()
    }

    /// The value of a term that is a number.
    pub fn as_number(&self, term: Term) -> Option<Number> {
        match self.view(term) {
            TermView::Number(number) => Some(number),
            _ => None,
        }
    }

    /// The symbol and arguments of a term that is a constant, a function or a tuple.
    #[inline]
    pub fn as_function(&self, term: Term) -> Option<(Signature, &[Term])> {
        if term.0 & 1 == 1 {
            return None;
        }
        let Node::Function { name, negative, start, arity } = self.nodes[term.0 as usize >> 1]
        else {
            return None;
        };
        Some((
            Signature { name, arity, negative },
            &self.arguments[start as usize..][..arity as usize],
        ))
    }

    /// The terms interned so far, each after its arguments. Small integers need no interning.
    #[doc(hidden)]
    pub fn interned(&self) -> impl Iterator<Item = Term> + use<> {
        (0..self.nodes.len() as u32).map(|index| Term(index * 2))
    }

    /// Whether a number that is not whole has been interned.
    #[doc(hidden)]
    pub fn has_fractions(&self) -> bool {
        self.numbers.iter().any(|number| !number.is_integer())
    }

    /// The share of the room for terms, or for their arguments, that is used.
    #[doc(hidden)]
    pub fn fullness(&self) -> f64 {
        (2 * self.nodes.len()).max(self.arguments.len()) as f64 / f64::from(u32::MAX)
    }

    fn push(&mut self, node: Node) -> Term {
        let id = u32::try_from(self.nodes.len() * 2).expect("fewer than 2^31 terms");
        self.nodes.push(node);
        Term(id)
    }
}
