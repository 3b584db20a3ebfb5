//! The HTTP side: the page's files, the catalog, and a socket per run. Each connection has a thread,
//! and makes one request.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, Shutdown, TcpListener, TcpStream};
use std::sync::Arc;
use std::time::Duration;

use base64::prelude::{BASE64_STANDARD, Engine};
use httparse::Request;
use sha1_smol::Sha1;
use tungstenite::protocol::{Message, Role, WebSocket, WebSocketConfig};

use crate::Backend;
use crate::protocol::{self, MESSAGE_BYTES};
use crate::session::Session;

macro_rules! page {
    ($($kind:literal: $($name:literal)+;)+) => {
        &[$($((concat!("/", $name), $kind, include_str!(concat!("../page/", $name)))),+),+]
    };
}

/// Path, media type and contents of every file that is served. No request reaches the disk.
const FILES: &[(&str, &str, &str)] = page! {
    "text/html; charset=utf-8": "index.html";
    "text/css; charset=utf-8": "style.css";
    "image/svg+xml": "icon.svg";
    "text/javascript; charset=utf-8": "main.js" "address.js" "camera.js" "counters.js" "dom.js"
        "editor.js" "keys.js" "messages.js" "overlays.js" "palette.js" "patterns.js" "player.js"
        "pointer.js" "run.js" "saving.js" "settings.js" "sites.js" "source.js" "stage.js" "world.js";
};

/// The headers of every answer.
const POLICY: &str = "\
    Content-Security-Policy: default-src 'self'; frame-ancestors 'none'; base-uri 'none'\r\n\
    X-Content-Type-Options: nosniff\r\nCache-Control: no-store";
const PLAIN: &str = "text/plain; charset=utf-8";
/// Browsers send the cookies of every other server on localhost too.
const HEAD_BYTES: u64 = 256 << 10;
/// A connection that is silent for this long is dropped, unless it is a run's socket.
const PATIENCE: Duration = Duration::from_secs(30);
/// What RFC 6455 hashes with a socket's key.
const SOCKET_SALT: &str = "258EAFA5-E914-47DA-95CA-C5AB0DC85B11";

/// The viewer's server, bound to a loopback port.
#[derive(Debug)]
pub struct Server(TcpListener);

impl Server {
    /// Takes `port` on 127.0.0.1, or any free port when it is 0.
    pub fn bind(port: u16) -> io::Result<Self> {
        TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map(Self)
    }

    /// The page's address.
    pub fn url(&self) -> io::Result<String> {
        Ok(format!("http://{}/", self.0.local_addr()?))
    }

    /// Serves the page until the process ends.
    pub fn serve(self, backend: impl Backend) -> ! {
        let backend: Arc<dyn Backend> = Arc::new(backend);
        loop {
            let (thread, backend) = (std::thread::Builder::new(), Arc::clone(&backend));
            let started = self.0.accept().and_then(|(stream, _)| {
                thread.name("wfclab-view".into()).spawn(move || attend(&stream, backend))
            });
            if started.is_err() {
                // Descriptors or threads have run out, until some connection ends.
                std::thread::sleep(Duration::from_millis(100));
            }
        }
    }
}

fn attend(mut stream: &TcpStream, backend: Arc<dyn Backend>) -> io::Result<()> {
    // Frames are small and each waits for the last. Without this they only come later.
    stream.set_nodelay(true)?;
    stream.set_read_timeout(Some(PATIENCE))?;
    let (mut reader, mut head) = (BufReader::new(stream.take(HEAD_BYTES)), Vec::new());
    while reader.read_until(b'\n', &mut head)? > "\r\n".len() {}
    let mut headers = [httparse::EMPTY_HEADER; 100];
    let mut request = Request::new(&mut headers);
    let is_whole = request.parse(&head).is_ok_and(|it| it.is_complete());
    let path = request.path.and_then(|it| it.split('?').next()).unwrap_or_default();
    let catalog;
    let (status, kind, body) = match (request.method.unwrap_or_default(), path) {
        _ if head.len() as u64 == HEAD_BYTES => ("431 Request Header Fields Too Large", PLAIN, ""),
        _ if !is_whole => ("400 Bad Request", PLAIN, ""),
        _ if !is_from_our_page(&request) => {
            let refusal = "wfclab view answers only its own page, at 127.0.0.1 or localhost\n";
            ("403 Forbidden", PLAIN, refusal)
        }
        ("GET", "/run") if let Some(key) = socket_key(&request) => {
            return converse(stream, key, reader.buffer(), backend);
        }
        ("GET" | "HEAD", "/run") => ("400 Bad Request", PLAIN, "this is a WebSocket\n"),
        ("GET" | "HEAD", "/catalog") => {
            catalog = protocol::catalog(backend.catalog());
            ("200 OK", "application/json", &catalog[..])
        }
        ("GET" | "HEAD", _) => {
            let wanted = if path == "/" { "/index.html" } else { path };
            match FILES.iter().find(|(path, ..)| *path == wanted) {
                Some(&(_, kind, contents)) => ("200 OK", kind, contents),
                None => ("404 Not Found", PLAIN, "no such page\n"),
            }
        }
        _ => ("405 Method Not Allowed", PLAIN, ""),
    };
    let (length, body) = (body.len(), if request.method == Some("HEAD") { "" } else { body });
    let answer = format!(
        "HTTP/1.1 {status}\r\n{POLICY}\r\nAllow: GET,HEAD\r\nConnection: close\r\n\
         Content-Type: {kind}\r\nContent-Length: {length}\r\n\r\n{body}"
    );
    stream.write_all(answer.as_bytes())?;
    // To close with bytes unread would reset the connection, and could lose the answer.
    stream.shutdown(Shutdown::Write)?;
    io::copy(&mut stream.take(HEAD_BYTES), &mut io::sink()).map(drop)
}

/// The values of the headers of this name. One that is no text counts as empty.
fn values<'a>(request: &'a Request, name: &'a str) -> impl Iterator<Item = &'a str> {
    let named = request.headers.iter().filter(move |it| it.name.eq_ignore_ascii_case(name));
    named.map(|it| str::from_utf8(it.value).unwrap_or_default())
}

/// The host must be loopback by name, which defeats DNS rebinding, and any origin must be that
/// host. Its port is free, so that a forwarded port works.
fn is_from_our_page(request: &Request) -> bool {
    let host = values(request, "host").next().unwrap_or_default();
    let (name, port) = host.split_once(':').unwrap_or((host, "80"));
    matches!(name, "127.0.0.1" | "localhost")
        && port.parse::<u16>().is_ok()
        && values(request, "origin").all(|origin| origin == format!("http://{host}"))
}

/// The key of a request that opens a WebSocket.
fn socket_key<'a>(request: &'a Request) -> Option<&'a str> {
    let lists = |(name, word)| {
        let mut words = values(request, name).flat_map(|it| it.split(','));
        words.any(|it| it.trim().eq_ignore_ascii_case(word))
    };
    let needed =
        [("connection", "upgrade"), ("upgrade", "websocket"), ("sec-websocket-version", "13")];
    values(request, "sec-websocket-key").next().filter(|_| needed.into_iter().all(lists))
}

/// Opens a socket, of which some `early` bytes are read already, and answers each request in turn.
fn converse(
    mut stream: &TcpStream,
    key: &str,
    early: &[u8],
    backend: Arc<dyn Backend>,
) -> io::Result<()> {
    let proof = BASE64_STANDARD.encode(Sha1::from([key, SOCKET_SALT].concat()).digest().bytes());
    write!(
        stream,
        "HTTP/1.1 101 Switching Protocols\r\n{POLICY}\r\nConnection: upgrade\r\n\
         Upgrade: websocket\r\nSec-WebSocket-Accept: {proof}\r\n\r\n"
    )?;
    stream.set_read_timeout(None)?;
    let most = Some(MESSAGE_BYTES);
    let config = WebSocketConfig::default().max_message_size(most).max_frame_size(most);
    let mut socket =
        WebSocket::from_partially_read(stream, early.into(), Role::Server, Some(config));
    let mut session = Session::new(backend);
    loop {
        if let Message::Binary(request) = socket.read().map_err(io::Error::other)? {
            socket.send(session.answer(&request).into()).map_err(io::Error::other)?;
        }
    }
}
