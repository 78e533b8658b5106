//! A running app, and just enough HTTP to talk to it.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use serde_json::Value;

use crate::support::Desk;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_notegrade");

/// It is killed outright when dropped.
pub struct Served {
    process: Child,
    pub client: Client,
}

#[derive(Clone)]
pub struct Client {
    /// With its port.
    pub host: String,
    pub token: String,
}

pub struct Reply {
    pub status: u16,
    head: String,
    pub body: Vec<u8>,
}

impl Served {
    /// On the folder `data` of the desk.
    pub fn at(desk: &Desk) -> Self {
        Self::by(Command::new(PROGRAM), &desk.path().join("data"))
    }

    pub fn by(mut command: Command, data: &Path) -> Self {
        command.args(["serve", "--port", "0", "--no-open", "--data"]).arg(data);
        let mut process = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let mut line = String::new();
        BufReader::new(process.stdout.take().unwrap()).read_line(&mut line).unwrap();
        let (port, token) =
            line.trim_end().strip_prefix("http://127.0.0.1:").unwrap().split_once("/?token=").unwrap();
        Self { process, client: Client { host: format!("127.0.0.1:{port}"), token: token.to_owned() } }
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}

impl std::ops::Deref for Served {
    type Target = Client;

    fn deref(&self) -> &Client {
        &self.client
    }
}

impl Client {
    /// The headers of a request that is let in.
    pub fn headers(&self) -> String {
        format!("Host: {}\r\nAuthorization: Bearer {}\r\n", self.host, self.token)
    }

    /// Sends the head of a request, such as `GET /`, whose body is still to come.
    pub fn begin(&self, request: &str, headers: &str, length: u64) -> io::Result<TcpStream> {
        let mut stream = TcpStream::connect(&self.host)?;
        let head =
            format!("{request} HTTP/1.1\r\n{headers}Content-Length: {length}\r\nConnection: close\r\n\r\n");
        stream.write_all(head.as_bytes())?;
        Ok(stream)
    }

    pub fn try_send(&self, request: &str, headers: &str, body: &[u8]) -> io::Result<Reply> {
        let mut stream = self.begin(request, headers, body.len() as u64)?;
        stream.write_all(body)?;
        Reply::read(stream)
    }

    pub fn send(&self, request: &str, body: impl AsRef<[u8]>) -> Reply {
        self.try_send(request, &self.headers(), body.as_ref()).unwrap()
    }

    pub fn get(&self, address: &str) -> Reply {
        self.send(&format!("GET {address}"), "")
    }

    #[track_caller]
    pub fn add_piece(&self, name: &str, file: impl AsRef<[u8]>) -> String {
        self.send(&format!("POST /api/pieces?name={name}"), file).id()
    }

    #[track_caller]
    pub fn add_minuet(&self) -> String {
        self.add_piece("minuet.musicxml", crate::musicxml::piece(&crate::pieces::MINUET))
    }

    /// More parameters may follow the name.
    pub fn send_take(&self, piece: &str, name: &str, file: impl AsRef<[u8]>) -> Reply {
        self.send(&format!("POST /api/pieces/{piece}/takes?name={name}"), file)
    }

    #[track_caller]
    pub fn report(&self, take: &str) -> Value {
        self.get(&format!("/api/takes/{take}/report")).json()
    }

    /// The ids of a piece's takes.
    #[track_caller]
    pub fn takes(&self, piece: &str) -> Vec<String> {
        let takes = self.get(&format!("/api/pieces/{piece}/takes")).json();
        takes.as_array().unwrap().iter().map(|take| take["id"].as_str().unwrap().to_owned()).collect()
    }
}

/// A body that came in chunks, unless it broke off.
fn joined(mut chunks: &[u8]) -> Option<Vec<u8>> {
    let mut body = Vec::new();
    loop {
        let mut line = String::new();
        chunks.read_line(&mut line).ok()?;
        match usize::from_str_radix(line.trim_end(), 16).ok()? {
            0 => return Some(body),
            length => body.extend(&chunks.split_off(..length + 2)?[..length]),
        }
    }
}

impl Reply {
    pub fn read(mut stream: TcpStream) -> io::Result<Self> {
        let mut bytes = Vec::new();
        stream.read_to_end(&mut bytes)?;
        let end =
            bytes.windows(4).position(|four| four == b"\r\n\r\n").ok_or(io::ErrorKind::UnexpectedEof)?;
        let head = String::from_utf8(bytes[..end].to_vec()).unwrap();
        let mut body = bytes.split_off(end + 4);
        if head.contains("transfer-encoding: chunked") {
            body = joined(&body).ok_or(io::ErrorKind::UnexpectedEof)?;
        }
        Ok(Self { status: head[9..12].parse().unwrap(), head, body })
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        self.head.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(": "))
    }

    pub fn text(&self) -> &str {
        str::from_utf8(&self.body).unwrap()
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        assert_eq!(self.status, 200, "{}", self.text());
        serde_json::from_slice(&self.body).unwrap()
    }

    #[track_caller]
    pub fn id(&self) -> String {
        self.json()["id"].as_str().unwrap().to_owned()
    }

    #[track_caller]
    pub fn error(&self, status: u16) -> String {
        assert_eq!(self.status, status, "{}", self.text());
        serde_json::from_slice::<Value>(&self.body).unwrap()["error"].as_str().unwrap().to_owned()
    }
}

/// How many entries a folder of the history has.
pub fn count(desk: &Desk, folder: &str) -> usize {
    std::fs::read_dir(desk.path().join("data").join(folder)).unwrap().count()
}

/// A take of the minuet's first bars that is like no other.
pub fn distinct_take(seed: u64) -> Vec<u8> {
    crate::midi::take(&crate::pieces::minuet(1, 4, seed))
}

/// A WAV file of so many seconds of silence.
pub fn silence(seconds: u32) -> Vec<u8> {
    let (rate, length) = (16_000, 32_000 * seconds);
    let words = |numbers: &[u32]| numbers.iter().flat_map(|number| number.to_le_bytes()).collect::<Vec<u8>>();
    let format = words(&[16, 0x1_0001, rate, 2 * rate, 0x10_0002]);
    let head =
        [b"RIFF", &words(&[36 + length])[..], b"WAVEfmt ", &format, b"data", &words(&[length])].concat();
    [head, vec![0; length as usize]].concat()
}
