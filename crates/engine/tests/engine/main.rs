//! The engine against the definition of stable models, on seeded random programs and on families
//! whose answers are known. `PROPTEST_CASES` and `ENGINE_SEED` make a run longer or different.

mod families;
mod generate;
mod models;
mod optimization;
mod parallel;
mod reference;
mod scale;
mod services;
mod theory;
