//! `notegrade serve`.

use std::io::Write;
use std::path::PathBuf;

use etcetera::BaseStrategy;

use super::outcome::Outcome;
use super::output;
use crate::base::text::printable;
use crate::base::{Error, ErrorKind};
use crate::serve::Server;

#[derive(clap::Args)]
#[command(before_help = "Examples:
  notegrade serve
  notegrade serve --data lessons/ --port 0 --no-open")]
pub(super) struct Args {
    /// Listen on this port of 127.0.0.1; 0 picks a free one [default: 7440, or else a free one]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Keep pieces and takes in this folder [default: `notegrade` in your data folder]
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// Only print the address, and open no browser
    #[arg(long)]
    no_open: bool,
}

pub(super) fn run(args: &Args) -> Result<Outcome, Error> {
    let data = args.data.clone().map_or_else(usual_folder, Ok)?;
    let server = Server::bind(&data, args.port)?;
    output::print(|out| writeln!(out, "{}", server.address()))?;
    output::note(&format!("your pieces and takes are kept in {}", printable(&data.to_string_lossy())));
    server.notices().iter().for_each(|notice| output::note(notice));
    output::note("leave this running while you practise, and press Ctrl-C to stop");
    if !args.no_open {
        let address = server.invitation();
        // Some browsers keep the program that opened them waiting until they are closed.
        std::thread::spawn(move || {
            if open::that(address).is_err() {
                output::note("no browser could be opened; copy the address above into one");
            }
        });
    }
    server.run().map(|()| Outcome::Done)
}

fn usual_folder() -> Result<PathBuf, Error> {
    let folders = etcetera::base_strategy::choose_native_strategy().map_err(|_| {
        Error::new(
            ErrorKind::Io,
            "there is no home folder to keep your takes in",
            "name a folder with --data",
        )
    })?;
    Ok(folders.data_dir().join("notegrade"))
}
