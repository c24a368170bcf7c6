//! The pest grammars. They make one parser, so that the dialects share rules and their lowering.

use pest::iterators::Pairs;

#[derive(pest_derive::Parser)]
#[grammar = "grammar/common.pest"]
#[grammar = "grammar/native.pest"]
#[grammar = "grammar/lparse.pest"]
#[grammar = "grammar/sparc.pest"]
pub(crate) struct Grammar;

pub(crate) type Node<'t> = pest::iterators::Pair<'t, Rule>;

/// The children of a node, which are taken from the left.
pub(crate) struct Children<'t>(std::iter::Peekable<Pairs<'t, Rule>>);

impl<'t> Children<'t> {
    pub(crate) fn new(nodes: Pairs<'t, Rule>) -> Self {
        Self(nodes.peekable())
    }

    pub(crate) fn of(node: Node<'t>) -> Self {
        Self::new(node.into_inner())
    }

    pub(crate) fn peek(&mut self) -> Option<&Node<'t>> {
        self.0.peek()
    }

    /// The next child, if it is of this rule or of a variant of it.
    pub(crate) fn optional(&mut self, rule: Rule) -> Option<Node<'t>> {
        self.0.next_if(|node| match node.as_rule() {
            Rule::inner_term => rule == Rule::term,
            Rule::lp_not => rule == Rule::not,
            other => other == rule,
        })
    }

    /// The next child, which the grammar guarantees.
    pub(crate) fn required(&mut self) -> Node<'t> {
        self.0.next().expect("the grammar requires this child")
    }

    /// The run of children of this rule that comes next.
    pub(crate) fn run(&mut self, rule: Rule) -> impl Iterator<Item = Node<'t>> {
        std::iter::from_fn(move || self.optional(rule))
    }
}

impl<'t> Iterator for Children<'t> {
    type Item = Node<'t>;

    fn next(&mut self) -> Option<Node<'t>> {
        self.0.next()
    }
}
