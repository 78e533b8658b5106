//! AAC packets as an M4A file.

/// One track of AAC.
pub(in crate::sound::file) struct Aac {
    /// Its `AudioSpecificConfig`.
    pub header: Vec<u8>,
    pub rate: u32,
    pub channels: u16,
    /// The samples a channel in each packet.
    pub frames: u32,
    /// The samples at the start that are not to be played.
    pub skip: u32,
    pub sizes: Vec<u32>,
    pub packets: Vec<u8>,
}

fn boxed(name: &[u8; 4], parts: &[&[u8]]) -> Vec<u8> {
    let content = parts.concat();
    [&(8 + content.len() as u32).to_be_bytes(), name, &content[..]].concat()
}

fn words(numbers: &[u32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_be_bytes()).collect()
}

fn descriptor(tag: u8, parts: &[&[u8]]) -> Vec<u8> {
    let content = parts.concat();
    [&[tag, 0x80, 0x80, 0x80 | (content.len() >> 7) as u8, content.len() as u8 & 0x7f], &content[..]].concat()
}

impl Aac {
    pub fn push(&mut self, packet: &[u8]) {
        self.sizes.push(packet.len() as u32);
        self.packets.extend_from_slice(packet);
    }

    /// The index comes first, so that a player can start at once.
    pub fn to_m4a(&self) -> Vec<u8> {
        let kind = boxed(b"ftyp", &[b"M4A \0\0\0\0M4A isommp42"]);
        let start = kind.len() + self.movie(0).len() + 8;
        [kind, self.movie(start as u32), boxed(b"mdat", &[&self.packets])].concat()
    }

    fn movie(&self, start: u32) -> Vec<u8> {
        const ONE: u32 = 1 << 16;
        let identity = words(&[ONE, 0, 0, 0, ONE, 0, 0, 0, 1 << 30]);
        let coded = self.sizes.len() as u32 * self.frames;
        let played = coded.saturating_sub(self.skip);
        let this_file = boxed(b"dref", &[&words(&[0, 1]), &boxed(b"url ", &[&words(&[1])])]);
        let media = boxed(
            b"mdia",
            &[
                // 0x55c4 is the language "und".
                &boxed(b"mdhd", &[&words(&[0, 0, 0, self.rate, coded, 0x55c4 << 16])]),
                &boxed(b"hdlr", &[&[0; 8], b"soun", &[0; 13]]),
                &boxed(
                    b"minf",
                    &[&boxed(b"smhd", &[&[0; 8]]), &boxed(b"dinf", &[&this_file]), &self.tables(start)],
                ),
            ],
        );
        let track = boxed(
            b"trak",
            &[
                &boxed(b"tkhd", &[&words(&[3, 0, 0, 1, 0, played, 0, 0, 0, 1 << 24]), &identity, &[0; 8]]),
                &boxed(b"edts", &[&boxed(b"elst", &[&words(&[0, 1, played, self.skip, ONE])])]),
                &media,
            ],
        );
        let header = words(&[0, 0, 0, self.rate, played, ONE, 1 << 24, 0, 0]);
        boxed(b"moov", &[&boxed(b"mvhd", &[&header, &identity, &[0; 24], &words(&[2])]), &track])
    }

    fn tables(&self, start: u32) -> Vec<u8> {
        // Players read a chunk at a time, so there are many.
        const IN_CHUNK: u32 = 32;
        let count = self.sizes.len() as u32;
        let coding = descriptor(4, &[&[0x40, 0x15], &[0; 11], &descriptor(5, &[&self.header])]);
        let stream = descriptor(3, &[&[0, 1, 0], &coding, &descriptor(6, &[&[2]])]);
        let fields = words(&[0, 1, 0, 0, u32::from(self.channels) << 16 | 16, 0, self.rate << 16]);
        let entry = boxed(b"mp4a", &[&fields, &boxed(b"esds", &[&[0; 4], &stream])]);
        let sizes = self.sizes.chunks(IN_CHUNK as usize).map(|chunk| chunk.iter().sum::<u32>());
        let chunks: Vec<u32> =
            sizes.scan(start, |at, size| Some(std::mem::replace(at, *at + size))).collect();
        let whole = (count >= IN_CHUNK).then_some([1, IN_CHUNK, 1]);
        let last = (!count.is_multiple_of(IN_CHUNK)).then_some([chunks.len() as u32, count % IN_CHUNK, 1]);
        let runs: Vec<[u32; 3]> = whole.into_iter().chain(last).collect();
        boxed(
            b"stbl",
            &[
                &boxed(b"stsd", &[&words(&[0, 1]), &entry]),
                &boxed(b"stts", &[&words(&[0, 1, count, self.frames])]),
                &boxed(b"stsc", &[&words(&[0, runs.len() as u32]), &words(runs.as_flattened())]),
                &boxed(b"stsz", &[&words(&[0, 0, count]), &words(&self.sizes)]),
                &boxed(b"stco", &[&words(&[0, chunks.len() as u32]), &words(&chunks)]),
            ],
        )
    }
}
