//! How a caller follows, and helps with, the search for the first minimal support.

use acsolver_ir::Failure;

/// It is called only while an [`Abduction`](crate::Abduction) is being made.
pub trait Guide<S> {
    /// The solver stands at an undominated view with this support, which is not known to be minimal.
    /// The guide may search with the solver, but must leave it its models.
    fn candidate(&self, solver: &mut S, support: &[usize]) -> Result<(), Failure>;

    /// Leaves the solver only its models with the fewest selectors, and returns that number unless
    /// there is no model. It is called once the core-guided search has proved slow.
    fn minimise(&self, solver: &mut S) -> Result<Option<usize>, Failure>;
}
