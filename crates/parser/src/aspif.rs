//! aspif, the format of ground programs that gringo writes and clasp reads.

mod read;
mod words;
mod write;

pub use read::read;
pub use write::write;

use acsolver_ir::ground::Modifier;

/// The heuristic modifiers by their code.
const MODIFIERS: [Modifier; 6] = [
    Modifier::Level,
    Modifier::Sign,
    Modifier::Factor,
    Modifier::Init,
    Modifier::True,
    Modifier::False,
];

/// Whether a text starts with the header of aspif: `asp` and a version of three numbers.
pub fn is_aspif(text: &str) -> bool {
    let is_number = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
    text.strip_prefix("asp ").is_some_and(|version| {
        version.split_ascii_whitespace().take(3).filter(|word| is_number(word)).count() == 3
    })
}
