//! A way to read a recording's bytes that hides tags and mends headers.

use std::io::{self, Read, Seek, SeekFrom};

use symphonia::core::io::MediaSource;

use crate::base::source::{ReadSeek, Source};

/// The bytes after any ID3 tags.
pub(super) struct Reader<'a> {
    inner: Box<dyn ReadSeek + 'a>,
    start: u64,
    len: u64,
    position: u64,
    /// Bytes that are read in place of the file's own.
    patches: Vec<(u64, u8)>,
    /// What a container's reader is told.
    pub is_seekable: bool,
}

impl<'a> Reader<'a> {
    pub fn open(source: &'a dyn Source) -> io::Result<Self> {
        let mut inner = source.open()?;
        let len = inner.seek(SeekFrom::End(0))?;
        let mut reader = Self { inner, start: 0, len, position: len, patches: Vec::new(), is_seekable: true };
        while let [b'I', b'D', b'3', _, _, flags, ref size @ ..] = reader.bytes_at(0, 10)?[..] {
            let size = size.iter().fold(0, |size, &byte| size << 7 | u64::from(byte & 0x7f));
            let has_footer = flags & 0x10 != 0;
            reader.drop_start(size + if has_footer { 20 } else { 10 });
        }
        reader.rewind()?;
        Ok(reader)
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    /// So many bytes, or as many as there are.
    pub fn bytes_at(&mut self, at: u64, count: u64) -> io::Result<Vec<u8>> {
        let mut bytes = vec![0; count.min(self.len.saturating_sub(at)) as usize];
        self.seek(SeekFrom::Start(at.min(self.len)))?;
        self.read_exact(&mut bytes)?;
        Ok(bytes)
    }

    /// So many bytes from the end, or as many as there are.
    pub fn tail(&mut self, count: u64) -> io::Result<Vec<u8>> {
        self.bytes_at(self.len.saturating_sub(count), count)
    }

    /// Hides the first bytes. The position is lost.
    pub fn drop_start(&mut self, count: u64) {
        let count = count.min(self.len);
        (self.start, self.len) = (self.start + count, self.len - count);
        self.patches.clear();
    }

    pub fn patch(&mut self, at: u64, bytes: &[u8]) {
        self.patches.extend((at..).zip(bytes.iter().copied()));
    }
}

impl Read for Reader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.inner.seek(SeekFrom::Start(self.start + self.position.min(self.len)))?;
        let count = self.inner.read(buffer)?;
        let span = self.position..self.position + count as u64;
        for &(at, byte) in self.patches.iter().filter(|patch| span.contains(&patch.0)) {
            buffer[(at - span.start) as usize] = byte;
        }
        self.position = span.end;
        Ok(count)
    }
}

impl Seek for Reader<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
            SeekFrom::End(offset) => self.len.checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

impl MediaSource for Reader<'_> {
    fn is_seekable(&self) -> bool {
        self.is_seekable
    }

    fn byte_len(&self) -> Option<u64> {
        self.is_seekable.then_some(self.len)
    }
}
