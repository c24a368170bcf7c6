//! The thread that enforces limits and signals, flushes answers, and shows progress.

use std::fmt;
use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use indicatif::HumanBytes;
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::exit::Exit;
use crate::logging::Phases;
use crate::session::Session;

const TICK: Duration = Duration::from_millis(10);
/// How long the work may take to notice an interrupt before the process ends without it.
const GRACE: Duration = Duration::from_millis(600);
const PROGRESS_DELAY: Duration = Duration::from_secs(1);
const TICKS_PER_PROGRESS: u64 = 10;
/// Below this, nothing is gained by asking the system how much memory there is.
const SMALL_PROCESS: u64 = 16 << 20;
/// What work may take beyond the memory limit and an eighth, before it notices the interrupt.
const LEEWAY: u64 = 32 << 20;

/// Why a run was stopped.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Stop {
    Signal,
    Time(Duration),
    Memory(u64),
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Signal => f.write_str("interrupted by a signal"),
            Self::Time(limit) => {
                write!(f, "the time limit of {} s was reached", limit.as_secs_f64())
            }
            Self::Memory(limit) => {
                write!(
                    f,
                    "the memory limit of {} was reached (see --memory-limit)",
                    HumanBytes(*limit)
                )
            }
        }
    }
}

struct Watchdog {
    session: Arc<Session>,
    signalled: Arc<AtomicBool>,
    memory_limit: Option<u64>,
    phases: Option<Phases>,
}

pub(crate) fn start(session: Arc<Session>, phases: Option<Phases>) {
    let signalled = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        // Without the handler, the signal still ends the process.
        let _ = signal_hook::flag::register(signal, signalled.clone());
    }
    let memory_limit = session.common.memory_limit;
    spawn(move || Watchdog { session, signalled, memory_limit, phases }.run());
}

/// Starts a thread. Limits could not be kept without it, so a refusal ends the process.
pub(crate) fn spawn(work: impl FnOnce() + Send + 'static) {
    if let Err(error) = std::thread::Builder::new().spawn(work) {
        let _ = writeln!(std::io::stderr(), "stopped: the system gives no thread: {error}");
        Exit::Stopped.now();
    }
}

impl Watchdog {
    fn run(mut self) {
        for (tick, _) in (0..).zip(crossbeam::channel::tick(TICK)) {
            let used = resident();
            if let Some(stop) = self.due_stop(used) {
                self.session.stop(stop);
                self.await_end();
            }
            self.session.flush_later();
            if tick % TICKS_PER_PROGRESS == 0 {
                self.show_progress(used);
            }
        }
    }

    fn due_stop(&mut self, used: u64) -> Option<Stop> {
        if self.memory_limit.is_none() && used > SMALL_PROCESS {
            self.memory_limit = Some(default_memory_limit());
        }
        let elapsed = self.session.start.elapsed();
        let time =
            self.session.common.time_limit.filter(|&limit| !limit.is_zero() && elapsed >= limit);
        let memory = self.memory_limit.filter(|&limit| used > limit);
        let signal = self.signalled.load(Ordering::Relaxed).then_some(Stop::Signal);
        signal.or(time.map(Stop::Time)).or(memory.map(Stop::Memory))
    }

    /// Work that cannot poll, such as a read from a pipe, holds up the end only briefly, and only
    /// while it takes little more memory.
    fn await_end(&self) -> ! {
        let deadline = Instant::now() + GRACE;
        let ceiling = self.memory_limit.map_or(u64::MAX, |it| it.saturating_add(it / 8 + LEEWAY));
        while Instant::now() < deadline && resident() <= ceiling {
            std::thread::sleep(TICK);
        }
        self.session.abandon(GRACE / 2)
    }

    fn show_progress(&self, used: u64) {
        let elapsed = self.session.start.elapsed();
        if let Some(phases) = self.phases.as_ref().filter(|_| elapsed >= PROGRESS_DELAY) {
            let (phase, seconds) = (phases.current().replace('_', " "), elapsed.as_secs());
            self.session.show_progress(format!("{phase}: {seconds} s, {}", HumanBytes(used)));
        }
    }
}

fn resident() -> u64 {
    memory_stats::memory_stats().map_or(0, |memory| memory.physical_mem as u64)
}

/// Three quarters of what the machine or the container allows.
fn default_memory_limit() -> u64 {
    let Ok(mut system) = sysinfo::System::new() else { return u64::MAX };
    system.refresh_memory();
    let container = system.cgroup_limits().map(|limits| limits.total_memory);
    let known =
        [Some(system.total_memory()), container].into_iter().flatten().filter(|&bytes| bytes > 0);
    known.min().map_or(u64::MAX, |bytes| bytes / 4 * 3)
}

#[cfg(target_os = "linux")]
#[test]
fn the_default_limit_leaves_a_quarter_of_the_memory() {
    let table = std::fs::read_to_string("/proc/meminfo").unwrap();
    let total: u64 = table.split_whitespace().nth(1).unwrap().parse().unwrap();
    assert!((SMALL_PROCESS..=total * 1024 / 4 * 3).contains(&default_memory_limit()));
}
