//! What `view`'s server refuses. The page itself is driven by `viewer/tests`.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};

use crate::scratch::{BINARY, Scratch, holds};

struct Viewer {
    process: Child,
    address: String,
}

impl Viewer {
    fn start(scratch: &Scratch) -> Self {
        let mut command = scratch.command(BINARY);
        command.args(["view", "--port", "0"]).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut viewer = Self { process: command.spawn().unwrap(), address: String::new() };
        let url = first_line(viewer.process.stdout.take().unwrap());
        viewer.address = url.trim_start_matches("http://").trim_end_matches('/').to_owned();
        viewer
    }

    /// The status of the answer to a request with these headers.
    fn status(&self, path: &str, headers: &[&str]) -> u16 {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        write!(stream, "GET {path} HTTP/1.1\r\n{}\r\n\r\n", headers.join("\r\n")).unwrap();
        first_line(stream).split(' ').nth(1).unwrap().parse().unwrap()
    }
}

impl Drop for Viewer {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}

fn first_line(from: impl Read) -> String {
    BufReader::new(from).lines().next().unwrap().unwrap()
}

#[test]
fn it_answers_only_its_own_page() {
    let scratch = Scratch::new();
    scratch.write("notes.txt", "mine");
    let viewer = Viewer::start(&scratch);
    assert!(viewer.address.starts_with("127.0.0.1:"));
    let host = format!("Host: {}", viewer.address);
    assert_eq!(viewer.status("/", &[&host]), 200);
    assert_eq!(viewer.status("/catalog", &["Host: localhost:9"]), 200);
    for foreign in ["Host: other.example", "Host: localhost.other.example:80", "Accept: */*"] {
        assert_eq!(viewer.status("/", &[foreign]), 403, "{foreign}");
    }
    for path in ["/notes.txt", "/../notes.txt", "/%2e%2e/notes.txt"] {
        assert_eq!(viewer.status(path, &[&host]), 404, "{path}");
    }
    let socket_from = |origin: &str| {
        let upgrade = "Connection: upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13";
        let key = "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==";
        viewer.status("/run", &[&host, upgrade, key, &format!("Origin: {origin}")])
    };
    assert_eq!(socket_from(&format!("http://{}", viewer.address)), 101);
    for foreign in ["http://other.example", "http://127.0.0.1:1", "null"] {
        assert_eq!(socket_from(foreign), 403, "{foreign}");
    }
}

#[test]
fn odd_requests_are_answered_while_another_stalls() {
    let scratch = Scratch::new();
    let viewer = Viewer::start(&scratch);
    let mut stalled = TcpStream::connect(&viewer.address).unwrap();
    write!(stalled, "GET / HT").unwrap();
    let answer = |start: &str| {
        let (mut stream, mut answer) =
            (TcpStream::connect(&viewer.address).unwrap(), String::new());
        write!(stream, "{start}\r\nHost: localhost\r\n\r\n").unwrap();
        stream.read_to_string(&mut answer).unwrap();
        answer
    };
    let (head, whole) = (answer("HEAD /?a=b HTTP/1.1"), answer("GET / HTTP/1.1"));
    let page = whole.strip_prefix(&head).unwrap();
    let length = format!("Content-Length: {}\r\n", page.len());
    holds(&head, &[" 200 ", "default-src 'self'", "nosniff", "no-store", "text/html", &length]);
    holds(&answer("POST /catalog HTTP/1.1"), &[" 405 ", "Allow: GET,HEAD"]);
    holds(&answer("GET /run HTTP/1.1"), &[" 400 "]);
    holds(&answer("no request"), &[" 400 "]);
    holds(&answer(&format!("GET / HTTP/1.1\r\nCookie: {}", "a".repeat(300_000))), &[" 431 "]);
}

#[test]
fn a_busy_port_and_a_bad_input_are_explained() {
    let scratch = Scratch::new();
    let viewer = Viewer::start(&scratch);
    let (_, port) = viewer.address.split_once(':').unwrap();
    scratch.run(&format!("view --port {port}")).refuses(&[port, "in use", "--port 0"]);
    scratch.run(&format!("view maze --n 0 --port {port}")).refuses(&["maze"]);
}

#[test]
fn a_map_that_cannot_be_opened_is_refused_before_the_page_is_served() {
    let scratch = Scratch::new();
    scratch.write("other.txt", "abc\ncba\nabc\n");
    // Should a map be accepted, the busy port ends the command.
    let viewer = Viewer::start(&scratch);
    let (_, port) = viewer.address.split_once(':').unwrap();
    let view = |map: &str| scratch.run(&format!("view crypt --pins {map} --port {port}"));
    view("absent.txt").refuses(&["absent.txt", "cannot be read"]);
    view("other.txt").refuses(&["other.txt", "crypt has no value"]);
}
