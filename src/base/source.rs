//! Where bytes come from, for what is too large to hold whole: a film, or a class's zip.

use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::panic::RefUnwindSafe;
use std::sync::{Arc, Mutex, PoisonError};

/// More than this is not worth a second copy in memory.
#[cfg(feature = "render")]
const MAX_COPIED_BYTES: usize = 32 << 20;

pub(crate) trait ReadSeek: Read + Seek + Send + Sync {}

impl<T: Read + Seek + Send + Sync> ReadSeek for T {}

/// Bytes that can be read more than once, and by slices.
pub(crate) trait Source: Send + Sync + RefUnwindSafe {
    /// A reader with a position of its own.
    fn open(&self) -> io::Result<Box<dyn ReadSeek + '_>>;

    /// A way back to the same bytes for later, if one is worth keeping.
    #[cfg(feature = "render")]
    fn keep(&self) -> Option<Arc<dyn Source>>;

    /// Whether the bytes are still those that were kept.
    #[cfg(feature = "render")]
    fn is_unchanged(&self) -> bool {
        true
    }
}

impl Source for &[u8] {
    fn open(&self) -> io::Result<Box<dyn ReadSeek + '_>> {
        Ok(Box::new(Cursor::new(self)))
    }

    #[cfg(feature = "render")]
    fn keep(&self) -> Option<Arc<dyn Source>> {
        (self.len() <= MAX_COPIED_BYTES).then(|| Arc::new(SharedReader::new(Cursor::new(self.to_vec()))) as _)
    }
}

trait Inner: Read + Seek + Send {}

impl<T: Read + Seek + Send> Inner for T {}

/// Anything that reads and seeks. Clones share it, and each has its own position.
#[derive(Clone)]
pub(crate) struct SharedReader {
    inner: Arc<Mutex<dyn Inner>>,
    position: u64,
}

impl SharedReader {
    /// It starts at the first byte, wherever `reader` stands.
    pub fn new(reader: impl Read + Seek + Send + 'static) -> Self {
        Self { inner: Arc::new(Mutex::new(reader)), position: 0 }
    }

    fn at_position<T>(&self, work: impl FnOnce(&mut dyn Inner) -> io::Result<T>) -> io::Result<T> {
        let mut inner = self.inner.lock().unwrap_or_else(PoisonError::into_inner);
        inner.seek(SeekFrom::Start(self.position))?;
        work(&mut *inner)
    }
}

impl Read for SharedReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.at_position(|inner| inner.read(buffer))?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for SharedReader {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = self.at_position(|inner| inner.seek(to))?;
        Ok(self.position)
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        Ok(self.position)
    }
}

impl Source for SharedReader {
    fn open(&self) -> io::Result<Box<dyn ReadSeek + '_>> {
        Ok(Box::new(Self { position: 0, ..self.clone() }))
    }

    #[cfg(feature = "render")]
    fn keep(&self) -> Option<Arc<dyn Source>> {
        Some(Arc::new(self.clone()))
    }
}
