//! Who plays which part: the keyboard player's hands, and the other instruments.

use super::part::{Hand, Part, settle_names};
use super::reference::ScoreNote;

/// The beginnings of the words that name a keyboard, and another instrument or a voice.
const KEYBOARDS: &str = "pian pno klav clavi clavec keyb keys org harpsi cembal flügel rhodes ピアノ 钢琴";
const OTHERS: &str = "voi voc vox voz sing gesang chant cant choir sopran alto tenor bariton viol cell string \
    guitar gitarre gtr flut flöt flûte oboe clarin sax trump tromb horn brass pad recorder bassoon contrab";

/// These name another player only in a band. Beside just one other part, they are the left hand.
const BACKING: &str = "bass accomp backing begleit synth";

/// A chord wider than so many semitones needs two hands, and so does a part with this share of them.
pub(crate) const HAND_SPAN: u8 = 14;
pub(crate) const WIDE_SHARE: f64 = 0.1;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sound {
    Keyboard,
    /// Nothing says that it is not a keyboard.
    Unsaid,
    Other,
}

/// General MIDI's pianos, harpsichord and organs, by families that nobody tells apart.
fn keyboard_family(program: Option<u8>) -> Option<u8> {
    match program.unwrap_or(0) {
        0..=3 => Some(0),
        program @ (4..=7 | 16..=23) => Some(program),
        _ => None,
    }
}

fn is_named(part: &Part, stems: &str) -> bool {
    let name = part.name.to_lowercase();
    name.split(|c: char| !c.is_alphabetic()).any(|word| stems.split(' ').any(|stem| word.starts_with(stem)))
}

fn sound(part: &Part, is_band: bool) -> Sound {
    let is_other = || is_named(part, OTHERS) || is_band && is_named(part, BACKING);
    if part.hand.is_some() || is_named(part, KEYBOARDS) {
        Sound::Keyboard
    } else if is_other() || part.may_be_drums || keyboard_family(part.program).is_none() {
        Sound::Other
    } else {
        Sound::Unsaid
    }
}

/// For each part, whether it is often too wide for one hand.
fn needing_two_hands(parts: usize, notes: &[ScoreNote]) -> Vec<bool> {
    // For each part: its onsets, the wide ones, and the last few notes' keys and ends.
    let mut tallies = vec![(0usize, 0usize, [(0u8, 0.0f64); 6]); parts];
    for note in notes {
        let (onsets, wide, recent) = &mut tallies[note.part];
        let key = note.pitch.number();
        *wide += usize::from(
            recent.iter().any(|&(held, end)| end > note.onset.0 + 0.1 && held.abs_diff(key) > HAND_SPAN),
        );
        recent[*onsets % recent.len()] = (key, (note.onset + note.duration).0);
        *onsets += 1;
    }
    tallies.iter().map(|&(onsets, wide, _)| wide > 1 && wide as f64 >= WIDE_SHARE * onsets as f64).collect()
}

/// Says who plays each part, and with which hand. `notes` are in order of bar.
pub(crate) fn settle_parts(parts: &mut [Part], notes: &[ScoreNote]) {
    settle_names(parts);
    let pitched: Vec<usize> = (0..parts.len()).filter(|&index| !parts[index].percussion).collect();
    let is_band = pitched.len() > 2 || pitched.len() < parts.len();
    let sounds: Vec<Sound> = parts.iter().map(|part| sound(part, is_band)).collect();
    let among = |test: &dyn Fn(usize) -> bool| {
        pitched.iter().copied().filter(|&index| test(index)).collect::<Vec<_>>()
    };
    let has_hands = parts.iter().any(|part| part.hand.is_some());
    let is_wide = if has_hands { vec![false; parts.len()] } else { needing_two_hands(parts.len(), notes) };
    let fills_both_hands = |some: &[usize]| some.len() > 1 || some.iter().any(|&index| is_wide[index]);

    // The keyboard is what is named so, and if that is too little for two hands, what sounds the same.
    let named = among(&|index| sounds[index] == Sound::Keyboard);
    let first =
        named.first().copied().or_else(|| among(&|index| sounds[index] == Sound::Unsaid).first().copied());
    let family = first.map(|first| keyboard_family(parts[first].program));
    let is_alike = |index: usize| Some(keyboard_family(parts[index].program)) == family;
    let by_hand = among(&|index| parts[index].hand.is_some());
    let named_alike = among(&|index| sounds[index] == Sound::Keyboard && is_alike(index));
    let alike =
        among(&|index| parts[index].hand.is_some() || sounds[index] != Sound::Other && is_alike(index));
    let keyboard = [by_hand, named_alike].into_iter().find(|some| fills_both_hands(some)).unwrap_or(alike);
    let mut is_keyboard = vec![false; parts.len()];
    keyboard.iter().for_each(|&index| is_keyboard[index] = true);
    for index in 0..parts.len() {
        let is_lower_staff =
            index > 0 && parts[index].staff.is_some() && parts[index].staff > parts[index - 1].staff;
        parts[index].player = match index {
            _ if is_keyboard[index] => 0,
            _ if is_lower_staff && parts[index].group == parts[index - 1].group => parts[index - 1].player,
            _ => index + 1,
        };
    }
    if has_hands {
        return complete_hands(parts, &keyboard);
    }
    // Two lines are two hands whatever they sound like, and a keyboard may read a choir's parts.
    let hands = match keyboard.len() {
        _ if fills_both_hands(&keyboard) => keyboard,
        1 if !named.is_empty() && (pitched.len() > 2 || parts.iter().any(|part| is_named(part, OTHERS))) => {
            keyboard
        }
        _ => Some(among(&|index| keyboard_family(parts[index].program).is_some()))
            .filter(|some| !some.is_empty() && pitched.len() > 2)
            .unwrap_or(pitched),
    };
    guess_part_hands(parts, &hands, &is_wide, notes);
}

/// Beside one part that is named for a hand, one that is not is the other hand's.
fn complete_hands(parts: &mut [Part], keyboard: &[usize]) {
    if let [a, b] = *keyboard
        && let (Some(hand), None) | (None, Some(hand)) = (parts[a].hand, parts[b].hand)
    {
        parts[if parts[a].hand.is_none() { a } else { b }].hand = Some(hand.other());
    }
}

/// Gives each of these parts the hand on whose side it lies, bar by bar, of the others among them.
fn guess_part_hands(parts: &mut [Part], among: &[usize], is_wide: &[bool], notes: &[ScoreNote]) {
    let is_pair = among.len() == 2 && among.iter().any(|&index| !is_wide[index]);
    let mut is_one_hand = vec![false; parts.len()];
    among.iter().for_each(|&index| is_one_hand[index] = is_pair || !is_wide[index]);
    // For each part, how far above the middle of the others it has lain, if it ever met one.
    let mut heights: Vec<Option<f64>> = vec![None; parts.len()];
    let mut keys: Vec<(usize, f64)> = Vec::new();
    for stretch in notes.chunk_by(|a, b| is_pair || a.bar == b.bar) {
        keys.clear();
        keys.extend(
            stretch
                .iter()
                .filter(|note| is_one_hand[note.part])
                .map(|note| (note.part, note.pitch.number().into())),
        );
        keys.sort_by_key(|key| key.0);
        let means = keys
            .chunk_by(|a, b| a.0 == b.0)
            .map(|own| (own[0].0, own.iter().map(|key| key.1).sum::<f64>() / own.len() as f64));
        let means: Vec<(usize, f64)> = means.collect();
        let (low, high) =
            means.iter().fold((127.0f64, 0.0f64), |(low, high), mean| (low.min(mean.1), high.max(mean.1)));
        for &(part, mean) in means.iter().filter(|_| means.len() > 1) {
            *heights[part].get_or_insert(0.0) += mean - (low + high) / 2.0;
        }
    }
    for &index in among {
        let hand = heights[index].map(|height| if height < 0.0 { Hand::Left } else { Hand::Right });
        let part = &mut parts[index];
        (part.hand, part.has_both_hands, part.is_hand_guessed) = (hand, hand.is_none(), !is_pair);
    }
    // Two parts that lie equally high are still two hands.
    if let [first, second] = *among
        && is_pair
        && parts[first].hand == parts[second].hand
    {
        parts[second].hand = parts[first].hand.map(Hand::other);
    }
}
