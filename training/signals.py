"""The sample rate, and the small tools that every maker of sound needs."""

import math
from collections.abc import Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy import fft

RATE = 16_000
LOWEST_KEY = 21
KEYS = 88

Floats = NDArray[np.float32]
Random = np.random.Generator
T = TypeVar("T")


def pick(random: Random, choices: Sequence[T]) -> T:
    return choices[int(random.integers(len(choices)))]


def log_uniform(random: Random, low: float, high: float) -> float:
    return math.exp(random.uniform(math.log(low), math.log(high)))


def hertz(pitch: float) -> float:
    return 440 * math.pow(2, (pitch - 69) / 12)


def gain(decibels: float) -> float:
    return math.pow(10, decibels / 20)


def rms(sound: Floats) -> float:
    return math.sqrt(float(sound @ sound) / max(len(sound), 1)) + 1e-9


def clock(samples: int) -> Floats:
    """The time of each sample, in seconds."""
    return np.arange(samples, dtype=np.float32) / np.float32(RATE)


def decay(samples: int, seconds: float) -> Floats:
    """An envelope that falls by a factor of e in so many seconds."""
    envelope: Floats = np.exp(-np.minimum(clock(samples) / np.float32(seconds), np.float32(30)))
    return envelope


def white(random: Random, samples: int) -> Floats:
    return random.standard_normal(samples, dtype=np.float32)


def band_noise(random: Random, samples: int, low: float, high: float, slope: float = 0) -> Floats:
    """Noise of unit power between two frequencies, falling by `slope` times 6 dB an octave."""
    size = fft.next_fast_len(samples, real=True)
    at = np.linspace(1, RATE / 2, size // 2 + 1, dtype=np.float32)
    shape = (at / low) ** -slope / ((1 + np.square(low / at)) * (1 + np.square(at / high)))
    spectrum = white(random, 2 * len(at)).view(np.complex64) * shape
    noise: Floats = fft.irfft(spectrum, size)[:samples]
    return noise / np.float32(rms(noise))


def mix_into(track: Floats, sound: Floats, seconds: float) -> None:
    """Adds as much of `sound` as fits, starting at a time that may be before the track does."""
    start = round(seconds * RATE)
    first, last = max(start, 0), min(start + len(sound), len(track))
    if first < last:
        track[first:last] += sound[first - start : last - start]
