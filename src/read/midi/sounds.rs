//! What each channel is told to sound like, and so whether it is drums.

/// Channel 10, which General MIDI gives to the drums.
const DRUM_CHANNEL: u8 = 9;

/// General MIDI's woodblock, the usual click, and its drums that have no tune.
const UNPITCHED_PROGRAMS: std::ops::RangeInclusive<u8> = 115..=119;

/// What each channel was told to sound like.
#[derive(Default)]
pub(super) struct Sounds {
    /// Set where a file says so outright.
    drums: [Option<bool>; 16],
    /// Whether every program chosen for the channel was unpitched.
    unpitched: [Option<bool>; 16],
    /// The first program chosen for each, in any track.
    pub programs: [Option<u8>; 16],
    /// Whether it was given one of XG's banks of kits, which a recording may do without XG's reset.
    pub has_kit_bank: [bool; 16],
    yamaha_xg: bool,
}

impl Sounds {
    pub fn bank(&mut self, channel: u8, bank: u8) {
        // General MIDI 2 has a rhythm bank and a melody bank; XG has banks of effects and of drums.
        let drums = &mut self.drums[usize::from(channel)];
        match bank {
            120 => *drums = Some(true),
            121 => *drums = Some(false),
            126 | 127 if self.yamaha_xg => *drums = Some(true),
            _ => {}
        }
        self.has_kit_bank[usize::from(channel)] |= matches!(bank, 126 | 127);
    }

    pub fn program(&mut self, channel: u8, program: u8) {
        self.programs[usize::from(channel)].get_or_insert(program);
        *self.unpitched[usize::from(channel)].get_or_insert(true) &= UNPITCHED_PROGRAMS.contains(&program);
    }

    pub fn sysex(&mut self, message: &[u8]) {
        match *message {
            [0x43, _, 0x4c, 0, 0, 0x7e, ..] => self.yamaha_xg = true,
            // Roland GS "use for rhythm part", which numbers channel 10 first.
            [0x41, _, 0x42, 0x12, 0x40, part @ 0x10..=0x1f, 0x15, kit, ..] => {
                let channel = match part & 0x0f {
                    0 => DRUM_CHANNEL,
                    part @ 1..=9 => part - 1,
                    part => part,
                };
                self.drums[usize::from(channel)] = Some(kit != 0);
            }
            _ => {}
        }
    }

    pub fn is_percussion(&self, channel: u8, track_name: Option<&str>) -> bool {
        let name = track_name.unwrap_or_default().to_lowercase();
        let index = usize::from(channel);
        matches!(name.as_str(), "metronome" | "metronom" | "métronome" | "click" | "click track" | "drums")
            || self.drums[index].unwrap_or(channel == DRUM_CHANNEL || self.unpitched[index] == Some(true))
    }
}
