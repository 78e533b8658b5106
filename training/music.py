"""Random music in the textures of the piano's repertoire, played with a player's unevenness."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from .signals import KEYS, LOWEST_KEY, Random, log_uniform, pick

SCALES = [(0, 2, 4, 5, 7, 9, 11), (0, 2, 4, 5, 7, 9, 11), (0, 2, 3, 5, 7, 8, 11), (0, 2, 3, 5, 7, 8, 10)]

# No finger strikes one key twice in less.
FASTEST_REPEAT = 0.08


@dataclass(frozen=True)
class Note:
    key: int
    start: float
    # When the sound is damped, whether by the key or by the pedal.
    end: float
    velocity: float


@dataclass(frozen=True)
class Harmony:
    """Pitch classes."""

    scale: tuple[int, ...]
    chord: tuple[int, ...]


@dataclass(frozen=True)
class Span:
    """A stretch of one harmony, and what one voice has to fill it with."""

    harmony: Harmony
    # The key around which the voice lies.
    centre: int
    steps: int


# The keys that a voice strikes on each step of a span.
Texture = Callable[[Random, Span], list[list[int]]]


def keys_of(classes: tuple[int, ...], low: int, high: int) -> list[int]:
    return [key for key in range(low, high + 1) if key % 12 in classes]


def voicing(random: Random, span: Span, most: int) -> list[int]:
    keys = keys_of(span.harmony.chord, span.centre - 7, span.centre + 8)
    size = min(int(random.integers(2, most + 1)), len(keys))
    return sorted(int(key) for key in random.choice(keys, size, replace=False))


def tune(random: Random, span: Span) -> list[list[int]]:
    keys = keys_of(span.harmony.scale, span.centre - 12, span.centre + 12)
    moves = random.choice([0, 0, 1, 1, 1, -1, -1, -1, 2, -2, 3, -3, 4, -5, 7, -7], span.steps)
    places = np.abs(len(keys) // 2 + np.cumsum(moves)) % len(keys)
    return [[keys[place]] for place in places]


def run(random: Random, span: Span) -> list[list[int]]:
    """A scale, an arpeggio or a chromatic run that turns at the ends of its range."""
    classes = pick(random, [span.harmony.scale, span.harmony.chord, span.harmony.chord, tuple(range(12))])
    reach = int(random.integers(6, 17))
    keys = keys_of(classes, span.centre - reach, span.centre + reach)
    there_and_back = keys + keys[-2:0:-1]
    first = pick(random, [0, int(random.integers(len(there_and_back)))])
    return [[there_and_back[(first + step) % len(there_and_back)]] for step in range(span.steps)]


def broken_chord(random: Random, span: Span) -> list[list[int]]:
    keys = voicing(random, span, 4)
    pattern = pick(random, [(0, -1, 1, -1), (0, 1, -1), (0, -1), (0, 1, -1, 1), (-1, 1, 0)])
    return [[keys[pattern[step % len(pattern)]]] for step in range(span.steps)]


def repeated_chord(random: Random, span: Span) -> list[list[int]]:
    """With a key left out now and then, so that each must be heard and not assumed."""
    keys = voicing(random, span, 4)
    return [[key for key in keys if random.random() < 0.88] or keys for _ in range(span.steps)]


def changing_chords(random: Random, span: Span) -> list[list[int]]:
    """A tune with notes of the harmony under it."""
    return [
        [key for key in keys_of(span.harmony.chord, top - 12, top - 2) if random.random() < 0.6] + [top]
        for (top,) in tune(random, span)
    ]


def bass_and_chords(random: Random, span: Span) -> list[list[int]]:
    bass = pick(random, keys_of(span.harmony.chord, span.centre - 20, span.centre - 6))
    low = pick(random, [[bass], [bass], [bass, bass + 12], [bass, bass + 7]])
    chord, every = voicing(random, span, 4), int(random.integers(2, 5))
    return [chord if step % every else low for step in range(span.steps)]


def trill(random: Random, span: Span) -> list[list[int]]:
    """Two keys in turn, which may be an octave apart or the same."""
    key = pick(random, keys_of(span.harmony.scale, span.centre - 4, span.centre + 4))
    interval = pick(random, [0, 0, 1, 2, 2, 12, 12, 7])
    return [[key + interval * (step % 2)] for step in range(span.steps)]


def any_keys(random: Random, span: Span) -> list[list[int]]:
    """No harmony at all, so that the network does not come to rely on it."""
    sizes = random.integers(1, 4, span.steps)
    return [[span.centre + int(key) for key in random.integers(-12, 13, size)] for size in sizes]


LINES: list[Texture] = [tune, tune, tune, run, run, broken_chord, broken_chord, trill]
CHORDS: list[Texture] = [repeated_chord, repeated_chord, changing_chords, bass_and_chords, any_keys]


def harmonies(random: Random) -> Iterator[Harmony]:
    tonic = int(random.integers(12))
    scale = tuple((tonic + step) % 12 for step in pick(random, SCALES))
    while True:
        root, size = pick(random, [0, 0, 0, 1, 2, 3, 3, 4, 4, 4, 5, 6]), pick(random, [3, 3, 4])
        yield Harmony(scale, tuple(scale[(root + 2 * third) % 7] for third in range(size)))


def voice(
    random: Random, spans: list[tuple[float, float, Harmony]], centre: int, velocity: float, alone: bool
) -> list[Note]:
    """One hand's part, or one voice of it. `alone` keeps it to one note at a time."""
    is_line = alone or random.random() < 0.55
    texture = pick(random, LINES if is_line else CHORDS)
    doubling = pick(random, [0, 0, 0, 0, 0, 12, 12, -12, 3, 9]) if is_line and not alone else 0
    step = log_uniform(random, 0.07 if is_line else 0.11, pick(random, [0.6, 0.8, 2]))
    legato = pick(random, [0.3, 0.6, 0.9, 1.0, 1.1, 1.1, 1.5, 2.5])
    rests, spread = pick(random, [0, 0.1, 0.4]), pick(random, [0, 0.003, 0.008, 0.015])
    unevenness = random.uniform(3, 10)
    notes = []
    for start, end, harmony in spans:
        # Mostly in twos and threes, so that the voices often strike together.
        steps = min((1, 2, 3, 4, 6, 8, 12, 16, 24), key=lambda count: abs(count - (end - start) / step))
        struck = texture(random, Span(harmony, centre + int(random.integers(-4, 5)), steps))
        kept = [index for index in range(steps) if random.random() >= rests]
        times = [start + (end - start) * index / steps for index in [*kept, steps]]
        velocity = float(np.clip(velocity + random.normal(0, 6), 28, 112))
        for index, (at, until) in zip(kept, itertools.pairwise(times), strict=True):
            keys = sorted({*struck[index], struck[index][0] + doubling * (random.random() < 0.9)})
            if not alone and random.random() < 0.02:
                keys.append(keys[-1] + pick(random, [-2, -1, 1, 2]))
            roll = random.uniform(0.02, 0.06) if random.random() < 0.04 else 0
            for place, key in enumerate(keys):
                onset = at + roll * place + random.normal(0, spread)
                held = max(0.04, (until - at) * legato * random.uniform(0.85, 1.15))
                inner = 0 if place == len(keys) - 1 else random.uniform(0, 14)
                notes.append(Note(key, onset, onset + held, velocity - inner + random.normal(0, unevenness)))
    return notes


def playable(notes: list[Note], pedal_lifts: list[float]) -> list[Note]:
    """The notes that a piano can play, each ringing until the pedal lifts or its key is struck again."""
    kept: list[Note] = []
    last: dict[int, int] = {}
    for note in sorted(notes, key=lambda note: note.start):
        earlier = kept[last[note.key]] if note.key in last else None
        if not 0 <= note.key - LOWEST_KEY < KEYS or (earlier and note.start - earlier.start < FASTEST_REPEAT):
            continue
        if earlier:
            kept[last[note.key]] = replace(earlier, end=min(earlier.end, note.start))
        end = next((lift for lift in pedal_lifts if lift >= note.end), note.end)
        last[note.key] = len(kept)
        kept.append(replace(note, end=end, velocity=min(max(note.velocity, 20), 127)))
    return kept


def harmonic_spans(random: Random, start: float, end: float) -> list[tuple[float, float, Harmony]]:
    length = log_uniform(random, 0.6, 2.5)
    spans = []
    for harmony in harmonies(random):
        until = start + length * random.uniform(0.85, 1.15)
        if random.random() > 0.04:
            spans.append((start, until, harmony))
        if (start := until) >= end:
            break
    return spans


def piano_music(random: Random, start: float, end: float) -> list[Note]:
    spans = harmonic_spans(random, start, end)
    registers = pick(random, [(72,), (52,), (72, 50), (72, 52), (74, 56), (76, 62, 44), (72, 60, 46)])
    shift = pick(random, [0, 0, 0, 0, 0, 0, 0, -9, 12, 19])
    loudest = random.uniform(48, 105)
    notes = []
    for number, register in enumerate(registers):
        softer = random.uniform(0, 24) if number or random.random() < 0.2 else 0
        centre = register + shift + round(random.normal(0, 5))
        notes += voice(random, spans, centre, loudest - softer, alone=False)
    lifts = [until + 0.03 for _, until, _ in spans] if random.random() < 0.5 else []
    return playable(notes, lifts)


def single_line(random: Random, start: float, end: float, centre: int) -> list[Note]:
    notes = voice(random, harmonic_spans(random, start, end), centre, 80, alone=True)
    notes.sort(key=lambda note: note.start)
    joined = [replace(note, end=min(note.end, after.start)) for note, after in itertools.pairwise(notes)]
    return playable(joined, [])
