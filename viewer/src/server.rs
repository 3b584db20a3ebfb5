//! The HTTP side: the page's files, the catalog, and a socket per run.

use std::io::{self, ErrorKind};
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::sync::Arc;

use axum::Router;
use axum::extract::ws::{Message, WebSocket, WebSocketUpgrade};
use axum::extract::{Request, State};
use axum::http::{HeaderMap, HeaderValue, StatusCode, Uri, header};
use axum::middleware::{self, Next};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use axum::serve::ListenerExt;
use tokio::sync::mpsc;
use wfclab_model::Error;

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
    "text/javascript; charset=utf-8": "main.js" "camera.js" "dom.js" "editor.js" "overlays.js"
        "palette.js" "patterns.js" "player.js" "pointer.js" "run.js" "settings.js" "sites.js" "source.js"
        "stage.js" "world.js";
};

const POLICY: &str = "default-src 'self'; frame-ancestors 'none'; base-uri 'none'";

/// The viewer's server, bound to a loopback port.
#[derive(Debug)]
pub struct Server {
    listener: TcpListener,
    address: SocketAddr,
}

impl Server {
    /// Takes `port` on 127.0.0.1, or any free port when it is 0.
    pub fn bind(port: u16) -> Result<Self, Error> {
        let bound = TcpListener::bind((Ipv4Addr::LOCALHOST, port))
            .and_then(|listener| Ok(Self { address: listener.local_addr()?, listener }));
        bound.map_err(|cause| {
            let cause = match cause.kind() {
                ErrorKind::AddrInUse => "is in use, perhaps by another wfclab view".to_owned(),
                _ => format!("cannot be opened: {cause}"),
            };
            Error::new(format!(
                "port {port} {cause}; name another with --port, or take any free one with --port 0"
            ))
        })
    }

    /// The page's address.
    pub fn url(&self) -> String {
        format!("http://{}/", self.address)
    }

    /// Serves the page until the process ends.
    pub fn serve(self, backend: impl Backend) -> io::Result<()> {
        let backend: Arc<dyn Backend> = Arc::new(backend);
        let router = Router::new()
            .route("/catalog", get(catalog))
            .route("/run", get(run))
            .fallback(get(file))
            .layer(middleware::from_fn(guard))
            .with_state(backend);
        self.listener.set_nonblocking(true)?;
        tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
            let listener = tokio::net::TcpListener::from_std(self.listener)?;
            // Frames are small and each waits for the last. Without this they only come later.
            let listener = listener.tap_io(|stream| drop(stream.set_nodelay(true)));
            axum::serve(listener, router).await
        })
    }
}

async fn guard(request: Request, next: Next) -> Response {
    if !is_from_our_page(request.headers()) {
        let refusal = "wfclab view answers only its own page, at 127.0.0.1 or localhost\n";
        return (StatusCode::FORBIDDEN, refusal).into_response();
    }
    let mut response = next.run(request).await;
    for (name, value) in [
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::CACHE_CONTROL, "no-store"),
    ] {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}

/// The host must be loopback by name, which defeats DNS rebinding, and any origin must be that
/// host. Its port is free, so that a forwarded port works.
fn is_from_our_page(headers: &HeaderMap) -> bool {
    let Some(host) = headers.get(header::HOST).and_then(|host| host.to_str().ok()) else {
        return false;
    };
    let (name, port) = host.split_once(':').unwrap_or((host, "80"));
    matches!(name, "127.0.0.1" | "localhost")
        && port.parse::<u16>().is_ok()
        && headers.get_all(header::ORIGIN).iter().all(|origin| *origin == format!("http://{host}"))
}

async fn file(uri: Uri) -> Response {
    let wanted = if uri.path() == "/" { "/index.html" } else { uri.path() };
    match FILES.iter().find(|(path, ..)| *path == wanted) {
        Some(&(_, kind, contents)) => ([(header::CONTENT_TYPE, kind)], contents).into_response(),
        None => (StatusCode::NOT_FOUND, "no such page\n").into_response(),
    }
}

async fn catalog(State(backend): State<Arc<dyn Backend>>) -> Response {
    ([(header::CONTENT_TYPE, "application/json")], protocol::catalog(backend.catalog()))
        .into_response()
}

async fn run(State(backend): State<Arc<dyn Backend>>, upgrade: WebSocketUpgrade) -> Response {
    let upgrade = upgrade.max_message_size(MESSAGE_BYTES).max_frame_size(MESSAGE_BYTES);
    upgrade.on_upgrade(|socket| converse(socket, backend))
}

/// Answers each request in turn. A solve stays on the thread that began it, so each socket's
/// session has one, which ends when the socket closes.
async fn converse(mut socket: WebSocket, backend: Arc<dyn Backend>) {
    let (requests, mut inbox) = mpsc::channel::<axum::body::Bytes>(1);
    let (outbox, mut replies) = mpsc::channel(1);
    let answer_all = move || {
        let mut session = Session::new(backend);
        while let Some(request) = inbox.blocking_recv()
            && outbox.blocking_send(session.answer(&request)).is_ok()
        {}
    };
    if std::thread::Builder::new().name("wfclab-view".into()).spawn(answer_all).is_err() {
        return;
    }
    while let Some(Ok(message)) = socket.recv().await {
        let Message::Binary(request) = message else { continue };
        let Ok(()) = requests.send(request).await else { return };
        let Some(reply) = replies.recv().await else { return };
        if socket.send(Message::Binary(reply.into())).await.is_err() {
            return;
        }
    }
}
