"""What happens to sound on its way into a phone: the room, other noises, and the microphone."""

import numpy as np
from scipy import fft, ndimage

from .signals import (
    RATE,
    Floats,
    Random,
    band_noise,
    clock,
    decay,
    gain,
    log_uniform,
    mix_into,
    pick,
    rms,
    white,
)


def echoes(random: Random) -> Floats:
    """A room's answer to a click. Its treble dies sooner than its bass."""
    fading = log_uniform(random, 0.2, 2.0) / 6.9
    samples = min(int(6 * fading * RATE), RATE * 3 // 2)
    tail = band_noise(random, samples, 40, 900) * decay(samples, fading) / 2
    tail += white(random, samples) * decay(samples, fading * random.uniform(0.4, 0.9))
    tail *= 1 - decay(samples, 0.01)
    answer: Floats = tail * np.float32(gain(random.uniform(-18, 6)) / np.linalg.norm(tail))
    answer[random.integers(15, 600, 6)] += random.normal(0, random.uniform(0, 0.35), 6)
    answer[0] = 1
    return answer


def microphone(random: Random, bins: int) -> Floats:
    at = np.linspace(1, RATE / 2, bins, dtype=np.float32)
    bumps = random.normal(0, random.uniform(1, 4), 12) + random.normal(0, 5) * np.linspace(-1, 1, 12)
    curve = np.interp(at, np.geomspace(40, RATE / 2, 12), 10 ** (bumps / 20)).astype(np.float32)
    top = pick(random, [3500, 5500, 7200, 7600, 9000, 9000, 9000])
    bass, treble = np.square(log_uniform(random, 20, 260) / at), np.square(np.square(at / top))
    response: Floats = curve / ((1 + bass) * (1 + np.square(np.square(treble))))
    return response


def metronome(random: Random, samples: int) -> Floats:
    """A click, a wood block or a beep, with another pitch on the first beat."""
    length = int(log_uniform(random, 0.015, 0.08) * RATE)
    envelope = pick(random, [decay(length, length / RATE / 4), np.ones(length, np.float32)])
    noise = white(random, length) * decay(length, 0.004) * random.uniform(0, 2)
    pitch, beats = log_uniform(random, 500, 3500), int(random.integers(2, 5))
    track = np.zeros(samples, np.float32)
    for beat, at in enumerate(np.arange(random.random(), samples / RATE, random.uniform(0.3, 1.2))):
        tone = np.sin(2 * np.pi * pitch * (1 if beat % beats else 1.5) * clock(length))
        mix_into(track, tone * envelope + noise, float(at))
    return track


def bump(random: Random) -> Floats:
    """The pedal, a knock on the phone, a creak or a turning page."""
    low = log_uniform(random, 30, 1500)
    if random.random() < 0.3:
        length = int(random.uniform(0.2, 0.9) * RATE)
        rustle = np.interp(np.linspace(0, 19, length), np.arange(20), random.random(20) ** 3)
        return (band_noise(random, length, low + 400, 6000) * rustle * np.hanning(length)).astype(np.float32)
    noise = band_noise(random, RATE // 3, low, low * random.uniform(1.5, 8))
    return noise * decay(len(noise), log_uniform(random, 0.006, 0.08))


def disturb(random: Random, track: Floats, speech: list[Floats], loudness: float) -> None:
    """Adds what else goes on in a room, measured against music of this loudness."""
    seconds, has_talk = len(track) / RATE, not track.any() or random.random() < 0.18
    if random.random() < 0.12:
        track += metronome(random, len(track)) * (loudness * gain(random.uniform(-10, 14)))
    for _ in range(pick(random, [0, 0, 1, 3, 6])):
        mix_into(track, bump(random) * (loudness * gain(random.uniform(-22, 6))), random.uniform(0, seconds))
    for _ in range(pick(random, [0, 1, 2]) if has_talk and speech else 0):
        words, speed = pick(random, speech), random.uniform(0.85, 1.25)
        words = np.interp(np.arange(0, len(words), speed), np.arange(len(words)), words).astype(np.float32)
        level = loudness * gain(random.uniform(-14, 4)) / rms(words)
        mix_into(track, words * level, random.uniform(-1, seconds - 1))


def record(random: Random, dry: Floats, loudness: float) -> Floats:
    """The track as a phone hears it, about as loud as it was."""
    answer = echoes(random)
    size = fft.next_fast_len(len(dry) + len(answer), real=True)
    spectrum = fft.rfft(dry, size) * fft.rfft(answer, size) * microphone(random, size // 2 + 1)
    sound: Floats = fft.irfft(spectrum, size)[: len(dry)].astype(np.float32, copy=False)
    sound *= rms(dry) / rms(sound)
    hiss = band_noise(random, len(sound), log_uniform(random, 20, 200), 9000, random.uniform(0, 1))
    sound += hiss * (loudness * gain(-random.triangular(8, 42, 65)))
    if random.random() < 0.12:
        turns = 2 * np.pi * pick(random, [50, 60]) * clock(len(sound))
        for number in range(1, 6):
            sound += np.sin(number * turns) * (loudness * gain(random.uniform(-45, -12)) / number)
    if random.random() < 0.15:
        # A phone's automatic gain.
        power = ndimage.uniform_filter1d(sound * sound, int(random.uniform(0.1, 0.6) * RATE))
        sound *= (0.05 + np.abs(power) / loudness**2) ** -random.uniform(0.1, 0.3)
    if random.random() < 0.08:
        ceiling = float(np.abs(sound).max()) * gain(random.uniform(-16, -3))
        np.clip(sound, -ceiling, ceiling, out=sound)
    return sound
