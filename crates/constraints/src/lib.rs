//! Exact solvers for difference logic and linear integer and rational arithmetic, with explanations.
