//! The log, on standard error, at the level that `TACHYLITE_LOG` sets.

use std::io::Write;
use std::sync::Once;
use std::{env, io, panic};

use log::{LevelFilter, Log, Metadata, Record};

struct StandardError;

impl Log for StandardError {
    /// Our libraries' own chatter is of no use to a user.
    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata.target().starts_with("tachylite") || log::max_level() == LevelFilter::Trace
    }

    fn log(&self, record: &Record) {
        if self.enabled(record.metadata()) {
            // One write keeps threads' lines whole, and a closed stderr is no reason to disturb the program.
            let line = format!("tachylite: {}: {}\n", record.level().as_str().to_lowercase(), record.args());
            let _ = io::stderr().write_all(line.as_bytes());
        }
    }

    fn flush(&self) {}
}

/// Sets the log up, the first time that it is called.
pub fn start() {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
        let _ = log::set_logger(&StandardError);
        let level = env::var("TACHYLITE_LOG").ok().filter(|level| !level.is_empty());
        let parsed = level.as_deref().map_or(Ok(LevelFilter::Error), str::parse);
        log::set_max_level(*parsed.as_ref().unwrap_or(&LevelFilter::Error));
        if parsed.is_err() {
            log::error!("TACHYLITE_LOG must be off, error, warn, info, debug or trace");
        }
        // The library has its own copy of the standard library, so a Rust program's hook is not touched.
        panic::set_hook(Box::new(|panic| {
            log::error!("internal fault, please report it: {panic}");
            log::debug!("{}", std::backtrace::Backtrace::force_capture());
        }));
    });
}
