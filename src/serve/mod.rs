//! The practice app, which `notegrade serve` runs. It listens on the loopback address only.
//!
//! ```no_run
//! let server = notegrade::serve::Server::bind("lessons", Some(0))?;
//! println!("{}", server.address());
//! server.run()?;
//! # Ok::<(), notegrade::Error>(())
//! ```

mod backlog;
mod cache;
mod classes;
mod error;
mod grading;
mod guard;
mod jobs;
mod notices;
mod originals;
mod request;
mod routes;
mod semaphores;
mod state;
mod strays;
mod upload;

use std::io;
use std::net::{Ipv4Addr, TcpListener};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use axum::serve::ListenerExt;

use crate::base::{Error, ErrorKind};
use crate::history::{History, Repair};
use guard::Guard;
use semaphores::STACK_BYTES;
use state::AppState;

/// A browser keeps settings and unsent takes for each port, so the same one is used where it can be,
/// also on a computer where another program always has the first.
const USUAL_PORTS: Range<u16> = 7440..7450;

fn listen(port: u16) -> io::Result<TcpListener> {
    TcpListener::bind((Ipv4Addr::LOCALHOST, port))
}

/// If none of them is free, any port will do.
fn listen_on_first_free(ports: impl IntoIterator<Item = u16>) -> io::Result<TcpListener> {
    ports.into_iter().map(listen).find(Result::is_ok).unwrap_or_else(|| listen(0))
}

/// The app, with its history open and its port taken.
pub struct Server {
    listener: TcpListener,
    guard: Guard,
    history: History,
    repair: Repair,
}

impl Server {
    /// Opens the history in the folder `data`, or starts one, or rebuilds one whose database is lost or
    /// damaged. Port 0 is any free port, and `None` is the first free one from 7440.
    ///
    /// # Errors
    /// If the port is taken, the folder cannot be used, or its history is from a newer release.
    pub fn bind(data: impl AsRef<Path>, port: Option<u16>) -> Result<Self, Error> {
        let listener = port.map_or_else(|| listen_on_first_free(USUAL_PORTS), listen).map_err(|error| {
            let cause = format!("cannot listen on port {}: {}", port.unwrap_or(0), error.kind());
            Error::new(ErrorKind::Io, cause, "choose another --port, or leave it out")
        })?;
        let guard =
            listener.local_addr().and_then(|address| Guard::new(address.port())).map_err(cannot_run)?;
        let (history, repair) =
            History::open(data.as_ref()).map_err(|error| error.into_error().in_file(data))?;
        Ok(Self { listener, guard, history, repair })
    }

    /// The address to open in a browser. It holds the token, which is new for each server.
    pub fn address(&self) -> String {
        self.guard.address()
    }

    /// The address to start a browser with. Other users can read a program's arguments, so it
    /// holds a pass that works once, and not the token.
    #[cfg(feature = "cli")]
    pub(crate) fn invitation(&self) -> String {
        self.guard.invitation()
    }

    /// What is amiss with the library, or had to be mended.
    #[cfg(feature = "cli")]
    pub(crate) fn notices(&self) -> Vec<String> {
        let strays = strays::Strays::new(self.repair.strays.clone());
        notices::notices(&self.history, self.repair.loss, &strays).unwrap_or_default()
    }

    /// Serves until the process gets Ctrl-C. It must not be called from asynchronous code.
    ///
    /// # Errors
    /// If its threads cannot be started.
    pub fn run(self) -> Result<(), Error> {
        let mut builder = tokio::runtime::Builder::new_multi_thread();
        let runtime = builder
            .worker_threads(2)
            .thread_stack_size(STACK_BYTES)
            .enable_all()
            .build()
            .map_err(cannot_run)?;
        let served = runtime.block_on(self.serve());
        // Stopping at any moment is safe, and a take that was being graded is graded after the next start.
        runtime.shutdown_background();
        served.map_err(cannot_run)
    }

    async fn serve(self) -> io::Result<()> {
        self.listener.set_nonblocking(true)?;
        // The answer to a played note must not wait for more to send.
        let listener = tokio::net::TcpListener::from_std(self.listener)?.tap_io(|stream| {
            let _ = stream.set_nodelay(true);
        });
        let app = Arc::new(AppState::new((self.history, self.repair)));
        app.backlog.start(Arc::downgrade(&app))?;
        let router = routes::router(app, Arc::new(self.guard));
        tokio::spawn(axum::serve(listener, router).into_future());
        tokio::signal::ctrl_c().await
    }
}

fn cannot_run(error: io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot run the app ({error})"), "close some programs and try again")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_port_that_is_taken_is_passed_over_for_the_next_and_at_last_for_any() {
        let port_of = |listener: &TcpListener| listener.local_addr().unwrap().port();
        let taken = listen(0).unwrap();
        let mut ports = [port_of(&taken), 0, port_of(&taken)].into_iter();
        assert_ne!(port_of(&listen_on_first_free(&mut ports).unwrap()), port_of(&taken));
        assert_eq!(ports.len(), 1, "the second was free, so the third was not tried");
        assert_ne!(port_of(&listen_on_first_free([port_of(&taken)]).unwrap()), port_of(&taken));
    }
}
