//! Runs a test in a process of its own: for one that needs variables, disturbs the device, or may crash or hang.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{env, io, thread};

use crate::library::{BUILT, build_folder};

const IS_CHILD: &str = "TACHYLITE_TEST_CHILD";
/// A process that prints nothing for this long is taken to hang.
const PATIENCE: Duration = Duration::from_secs(300);
const LINES_SHOWN: usize = 120;

/// Starts the calling test again with these variables, and runs `body` there. It fails on a crash, a hang, a
/// validation message or a panic inside the library.
pub fn in_own_process(variables: &[(&str, &str)], body: impl FnOnce()) {
    if env::var_os(IS_CHILD).is_some() {
        return body();
    }
    let (output, writer) = io::pipe().unwrap();
    let mut child = Command::new(env::current_exe().unwrap())
        .args([thread::current().name().unwrap(), "--exact", "--nocapture"])
        .envs(variables.iter().copied())
        .env(IS_CHILD, "1")
        .env(BUILT, build_folder())
        .stdin(Stdio::null())
        .stdout(writer.try_clone().unwrap())
        .stderr(writer)
        .spawn()
        .unwrap();
    let (sender, lines) = mpsc::channel();
    let text = |line: Vec<u8>| String::from_utf8_lossy(&line).into_owned();
    thread::spawn(move || BufReader::new(output).split(b'\n').flatten().try_for_each(|line| sender.send(text(line))));

    let (mut last_lines, mut complaint) = (VecDeque::new(), None);
    loop {
        match lines.recv_timeout(PATIENCE) {
            Ok(line) => {
                if ["Validation error", "internal fault"].iter().any(|words| line.contains(words)) {
                    complaint.get_or_insert_with(|| line.clone());
                }
                last_lines.drain(..last_lines.len().saturating_sub(LINES_SHOWN));
                last_lines.push_back(line + "\n");
            }
            Err(RecvTimeoutError::Disconnected) => break,
            Err(RecvTimeoutError::Timeout) => {
                complaint = Some("it hangs".to_owned());
                child.kill().unwrap();
                break;
            }
        }
    }
    let (status, last_lines) = (child.wait().unwrap(), String::from_iter(last_lines));
    let has_passed = status.success() && last_lines.contains(" 1 passed;");
    assert!(has_passed && complaint.is_none(), "{status}: {}\n{last_lines}", complaint.unwrap_or_default());
}
