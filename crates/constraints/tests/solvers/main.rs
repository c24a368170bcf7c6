//! The solvers against brute force and Fourier-Motzkin elimination, alone and within the engine.

mod conjunctions;
mod generate;
mod hard;
mod oracle;
mod refiner;
mod resources;
mod scheduler;
mod search;
mod steps;
