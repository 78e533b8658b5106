"""Sound to the network's input. `src/listen/piano/features.rs` is its twin, and a test compares them."""

import functools

import numpy as np
from numpy.typing import NDArray
from scipy import fft, sparse

from .signals import LOWEST_KEY, RATE, Floats

HOP = 400
# A window and its transform's size: a long one to tell pitches apart, and a short one for time.
WINDOWS = ((2560, 4096), (768, 1024))
# The frames over which a partial's phase is foreseen.
FORESIGHT = 2
BINS_PER_KEY = 3
# Bin 0 is a third of a semitone below the lowest key, and the last is just under half of RATE.
BINS = 294
LOWEST_PITCH = LOWEST_KEY - 1 / BINS_PER_KEY

# The seconds in which the level falls by a factor of e, after a loud moment and before one.
LEVEL_AFTER, LEVEL_BEFORE = 4.0, 2.0
# It falls no further than this share of the take's loud frames, so that a silence stays one.
LEVEL_FLOOR = 0.05
# Partials weaker than this share of the level fade out of the input.
FAINT = 0.002


def frames(sound: Floats, width: int) -> Floats:
    """Frame t is centred on sample t * HOP."""
    padded = np.pad(sound, width // 2)
    return np.lib.stride_tricks.sliding_window_view(padded, width)[::HOP][: -(-len(sound) // HOP)]


@functools.cache
def filters(size: int) -> sparse.csr_array:
    """A triangle for each bin, which reaches its neighbours and at least one line of the transform."""
    centres = 440 * 2 ** ((LOWEST_PITCH + np.arange(BINS) / BINS_PER_KEY - 69) / 12) * size / RATE
    widths = np.maximum(centres * (2 ** (1 / 12 / BINS_PER_KEY) - 1), 1)
    distances = np.abs(np.arange(size // 2 + 1) - centres[:, None]) / widths[:, None]
    return sparse.csr_array(np.maximum(1 - distances, 0).astype(np.float32))


def levels(sound: Floats) -> Floats:
    """How loud the music is around each frame."""
    loudness = np.sqrt(np.square(frames(sound, 2 * HOP)).mean(axis=1))
    floor = max(LEVEL_FLOOR * float(np.sort(loudness)[len(loudness) * 95 // 100]), 1e-6)
    logs, times = np.log(np.maximum(loudness, floor)), np.arange(len(loudness)) * HOP / RATE
    after = np.maximum.accumulate(logs + times / LEVEL_AFTER) - times / LEVEL_AFTER
    before = np.maximum.accumulate((logs - times / LEVEL_BEFORE)[::-1])[::-1] + times / LEVEL_BEFORE
    level: Floats = np.exp(np.maximum(after, before)).astype(np.float32)
    return level


def spectra(sound: Floats, width: int, size: int) -> NDArray[np.complex64]:
    window = (np.hanning(width + 1)[:-1] * 4 / width).astype(np.float32)
    lines: NDArray[np.complex64] = fft.rfft(frames(sound, width) * window, size)
    return lines


def unforeseen(lines: NDArray[np.complex64]) -> NDArray[np.complex64]:
    """What is left when each line is taken to go on turning as it did.

    A key that is struck again may get no louder, but its phase jumps. One that rings on keeps it.
    """
    padded = np.pad(lines, ((2 * FORESIGHT, 0), (0, 0)))
    last, before = padded[FORESIGHT:-FORESIGHT], padded[: -2 * FORESIGHT]
    turn = last * before.conj()
    left: NDArray[np.complex64] = lines - last * turn * (1 / (np.abs(turn) + np.float32(1e-18)))
    return left


def magnitudes(sound: Floats) -> Floats:
    """Frames by bins by three: the long window, the short one, and what is unforeseen in the long one.

    The unit is the faintest partial that matters.
    """
    long, short = (spectra(sound, width, size) for width, size in WINDOWS)
    planes = []
    for lines in (long, short, unforeseen(long)):
        power = np.square(lines.real) + np.square(lines.imag)
        planes.append(np.sqrt(filters(2 * lines.shape[1] - 2) @ power.T).T)
    scaled: Floats = np.stack(planes, axis=-1) / (FAINT * levels(sound))[:, None, None]
    return np.ascontiguousarray(scaled)
