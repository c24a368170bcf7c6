//! Where the stages' `tracing` spans go: to standard error, and into the progress line.

use std::sync::{Arc, Mutex, PoisonError};

use tracing::span::Id;
use tracing::{Level, Subscriber};
use tracing_subscriber::filter::{LevelFilter, Targets};
use tracing_subscriber::fmt::format::FmtSpan;
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};
use tracing_subscriber::registry::LookupSpan;
use tracing_subscriber::util::SubscriberInitExt;

use crate::console::Console;

/// The names of the spans that are open, outermost first.
#[derive(Clone, Default)]
pub(crate) struct Phases(Arc<Mutex<Vec<(Id, &'static str)>>>);

impl Phases {
    /// The work in hand, such as `ground`.
    pub(crate) fn current(&self) -> &'static str {
        self.0
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .last()
            .map_or("read", |&(_, name)| name)
    }
}

impl<S: Subscriber + for<'a> LookupSpan<'a>> Layer<S> for Phases {
    fn on_enter(&self, id: &Id, context: Context<'_, S>) {
        let entered = context.metadata(id).map(|span| (id.clone(), span.name()));
        self.0.lock().unwrap_or_else(PoisonError::into_inner).extend(entered);
    }

    fn on_exit(&self, id: &Id, _: Context<'_, S>) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).retain(|(open, _)| open != id);
    }
}

/// Installs a subscriber if anyone will read it. Returns the phases if a progress line is wanted.
pub(crate) fn start(verbose: u8, console: &Console) -> Option<Phases> {
    let from_flags = || {
        let level =
            [Level::INFO, Level::DEBUG, Level::TRACE][usize::from(verbose.checked_sub(1)?.min(2))];
        Some(Targets::new().with_default(level))
    };
    let from_environment = std::env::var("RUST_LOG").ok().filter(|filter| !filter.is_empty());
    if let Some(targets) =
        from_environment.and_then(|filter| filter.parse().ok()).or_else(from_flags)
    {
        let log = tracing_subscriber::fmt::layer()
            .with_writer(std::io::stderr)
            .log_internal_errors(false)
            .with_ansi(console.colour)
            .with_timer(tracing_subscriber::fmt::time::uptime())
            .with_span_events(FmtSpan::CLOSE);
        tracing_subscriber::registry().with(log.with_filter(targets)).init();
        return None;
    }
    console.interactive.then(|| {
        let phases = Phases::default();
        tracing_subscriber::registry().with(phases.clone().with_filter(LevelFilter::INFO)).init();
        phases
    })
}
