//! A child process that is asked for a line at a time, and that ends with all of its children.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStderr, Command, Stdio};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use crate::lab::record::{Fault, Status};
use crate::system::console::one_line;

/// How long a program that has closed its output, or been dismissed, gets to exit by itself.
const GRACE: Duration = Duration::from_millis(200);
/// The bytes of standard error that are kept.
const TAIL: usize = 200;

pub(crate) struct Process {
    child: Child,
    /// What to write, and the most bytes to read then.
    requests: Option<Sender<(Vec<u8>, usize)>>,
    lines: Receiver<Vec<u8>>,
    errors: Arc<Mutex<Vec<u8>>>,
    family: Family,
}

impl Process {
    pub(crate) fn start(command: Command) -> Result<Self, Fault> {
        Self::spawn(command).map_err(|cause| Fault::error(format!("it could not be run: {cause}")))
    }

    fn spawn(mut command: Command) -> io::Result<Self> {
        let mut family = Family::found(&mut command)?;
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        family.adopt(&child);
        let (Some(mut input), Some(output), Some(stderr)) =
            (child.stdin.take(), child.stdout.take(), child.stderr.take())
        else {
            unreachable!("all three are piped")
        };
        let ((requests, inbox), (outbox, lines)) =
            (mpsc::channel::<(Vec<u8>, usize)>(), mpsc::channel());
        let process =
            Self { child, requests: Some(requests), lines, errors: Arc::default(), family };
        // A pipe can block either way for ever, so a thread does the talking and `ask` keeps the time.
        thread::Builder::new().spawn(move || {
            let mut output = BufReader::new(output);
            inbox.into_iter().try_for_each(|(request, most)| {
                // A program that has gone shows as the end of its output.
                let _ = input.write_all(&request);
                let mut line = Vec::new();
                let _ = output.by_ref().take(most as u64).read_until(b'\n', &mut line);
                outbox.send(line)
            })
        })?;
        let errors = process.errors.clone();
        thread::Builder::new().spawn(move || keep_tail(stderr, &errors))?;
        Ok(process)
    }

    /// Writes `request`, and returns the next line of output, which may have `most` bytes.
    pub(crate) fn ask(
        &mut self,
        request: Vec<u8>,
        most: usize,
        time_limit: Duration,
    ) -> Result<String, Fault> {
        let _ = self.requests.as_ref().map(|it| it.send((request, most)));
        match self.lines.recv_timeout(time_limit) {
            Ok(line) if line.ends_with(b"\n") => Ok(String::from_utf8_lossy(&line).into()),
            Ok(line) if line.len() == most => {
                Err(Fault::error(format!("it flooded its output: a line passed {most} bytes")))
            }
            Ok(_) => Err(Fault::error(self.obituary())),
            Err(_) => Err(Fault(
                Status::TimedOut,
                format!("it gave no answer within {time_limit:.1?}; is its output flushed?"),
            )),
        }
    }

    fn obituary(&mut self) -> String {
        let end =
            self.await_exit().map_or("closed its output".into(), |it| format!("ended ({it})"));
        let since = Instant::now();
        while Arc::strong_count(&self.errors) > 1 && since.elapsed() < GRACE {
            thread::sleep(Duration::from_millis(1));
        }
        match String::from_utf8_lossy(&self.errors.lock()).lines().rfind(|it| !it.trim().is_empty())
        {
            Some(last) => format!("it {end} with no answer, and said: {}", one_line(last.trim())),
            None => format!("it {end} with no answer"),
        }
    }

    fn await_exit(&mut self) -> Option<std::process::ExitStatus> {
        let since = Instant::now();
        loop {
            match self.child.try_wait() {
                Ok(None) if since.elapsed() < GRACE => thread::sleep(Duration::from_millis(1)),
                status => return status.ok().flatten(),
            }
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // This closes its input, which asks it to exit.
        self.requests = None;
        self.await_exit();
        self.family.end(&self.child);
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn keep_tail(mut stderr: ChildStderr, tail: &Mutex<Vec<u8>>) {
    let mut buffer = [0; 1 << 13];
    while let Ok(count @ 1..) = stderr.read(&mut buffer) {
        let mut tail = tail.lock();
        tail.extend(&buffer[..count]);
        let excess = tail.len().saturating_sub(TAIL);
        tail.drain(..excess);
    }
}

/// The command that gives `line` to the system's shell.
pub(super) fn shell(line: &str) -> Command {
    let mut shell = Command::new(if cfg!(windows) { "cmd" } else { "sh" });
    // `cmd` has no escapes, and with /S takes off just the outer quotes.
    #[cfg(windows)]
    std::os::windows::process::CommandExt::raw_arg(&mut shell, format!("/S /C \"{line}\""));
    #[cfg(not(windows))]
    shell.args(["-c", line]);
    shell
}

/// A process group, led by a shell that kills it once its input closes. That happens when wfclab
/// ends in any way, so Ctrl-C or `kill -9` leaves no solver behind.
#[cfg(unix)]
struct Family(Child);

/// The leader's script, which is told the program's id. Wrappers such as `timeout` start a group of
/// their own, so it first ends each descendant, and any group that one leads.
#[cfg(unix)]
const KEEPER: &str = r#"
end() {
  kill -s STOP "$1"
  for child in $(cat /proc/"$1"/task/*/children || pgrep -P "$1"); do end "$child"; done
  kill -s KILL -- "-$1"
  kill -s KILL "$1"
}
read -r program && { read -r _; end "$program"; }
kill -s KILL 0
"#;

#[cfg(unix)]
impl Family {
    /// A new family, which `command` will join.
    fn found(command: &mut Command) -> io::Result<Self> {
        use std::os::unix::process::CommandExt;
        let mut keeper = shell(KEEPER);
        keeper.process_group(0).stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        let keeper = keeper.spawn()?;
        command.process_group(keeper.id() as i32);
        Ok(Self(keeper))
    }

    fn adopt(&mut self, program: &Child) {
        let _ = self.0.stdin.as_mut().map(|it| writeln!(it, "{}", program.id()));
    }

    fn end(&mut self, _: &Child) {
        // Waiting closes the keeper's input first.
        let _ = self.0.wait();
    }
}

#[cfg(not(unix))]
struct Family;

#[cfg(not(unix))]
impl Family {
    fn found(_: &mut Command) -> io::Result<Self> {
        Ok(Self)
    }

    fn adopt(&mut self, _: &Child) {}

    fn end(&mut self, child: &Child) {
        let _ =
            Command::new("taskkill").args(["/T", "/F", "/PID", &child.id().to_string()]).output();
    }
}
