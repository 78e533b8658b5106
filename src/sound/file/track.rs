//! What every container gives: a sound track, as coded packets.

use symphonia::core::codecs::audio::AudioCodecParameters;
use symphonia::core::packet::Packet;

pub(super) struct Track<'a> {
    /// Such as `wav`.
    pub container: &'static str,
    pub has_picture: bool,
    /// How many sound tracks the file has in a known codec, this one included.
    pub choices: usize,
    pub coding: AudioCodecParameters,
    /// Seconds at the start that are not the take, such as the encoder's priming.
    pub skip: f64,
    /// Seconds after those that are the take, where the rest is to be dropped.
    pub keep: Option<f64>,
    /// The take's length, where the header gives one that a whole file would have.
    pub stated: Option<f64>,
    pub steps: Box<dyn Iterator<Item = Step> + 'a>,
}

impl<'a> Track<'a> {
    pub fn new(
        container: &'static str,
        coding: AudioCodecParameters,
        steps: impl Iterator<Item = Step> + 'a,
    ) -> Self {
        let steps = Box::new(steps);
        Self { container, has_picture: false, choices: 1, coding, skip: 0.0, keep: None, stated: None, steps }
    }
}

pub(super) enum Step {
    /// Coded sound and its length in seconds, which is 0 if the container does not say.
    Packet(Packet, f64),
    /// So many seconds were lost to damage, or 0 if that is unknown.
    Lost(f64),
    /// Another stream, joined to the end of the last.
    Joined(Box<AudioCodecParameters>),
    /// The file ends where it should not.
    Cut,
}

impl Step {
    pub fn packet(bytes: Vec<u8>, seconds: f64) -> Self {
        Self::Packet(Packet::new(0, Default::default(), Default::default(), bytes), seconds)
    }
}
