//! The `acsolver` command. It is the only crate that prints, reads signals or exits.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod allocator;
mod arguments;
mod clingo;
mod commands;
mod console;
mod destination;
mod exit;
mod exports;
mod lists;
mod logging;
mod parameters;
mod report;
mod session;
mod start;
mod stop;
mod table;
mod values;
mod watchdog;

use std::sync::Arc;

use arguments::{Arguments, Command};
use session::Session;

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[global_allocator]
static ALLOCATOR: allocator::Allocator = allocator::Allocator;

fn main() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    allocator::prepare();
    let arguments = Arguments::read();
    let session = Arc::new(Session::new(arguments.common()));
    let phases = logging::start(session.common.verbose, &session.console);
    watchdog::start(session.clone(), phases);
    if !arguments.ignored.is_empty() {
        let ignored = lists::joined(&arguments.ignored, "`, `");
        session.note(format_args!("ignoring `{ignored}`, which only other solvers are tuned by"));
    }
    let outcome = match &arguments.command {
        None => commands::solve(&session, &arguments.solve),
        Some(Command::Query(query)) => commands::query(&session, query),
        Some(Command::Consequences(consequences)) => commands::consequences(&session, consequences),
        Some(Command::Explain(explain)) => commands::explain(&session, explain),
        Some(Command::Equiv(equiv)) => commands::equiv(&session, equiv),
        Some(Command::Ground(ground)) => commands::ground(&session, ground),
        Some(Command::Check(check)) => commands::check(&session, check),
        Some(Command::Completions { shell }) => commands::completions(&session, *shell),
    };
    session.finish(outcome)
}
