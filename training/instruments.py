"""Instruments that are drawn afresh for every clip, so that no one piano can be learnt by heart."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from .music import Note
from .signals import (
    RATE,
    Floats,
    Random,
    band_noise,
    clock,
    decay,
    gain,
    hertz,
    log_uniform,
    mix_into,
    pick,
    rms,
)
from .sources import OVERSAMPLING, Bank

# The sound of a key at a velocity, for so many samples if it lasts that long.
Timbre = Callable[[int, float, int], Floats]

LONGEST_NOTE = int(3.8 * RATE)
# Keys above this one have no dampers.
LAST_DAMPED_KEY = 89
# A sample that runs out must not end in a click.
FADE_OUT = np.linspace(1, 0, 800, dtype=np.float32)


def tuning(random: Random, stretch: float) -> list[float]:
    """Each key's error in semitones, with what is left of the whole piano's after it has been measured."""
    from_middle = (np.arange(128) - 62) / 46
    scatter = random.normal(0, log_uniform(random, 0.01, 0.08), 128)
    return [float(error) for error in random.normal(0, 0.06) + 0.3 * stretch * from_middle**3 + scatter]


def resampled(sample: Floats, places: NDArray[np.float64]) -> Floats:
    whole = places.astype(np.intp)
    before = sample.take(whole, mode="clip")
    return before + (places - whole).astype(np.float32) * (sample[1:].take(whole, mode="clip") - before)


def sampled(random: Random, bank: Bank, vibrato: float = 0) -> Timbre:
    """Plays each key on a neighbour's sample, through echoes that give each partial another strength."""
    errors = tuning(random, random.uniform(-0.3, 0.6))
    borrowed = (random.uniform(-3, 3) + random.normal(0, 1, 128)).tolist()
    delays, echoes = random.integers(8, 200, (128, 2)), random.normal(0, random.uniform(0, 0.4), (128, 2))
    brighter = random.normal(0, 18)
    # A second string that is a little out makes a held note swell, which must not pass for a stroke.
    second_string = random.uniform(0.2, 0.9, 128) * (random.random() < 0.45)
    unisons = 1 + random.normal(0, log_uniform(random, 1.5, 7), 128) / 1731

    def play(key: int, velocity: float, samples: int) -> Floats:
        layer = bank[min(bank, key=lambda recorded: abs(recorded - velocity - brighter))]
        source = min(layer, key=lambda recorded: abs(recorded - key - borrowed[key]))
        sample, step = layer[source], OVERSAMPLING * math.pow(2, (key + errors[key] - source) / 12)
        places = np.arange(min(samples, int(0.99 * len(sample) / step)), dtype=np.float64) * step
        if vibrato:
            turn = 2 * math.pi * random.uniform(4.5, 7) / (RATE * step)
            places += vibrato / 17.3 / turn * (1 - np.cos(turn * places))
        dry = resampled(sample, places)
        if second_string[key]:
            dry += np.float32(second_string[key]) * resampled(sample, places * unisons[key])
        sound: Floats = dry.copy()
        for delay, echo in zip(delays[key], echoes[key], strict=True):
            sound[delay:] += np.float32(echo) * dry[:-delay]
        return sound

    return play


def ringing(frequencies: Floats, rates: Floats, amplitudes: Floats, phases: Floats, samples: int) -> Floats:
    """A sum of decaying sines. As a product of a coarse and a fine grid of time it is one matrix product."""
    fine = clock(128)[:, None]
    coarse = np.arange(-(-samples // 128))[:, None] * (128 / RATE)
    cycles = coarse * frequencies
    turns = np.float32(2 * np.pi) * (cycles - np.floor(cycles)).astype(np.float32) + phases
    sizes = amplitudes * np.exp(-np.minimum(coarse.astype(np.float32) * rates, 20))
    left = np.hstack([sizes * np.sin(turns), sizes * np.cos(turns)])
    turns, sizes = np.float32(2 * np.pi) * fine * frequencies, np.exp(-fine * rates)
    sound: Floats = left @ np.hstack([sizes * np.cos(turns), sizes * np.sin(turns)]).T
    return sound.ravel()[:samples]


def modelled(random: Random) -> Timbre:
    """Stiff strings in slightly mistuned pairs, struck by a hammer that knocks on the soundboard."""
    errors = tuning(random, random.uniform(0.3, 1.5))
    logs = np.interp(np.arange(128), [21, 42, 60, 84, 108], np.log([3e-4, 1.1e-4, 3.2e-4, 2.4e-3, 1.8e-2]))
    stiffness = np.exp(logs + random.normal(0.1, 0.35) + random.normal(0, 0.15, 128))
    strike, slope = random.uniform(1 / 9.5, 1 / 7), random.uniform(0.2, 1.2)
    hammer, board = log_uniform(random, 600, 2400), log_uniform(random, 60, 220)
    damping, unison = log_uniform(random, 0.5, 2), log_uniform(random, 0.5, 6) / 1731
    uneven = random.normal(0, random.uniform(0.3, 0.9), (128, 40))
    aftersound = random.uniform(0.2, 0.6)
    quirks = random.normal(0, 1, (128, 4, 40))
    knock = band_noise(random, RATE // 4, log_uniform(random, 50, 200), log_uniform(random, 400, 2500))
    knock *= decay(len(knock), log_uniform(random, 0.015, 0.07)) * gain(random.uniform(-26, -8))

    def play(key: int, velocity: float, samples: int) -> Floats:
        first, numbers = hertz(key + errors[key]), np.arange(1, 41)
        at = numbers * first * np.sqrt((1 + stiffness[key] * numbers**2) / (1 + stiffness[key]))
        numbers, at = numbers[at < 7800], at[at < 7800]
        split, prompt, after, share = quirks[key, :, : len(at)]
        cutoff = hammer * math.pow(2, (velocity - 70) / 40 + (key - 60) / 40)
        sizes = (0.1 + np.abs(np.sin(np.pi * strike * numbers))) * numbers**-slope
        sizes *= np.exp(uneven[key, : len(at)]) / ((1 + (at / cutoff) ** 2.5) * (1 + (board / at) ** 3))
        rates = damping * (0.5 + at / 260 + math.pow(2, (key - 72) / 12))
        sound = ringing(
            np.concatenate([at, at * (1 + unison * split)]).astype(np.float32),
            np.concatenate([rates * np.exp(prompt / 2.5), rates / 5 * np.exp(after / 3)]).astype(np.float32),
            np.concatenate([sizes, aftersound * sizes * np.exp(share / 2)]).astype(np.float32),
            np.tile(44 * uneven[key, : len(at)], 2).astype(np.float32),
            samples,
        )
        sound /= rms(sound[: RATE // 10])
        mix_into(sound, knock * gain((key - 66) / 3), 0)
        sound[:160] *= 1 - decay(160, 0.002)
        return sound

    return play


def blown(random: Random) -> Timbre:
    """A steady tone through fixed resonances, which may start as sharply as a piano's does."""
    formants, slope = random.normal(0, 1.2, 14), random.uniform(0.3, 2)
    evens, attack = pick(random, [1, 1, 0.15]), log_uniform(random, 0.006, 0.05)
    wobble = log_uniform(random, 0.0005, 0.006)

    def play(key: int, _velocity: float, samples: int) -> Floats:
        first = hertz(key + random.normal(0, 0.1))
        numbers = np.arange(1, min(30, int(7500 / first)) + 1)
        sizes = np.exp(np.interp(np.log(numbers * first), np.linspace(4, 9, 14), formants)) * numbers**-slope
        sizes[1::2] *= evens
        cycle = np.fft.irfft(np.concatenate([[0], sizes * np.exp(2j * numbers**2)]), 1024).astype(np.float32)
        knots = np.arange(0, samples + 1600, 1600)
        speed, swell = (
            np.interp(np.arange(samples), knots, random.normal(0, 1, len(knots))) for _ in range(2)
        )
        places = np.cumsum(1 + wobble * speed) * (1023 * first / RATE)
        envelope = (1 - decay(samples, attack)) * (1 + 0.1 * swell).astype(np.float32)
        sound: Floats = resampled(cycle, places % 1023) * envelope
        return sound

    return play


def perform(random: Random, timbre: Timbre, notes: list[Note], samples: int) -> tuple[Floats, list[float]]:
    """The dry sound of the notes, and the amplitude at which each starts."""
    curve, tilt = random.uniform(1.2, 2.1), random.normal(-0.04, 0.08)
    voicing = random.normal(0, random.uniform(0.5, 2.5), 128)
    release = log_uniform(random, 0.025, 0.12)
    thud = band_noise(random, RATE // 10, 60, 700) * decay(RATE // 10, 0.02) * gain(random.uniform(-66, -40))
    # An upright's action is loud, and hardly softer for a soft note.
    action = band_noise(random, RATE, log_uniform(random, 40, 150), log_uniform(random, 300, 3000), 0.3)
    thump = decay(RATE // 4, log_uniform(random, 0.015, 0.08)) * gain(random.uniform(-46, -16))
    track, amplitudes = np.zeros(samples, np.float32), []
    next_start: dict[int, float] = {}
    for note in reversed(notes):
        damper = 0.5 if note.key > LAST_DAMPED_KEY else release * math.pow(2, (60 - note.key) / 36)
        damper = 0.012 if next_start.get(note.key) == note.end else damper
        next_start[note.key] = note.start
        held = round((note.end - note.start) * RATE)
        length = max(min(held + round(6 * damper * RATE), LONGEST_NOTE), RATE // 8)
        sound = timbre(note.key, note.velocity, length)
        amplitude = math.pow(note.velocity / 127, curve) * gain(tilt * (note.key - 60) + voicing[note.key])
        sound *= amplitude / rms(sound[: RATE // 8])
        sound[held:] *= decay(len(sound[held:]), damper)
        sound[-len(FADE_OUT) :] *= FADE_OUT
        mix_into(track, sound, note.start)
        own_thump = action[100 * note.key :][: len(thump)] * thump * np.float32(math.sqrt(amplitude))
        mix_into(track, own_thump.astype(np.float32, copy=False), note.start)
        mix_into(track, thud, note.end)
        amplitudes.append(amplitude)
    return track, amplitudes[::-1]
