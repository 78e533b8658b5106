"""The recorded instruments and the speech that the clips are made from."""

import re
import struct
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile
from scipy import signal

from .signals import KEYS, LOWEST_KEY, RATE, Floats, Random, pick

# Samples are kept at twice the rate, so that straight lines between them are a fair resampling.
OVERSAMPLING = 2
SAMPLE_SECONDS = 4

SOUNDFONTS = Path("/usr/share/sounds/sf2")
FLUID, MUSESCORE = SOUNDFONTS / "FluidR3_GM.sf2", SOUNDFONTS / "MuseScore_General_Full.sf2"

# General MIDI programs, from 0. Each held one has the middle of its range.
GRAND_PIANO, ELECTRIC_PIANO = 0, 4
GUITARS = (24, 25, 27)
HELD = {19: 64, 21: 64, 40: 74, 41: 66, 42: 52, 48: 64, 52: 62, 53: 62, 56: 68, 57: 52, 65: 64, 68: 72,
        70: 50, 71: 66, 73: 78, 74: 78}  # fmt: skip

LANGUAGES = ("en", "en-us", "de", "fr", "es", "it", "nl", "pl", "pt", "sv", "fi", "cmn", "hi", "tr")
SPEAKERS = ("m1", "m2", "m3", "m4", "m7", "f1", "f2", "f3", "f4", "f5", "klatt", "klatt3")
REMARKS = ("hello", "okay, once more", "oh no", "sorry", "thank you", "here we go", "um", "well done")

# For each velocity that was recorded, the sample of each key that was.
Bank = dict[int, dict[int, Floats]]


@dataclass(frozen=True)
class Sources:
    pianos: list[Bank]
    electric_pianos: list[Bank]
    guitars: list[Bank]
    # Each with the middle of its range.
    held: list[tuple[Bank, int]]
    speech: list[Floats]


def read_mono(path: Path, side: int | None, oversampling: int) -> Floats:
    """One channel of a file, or their mean, with nothing above half of RATE."""
    channels, rate = soundfile.read(path, dtype="float32", always_2d=True)
    mono = channels.mean(axis=1) if side is None else channels[:, side]
    sound: Floats = signal.resample_poly(signal.resample_poly(mono, RATE, rate), oversampling, 1)
    return sound


def from_attack(sample: Floats) -> Floats:
    size = np.abs(sample[: RATE * OVERSAMPLING // 2])
    start = max(0, int(np.argmax(size > 0.05 * size.max())) - 32)
    return sample[start : start + SAMPLE_SECONDS * RATE * OVERSAMPLING].copy()


def salamander(modules: Path, side: int) -> Bank:
    """One of the two microphones of the Salamander grand, whose files are named like D#4v13.ogg."""
    bank: Bank = {}
    for path in sorted(modules.glob("@audio-samples/piano-velocity*/audio/*.ogg")):
        name, octave, layer = re.findall(r"([A-G]#?)(\d)v(\d+)", path.stem)[0]
        key = 12 * (int(octave) + 1) + "C D EF G A B".index(name[0]) + len(name) - 1
        bank.setdefault(8 * int(layer) - 4, {})[key] = from_attack(read_mono(path, side, OVERSAMPLING))
    if not bank:
        raise FileNotFoundError(f"no piano samples under {modules}; run training/rebuild")
    return bank


def one_key_at_a_time(program: int, keys: range, velocity: int) -> bytes:
    """A MIDI file with a key every SAMPLE_SECONDS + 1 seconds, at ten ticks a second."""
    events = bytes([0, 0xC0, program])
    for key in keys:
        events += bytes([0, 0x90, key, velocity, 10 * SAMPLE_SECONDS + 2, 0xB0, 120, 0, 8, 0x80, key, 0])
    events += b"\0\xff\x2f\0"
    return b"MThd" + struct.pack(">IHHH", 6, 0, 1, 5) + b"MTrk" + struct.pack(">I", len(events)) + events


def soundfont_bank(font: Path, program: int, keys: range, velocities: tuple[int, ...]) -> Bank:
    bank: Bank = {}
    stride = (SAMPLE_SECONDS + 1) * RATE * OVERSAMPLING
    with tempfile.TemporaryDirectory() as folder:
        midi, wave = Path(folder, "keys.mid"), Path(folder, "keys.wav")
        for velocity in velocities:
            midi.write_bytes(one_key_at_a_time(program, keys, velocity))
            dry = ["-R", "0", "-C", "0", "-o", "synth.dynamic-sample-loading=1", "-O", "float"]
            command = ["fluidsynth", "-niq", *dry, "-r", "32000", "-F", str(wave), str(font), str(midi)]
            subprocess.run(command, check=True, capture_output=True)
            sound = read_mono(wave, None, OVERSAMPLING)
            samples = {key: from_attack(sound[index * stride :][:stride]) for index, key in enumerate(keys)}
            bank[velocity] = {key: sample for key, sample in samples.items() if np.abs(sample).max() > 1e-5}
    return bank


def utterance(random: Random) -> Floats:
    """Numbers are words in every language."""
    text = f"{pick(random, REMARKS)}, {random.integers(9999)}{pick(random, '?!,.')} {random.integers(99)}"
    speaker = f"{pick(random, LANGUAGES)}+{pick(random, SPEAKERS)}"
    manner = ["-v", speaker, "-p", str(random.integers(15, 90)), "-s", str(random.integers(100, 210))]
    with tempfile.NamedTemporaryFile(suffix=".wav") as wave:
        subprocess.run(["espeak-ng", *manner, "-w", wave.name, text], check=True)
        return read_mono(Path(wave.name), None, 1)


def gather(random: Random, modules: Path) -> Sources:
    keyboard, fonts = range(LOWEST_KEY, LOWEST_KEY + KEYS), (FLUID, MUSESCORE)
    return Sources(
        pianos=[
            salamander(modules, 0),
            salamander(modules, 1),
            soundfont_bank(FLUID, GRAND_PIANO, keyboard[::2], (40, 75, 115)),
            *[soundfont_bank(MUSESCORE, GRAND_PIANO, keyboard, (30, 55, 75, 95, 120))] * 2,
        ],
        electric_pianos=[soundfont_bank(FLUID, ELECTRIC_PIANO, keyboard[::3], (50, 100))],
        guitars=[soundfont_bank(FLUID, guitar, range(40, 86, 3), (90,)) for guitar in GUITARS],
        held=[
            (soundfont_bank(font, program, range(middle - 15, middle + 16, 3), (90,)), middle)
            for font in fonts
            for program, middle in HELD.items()
        ],
        speech=[utterance(random) for _ in range(300)],
    )
