//! The numbers that tune the command. None of them changes an answer.
//!
//! Each has its unit, and the range in which it makes sense. The sizes in `allocator` are not here,
//! as they follow from the pages of the system.

use std::time::Duration;

/// How often the watchdog looks at the limits and flushes answers. 1 to 100 ms.
pub(crate) const TICK: Duration = Duration::from_millis(10);

/// How long the work may take to notice an interrupt before the process ends without it.
/// 100 to 650 ms, since half as much again goes to closing the output, and a second is promised.
pub(crate) const GRACE: Duration = Duration::from_millis(600);

/// How long a run goes without a progress line. 0 to 5 s.
pub(crate) const PROGRESS_DELAY: Duration = Duration::from_secs(1);

/// Ticks between two updates of the progress line. 1 to 100.
pub(crate) const TICKS_PER_PROGRESS: u64 = 10;

/// Bytes of resident memory below which the system is not asked how much it has. Up to 64 MiB.
pub(crate) const SMALL_PROCESS: u64 = 16 << 20;

/// Bytes that interrupted work may still take beyond the memory limit and an eighth. Up to 256 MiB.
pub(crate) const MEMORY_LEEWAY: u64 = 32 << 20;

/// Bytes of standard output that are gathered before a write. 4 KiB to 1 MiB.
pub(crate) const OUTPUT_BUFFER: usize = 64 << 10;

/// Bytes at the start of an existing file that are read to tell its kind. 1 KiB to 1 MiB.
pub(crate) const FILE_HEAD: u64 = 64 << 10;
