//! Who may ask anything of the server: only its own page, at its own address, with its token.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};

use hyper::header::{HOST, HeaderMap, HeaderName, ORIGIN};
use hyper::{Method, Request};

use super::Addresses;

pub(super) struct Guard {
    port: u16,
    token: String,
    launch_token: String,
    is_launched: AtomicBool,
}

pub(super) enum Admission<'a> {
    /// With the path after the token.
    Admitted(&'a str),
    /// To this path.
    Redirected(String),
    Refused(&'static str),
}

fn token() -> io::Result<String> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes).map_err(|cause| io::Error::other(cause.to_string()))?;
    Ok(format!("{:032x}", u128::from_le_bytes(bytes)))
}

/// In a time that does not tell how much of the guess is right.
fn is_secret(guess: &str, secret: &str) -> bool {
    let differences = guess.bytes().zip(secret.bytes()).fold(0, |all, (x, y)| std::hint::black_box(all | (x ^ y)));
    guess.len() == secret.len() && differences == 0
}

fn only(headers: &HeaderMap, name: HeaderName) -> Option<&str> {
    let mut values = headers.get_all(name).into_iter();
    values.next().filter(|_| values.next().is_none())?.to_str().ok()
}

impl Guard {
    pub fn new(port: u16) -> io::Result<Guard> {
        Ok(Guard { port, token: token()?, launch_token: token()?, is_launched: AtomicBool::new(false) })
    }

    pub fn addresses(&self) -> Addresses {
        let [page, launch] =
            [&self.token, &self.launch_token].map(|token| format!("http://127.0.0.1:{}/{token}/", self.port));
        Addresses { page, launch }
    }

    pub fn admit<'a, B>(&self, request: &'a Request<B>) -> Admission<'a> {
        let (headers, path) = (request.headers(), request.uri().path());
        // Another site can make its own name lead to this address, but cannot change what the browser calls it.
        let is_ours =
            |host: &&str| ["127.0.0.1", "localhost"].iter().any(|name| *host == format!("{name}:{}", self.port));
        let Some(host) = only(headers, HOST).filter(is_ours).filter(|_| request.uri().host().is_none()) else {
            return Admission::Refused("This server answers only to its own address.");
        };
        let needs_origin = request.method() != Method::GET || headers.contains_key(ORIGIN);
        if needs_origin && only(headers, ORIGIN).and_then(|origin| origin.strip_prefix("http://")) != Some(host) {
            return Admission::Refused("This server answers only to its own page.");
        }
        let path = path.strip_prefix('/').unwrap_or_default();
        let (guess, rest) = path.split_once('/').map_or((path, None), |(guess, rest)| (guess, Some(rest)));
        let home = || Admission::Redirected(format!("/{}/", self.token));
        if is_secret(guess, &self.token) {
            rest.map_or_else(home, Admission::Admitted)
        } else if is_secret(guess, &self.launch_token) && !self.is_launched.swap(true, Ordering::Relaxed) {
            home()
        } else {
            Admission::Refused("Open the whole address that `zxp edit` printed, with its token.")
        }
    }
}
