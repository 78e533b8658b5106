"""Training examples: a few seconds of made-up sound, and what was played in them."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from . import features, instruments, music, room
from .features import HOP
from .music import Note
from .signals import KEYS, LOWEST_KEY, RATE, Floats, Random, gain, pick, rms
from .sources import Sources

FRAMES = 320
SAMPLES = FRAMES * HOP
SECONDS = SAMPLES / RATE

# What a clip holds, and how often.
KINDS = {"piano": 0.85, "guitar": 0.025, "held": 0.08, "duet": 0.02, "no music": 0.025}


@dataclass(frozen=True)
class Clip:
    magnitudes: NDArray[np.float16]
    # A row for each struck note: its key from 0, its start and end in frames, and the logarithm
    # of its amplitude over the level.
    struck: Floats
    # The same without the amplitude, for notes that are bowed, blown or sung.
    held: Floats
    is_plucked: bool


def rows(notes: list[Note]) -> Floats:
    table = [(note.key - LOWEST_KEY, note.start * RATE / HOP, note.end * RATE / HOP) for note in notes]
    return np.array(table, np.float32).reshape(-1, 3)


def struck_timbre(random: Random, sources: Sources, is_plucked: bool) -> instruments.Timbre:
    chance = random.random()
    if not sources.pianos or (chance < 0.4 and not is_plucked):
        return instruments.modelled(random)
    banks = sources.guitars if is_plucked else sources.pianos if chance < 0.985 else sources.electric_pianos
    return instruments.sampled(random, pick(random, banks))


def make(seed: int, number: int, sources: Sources) -> Clip:
    """The same clip for the same numbers, whichever process makes it."""
    random = np.random.default_rng([seed, number])
    kind = str(random.choice(list(KINDS), p=list(KINDS.values()))) if sources.pianos else "piano"
    start = pick(random, [-1.5, -1.5, -1.5, random.uniform(0, 3)])
    end = pick(random, [SECONDS, SECONDS, SECONDS, random.uniform(4, SECONDS)])

    struck = music.piano_music(random, start, end) if kind in ("piano", "guitar", "duet") else []
    struck = [note for note in struck if note.start < SECONDS and (kind != "guitar" or 40 <= note.key <= 84)]
    timbre = struck_timbre(random, sources, kind == "guitar")
    dry, amplitudes = instruments.perform(random, timbre, struck, SAMPLES)

    held: list[Note] = []
    if kind in ("held", "duet"):
        bank, middle = pick(random, sources.held)
        held = [note for note in music.single_line(random, start, end, middle) if note.start < SECONDS]
        timbre = instruments.sampled(random, bank, vibrato=pick(random, [0, random.uniform(0, 0.5)]))
        timbre = instruments.blown(random) if random.random() < 0.35 else timbre
        line, _ = instruments.perform(random, timbre, held, SAMPLES)
        dry += line * (rms(dry) / rms(line) * gain(random.uniform(-6, 6)) if dry.any() else 1)

    loudness = max(rms(dry), 0.01)
    room.disturb(random, dry, sources.speech, loudness)
    sound = room.record(random, dry, loudness)

    levels, table = features.levels(sound), rows(struck)
    at_start = levels[np.clip(table[:, 1].round().astype(int), 0, FRAMES - 1)]
    table = np.column_stack([table, np.log(np.array(amplitudes, np.float32) / at_start)])
    return Clip(features.magnitudes(sound).astype(np.float16), table, rows(held), kind == "guitar")


# The planes of `targets`.
ONSET, NEAR_ONSET, DELAY, LOUDNESS, SOUNDING, FADED, HELD = range(7)


def targets(clip: Clip, first: int, frames: int) -> Floats:
    """Planes by frames by keys, for a part of the clip."""
    planes = np.zeros((7, FRAMES + 2, KEYS), np.float32)
    for key, start, end in clip.held.tolist():
        planes[HELD, max(round(start), 0) : max(round(end), 0), int(key)] = 1
    is_in_part = (clip.struck[:, 1] < first + frames + 2) & (clip.struck[:, 2] > first - 2)
    for key, start, end, loudness in clip.struck[is_in_part].tolist():
        own, frame = planes[:, :, int(key)], round(start)
        # A high string has died away long before its damper falls, and then either answer will do.
        faded = frame + round(80 * math.pow(2, (40 - key) / 24))
        own[SOUNDING, max(frame, 0) : max(round(end) + 1, 0)] = 1
        own[FADED, max(faded, 0) : max(round(end) + 1, 0)] = 1
        if 1 <= frame < FRAMES:
            near = slice(frame - 1, frame + 2)
            own[ONSET, frame], own[NEAR_ONSET, near], own[LOUDNESS, near] = 1, 1, loudness
            own[DELAY, near] = (start - frame + 1, start - frame, start - frame - 1)
    return planes[:, first : first + frames]
