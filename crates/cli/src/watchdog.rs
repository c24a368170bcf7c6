//! The thread that enforces limits and signals, flushes answers, and shows progress.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use indicatif::HumanBytes;
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::logging::Phases;
use crate::parameters::{
    GRACE, MEMORY_LEEWAY, PROGRESS_DELAY, SMALL_PROCESS, TICK, TICKS_PER_PROGRESS,
};
use crate::session::Session;
use crate::stop::{Stop, spawn};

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
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    crate::allocator::on_exhaustion({
        let session = session.clone();
        move || {
            session.stop(Stop::Exhausted);
            session.abandon(GRACE / 2)
        }
    });
    let memory_limit = session.common.memory_limit;
    spawn(move || Watchdog { session, signalled, memory_limit, phases }.run());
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
        let ceiling =
            self.memory_limit.map_or(u64::MAX, |it| it.saturating_add(it / 8 + MEMORY_LEEWAY));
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
