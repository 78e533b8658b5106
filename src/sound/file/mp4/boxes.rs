//! The boxes that an MP4 file is made of, and the numbers in them.

/// A box's name, the size of its header, and its whole size if it does not run to the end.
pub(super) fn header(bytes: &[u8]) -> Option<([u8; 4], u64, Option<u64>)> {
    let mut fields = Fields(bytes);
    let (size, name) = (fields.number(4)?, *fields.bytes(4)?.first_chunk()?);
    let (header, size) = match size {
        0 => return Some((name, 8, None)),
        1 => (16, fields.number(8)?),
        size => (8, size),
    };
    (size >= header).then_some((name, header, Some(size)))
}

/// The name and content of each box in `bytes`. The last may be cut short.
pub(super) fn children(mut bytes: &[u8]) -> impl Iterator<Item = ([u8; 4], &[u8])> {
    std::iter::from_fn(move || {
        let (name, header, size) = header(bytes)?;
        let (whole, rest) = bytes.split_at(size.unwrap_or(u64::MAX).min(bytes.len() as u64) as usize);
        bytes = rest;
        Some((name, &whole[header as usize..]))
    })
}

/// The content of each box of one name.
pub(super) fn named<'a>(bytes: &'a [u8], name: &'a [u8; 4]) -> impl Iterator<Item = &'a [u8]> {
    children(bytes).filter(move |child| child.0 == *name).map(|child| child.1)
}

/// The content of the first box at a path such as `mdia/minf`.
pub(super) fn find<'a>(bytes: &'a [u8], path: &str) -> Option<&'a [u8]> {
    path.split('/')
        .try_fold(bytes, |bytes, name| Some(children(bytes).find(|child| child.0 == name.as_bytes())?.1))
}

/// Reads big-endian fields in order.
#[derive(Clone, Copy)]
pub(super) struct Fields<'a>(pub &'a [u8]);

impl<'a> Fields<'a> {
    /// The fields of a box that starts with a version and flags, the width of its times, and the flags.
    pub fn versioned(bytes: &'a [u8]) -> Option<(Self, usize, u64)> {
        let mut fields = Self(bytes);
        let (version, flags) = (fields.number(1)?, fields.number(3)?);
        Some((fields, if version == 1 { 8 } else { 4 }, flags))
    }

    pub fn bytes(&mut self, count: usize) -> Option<&'a [u8]> {
        self.0.split_off(..count)
    }

    pub fn number(&mut self, width: usize) -> Option<u64> {
        Some(self.bytes(width)?.iter().fold(0, |number, &byte| number << 8 | u64::from(byte)))
    }

    /// A field that is there only if a flag says so.
    pub fn number_if(&mut self, flag: u64, width: usize) -> Option<u64> {
        if flag == 0 { None } else { self.number(width) }
    }
}

/// The rows of a box that holds a count and then rows of so many numbers of one width.
pub(super) fn table<const N: usize>(bytes: Option<&[u8]>, width: usize) -> impl Iterator<Item = [u64; N]> {
    let mut fields = Fields(bytes.and_then(|bytes| bytes.get(4..)).unwrap_or_default());
    (0..fields.number(4).unwrap_or(0)).map_while(move |_| {
        let mut row = Fields(fields.bytes(N * width)?);
        Some(std::array::from_fn(|_| row.number(width).unwrap_or(0)))
    })
}
