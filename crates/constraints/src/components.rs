//! The connected components of variables, and the cheapest complete solver for each.

use std::ops::BitOr;

use acsolver_ir::linear::Variable;

/// What occurs in a component. Components only grow, and so do their traits.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Traits(u8);

impl Traits {
    pub(crate) const NONE: Self = Self(0);
    /// A variable with too many values for splitting alone.
    pub(crate) const LARGE: Self = Self(1);
    /// A sum over machine integers.
    pub(crate) const SUM: Self = Self(2);
    /// A constraint that no propagation takes.
    pub(crate) const GENERAL: Self = Self(4);

    fn has(self, traits: Self) -> bool {
        self.0 & traits.0 == traits.0
    }

    fn method(self) -> Method {
        if self.has(Self::GENERAL) || self.has(Self::SUM | Self::LARGE) {
            Method::Simplex
        } else if self.has(Self::SUM) {
            Method::Bounds
        } else {
            Method::Difference
        }
    }
}

impl BitOr for Traits {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// The solver that has the last word on a component. Propagation prunes in every component.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Difference,
    /// Bound propagation and splitting.
    Bounds,
    /// The simplex, with branching for integers.
    Simplex,
}

#[derive(Default)]
struct Component {
    /// Empty once it has joined another.
    members: Vec<Variable>,
    traits: Traits,
}

#[derive(Default)]
pub(crate) struct Components {
    component_of: Vec<u32>,
    components: Vec<Component>,
    /// The number of components with each method.
    counts: [usize; 3],
    /// Whether variables have come under the simplex since this was last cleared.
    pub(crate) simplex_grew: bool,
}

impl Components {
    pub(crate) fn add_variable(&mut self, variable: Variable, traits: Traits) {
        self.component_of.push(self.components.len() as u32);
        self.components.push(Component { members: vec![variable], traits });
        self.counts[traits.method() as usize] += 1;
    }

    /// The index of a variable's component, which is below the number of variables.
    #[inline]
    pub(crate) fn component_of(&self, variable: Variable) -> usize {
        self.component_of[variable.index()] as usize
    }

    pub(crate) fn members(&self, component: usize) -> &[Variable] {
        &self.components[component].members
    }

    #[inline]
    pub(crate) fn method(&self, variable: Variable) -> Method {
        self.components[self.component_of(variable)].traits.method()
    }

    #[inline]
    pub(crate) fn count(&self, method: Method) -> usize {
        self.counts[method as usize]
    }

    /// The indices of the components with a method.
    pub(crate) fn with_method(&self, method: Method) -> impl Iterator<Item = usize> {
        let sets = self
            .components
            .iter()
            .enumerate()
            .filter(|(_, component)| !component.members.is_empty());
        sets.filter(move |(_, component)| component.traits.method() == method)
            .map(|(index, _)| index)
    }

    pub(crate) fn add_traits(&mut self, component: usize, traits: Traits) {
        let own = &mut self.components[component].traits;
        let before = own.method();
        *own = *own | traits;
        self.counts[before as usize] -= 1;
        self.counts[own.method() as usize] += 1;
        self.simplex_grew |= before != Method::Simplex && own.method() == Method::Simplex;
    }

    pub(crate) fn join(&mut self, a: Variable, b: Variable) {
        let mut pair = [self.component_of(a), self.component_of(b)];
        if pair[0] == pair[1] {
            return;
        }
        pair.sort_by_key(|&component| self.components[component].members.len());
        let [small, large] = pair;
        let Component { members, traits } = std::mem::take(&mut self.components[small]);
        self.counts[traits.method() as usize] -= 1;
        for member in &members {
            self.component_of[member.index()] = large as u32;
        }
        self.components[large].members.extend(members);
        self.add_traits(large, traits);
        self.simplex_grew |=
            traits.method() != Method::Simplex && self.method(a) == Method::Simplex;
    }
}
