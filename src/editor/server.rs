//! HTTP on the loopback address, with a bound on everything that a client sends.

use std::convert::Infallible;
use std::io;
use std::net::Ipv4Addr;
use std::sync::{Arc, mpsc};
use std::time::Duration;

use http_body_util::{BodyExt, Full, Limited};
use hyper::body::{Body, Bytes, Incoming};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Method, Request, Response, StatusCode};
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::net::TcpListener;
use tokio::sync::{Semaphore, oneshot};

use super::guard::{Admission, Guard};
use super::status::Status;
use super::{Addresses, assets};
use crate::api::{DrawOptions, Limits, PictureFormat};

const MOST_CONNECTIONS: usize = 64;
const MOST_HEADER_BYTES: usize = 16 << 10;
pub(super) const MOST_BODY_BYTES: usize = 32 << 20;
/// For the head of a request, and again for its body.
const PATIENCE: Duration = Duration::from_secs(20);

/// The text editor writes its own style sheet, and nothing else is inline.
const HEADERS: [(&str, &str); 5] = [
    (
        "content-security-policy",
        "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; \
         connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    ("x-content-type-options", "nosniff"),
    ("referrer-policy", "same-origin"),
    ("cross-origin-resource-policy", "same-origin"),
    ("cache-control", "no-store"),
];

/// An action of the page, as JSON, and where the answer goes.
pub(super) struct Job {
    pub request: Bytes,
    pub reply: oneshot::Sender<String>,
}

struct Server {
    guard: Guard,
    jobs: mpsc::Sender<Job>,
    status: Arc<Status>,
    limits: Limits,
}

type Reply = Response<Full<Bytes>>;

pub(super) fn start(jobs: mpsc::Sender<Job>, status: Arc<Status>, limits: Limits) -> io::Result<Addresses> {
    const STACK: usize = 64 << 20;
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .max_blocking_threads(1)
        .thread_stack_size(STACK)
        .build()?;
    let listener = runtime.block_on(TcpListener::bind((Ipv4Addr::LOCALHOST, 0)))?;
    let server = Arc::new(Server { guard: Guard::new(listener.local_addr()?.port())?, jobs, status, limits });
    let addresses = server.guard.addresses();
    std::thread::Builder::new().spawn(move || runtime.block_on(accept(listener, server)))?;
    Ok(addresses)
}

async fn accept(listener: TcpListener, server: Arc<Server>) {
    let room = Arc::new(Semaphore::new(MOST_CONNECTIONS));
    while let Ok(seat) = room.clone().acquire_owned().await {
        let Ok((stream, _)) = listener.accept().await else {
            tokio::time::sleep(Duration::from_millis(100)).await;
            continue;
        };
        let server = server.clone();
        tokio::spawn(async move {
            let service = service_fn(|request| async { Ok::<_, Infallible>(server.answer(request).await) });
            let mut builder = http1::Builder::new();
            builder.timer(TokioTimer::new()).header_read_timeout(PATIENCE).max_buf_size(MOST_HEADER_BYTES);
            // A connection that fails concerns only its client.
            let _ = stream.set_nodelay(true);
            let _ = builder.serve_connection(TokioIo::new(stream), service).await;
            drop(seat);
        });
    }
}

fn reply(status: StatusCode, (name, value): (&str, &str), body: impl Into<Bytes>) -> Reply {
    let head = HEADERS.iter().fold(Response::builder().status(status), |head, &(name, value)| head.header(name, value));
    head.header(name, value).body(Full::new(body.into())).expect("the headers are the server's own")
}

fn text(status: StatusCode, words: impl Into<Bytes>) -> Reply {
    reply(status, ("content-type", "text/plain; charset=utf-8"), words)
}

impl Server {
    async fn answer(&self, request: Request<Incoming>) -> Reply {
        let path = match self.guard.admit(&request) {
            Admission::Admitted(path) => path.to_owned(),
            Admission::Redirected(path) => return reply(StatusCode::SEE_OTHER, ("location", &path), ""),
            Admission::Refused(why) => return text(StatusCode::FORBIDDEN, why),
        };
        match (request.method(), assets::find(&path)) {
            (&Method::GET, Some((kind, content))) => reply(StatusCode::OK, ("content-type", kind), content),
            (&Method::GET, None) if path == "progress" => text(StatusCode::OK, self.status.progress()),
            (&Method::POST, None) => match read(request.into_body()).await {
                Ok(body) => self.post(&path, body).await,
                Err(status) => text(status, "The request is too large or too slow."),
            },
            _ => text(StatusCode::NOT_FOUND, "There is nothing here."),
        }
    }

    async fn post(&self, path: &str, body: Bytes) -> Reply {
        let answer = match path {
            "act" => {
                let (sender, answer) = oneshot::channel();
                let _ = self.jobs.send(Job { request: body, reply: sender });
                answer.await.ok()
            }
            "stop" => std::str::from_utf8(&body).ok().map(|ticket| self.status.stop(ticket)).map(|()| String::new()),
            "picture" => {
                let (library, options) = (self.status.library(), DrawOptions { names: false, limits: self.limits });
                let draw = move || {
                    library.picture(std::str::from_utf8(&body).ok()?, &options).ok()?.write(PictureFormat::Svg).ok()
                };
                Some(tokio::task::spawn_blocking(draw).await.ok().flatten().unwrap_or_default())
            }
            _ => None,
        };
        answer.map_or_else(
            || text(StatusCode::NOT_FOUND, "There is nothing here."),
            |answer| text(StatusCode::OK, answer),
        )
    }
}

async fn read(body: Incoming) -> Result<Bytes, StatusCode> {
    if body.size_hint().lower() > MOST_BODY_BYTES as u64 {
        return Err(StatusCode::PAYLOAD_TOO_LARGE);
    }
    let whole = tokio::time::timeout(PATIENCE, Limited::new(body, MOST_BODY_BYTES).collect()).await;
    Ok(whole.map_err(|_| StatusCode::REQUEST_TIMEOUT)?.map_err(|_| StatusCode::PAYLOAD_TOO_LARGE)?.to_bytes())
}
