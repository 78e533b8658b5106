"""The network. All keys share its weights, and each layer is one matrix over shifted copies of its input."""

import math

import torch
from torch import Tensor, nn
from torch.nn import functional

from .features import BINS, BINS_PER_KEY
from .signals import KEYS

# A key reads the bins at these multiples of its frequency. Those below tell it whose partial it may be.
HARMONICS = (1 / 3, 1 / 2, 2 / 3, 1, 3 / 2, 2, 3, 4, 5, 6, 7, 8, 9, 10)
HARMONIC_BINS = tuple(round(12 * BINS_PER_KEY * math.log2(harmonic)) for harmonic in HARMONICS)
PLANES = 4
CHANNELS = 48
# What keys tell each other, and the semitones across which they do.
MESSAGE = 16
NEIGHBOURS = (-28, -24, -19, -12, -7, -2, -1, 1, 2, 12, 19, 24)
# A layer in time with this stride in frames, or one across the keys for 0.
LAYERS = (1, 2, 0, 4, 1, 0, 2)

# The outputs. The delay is from the frame to the onset, in frames.
ONSET, DELAY, LOUDNESS, SOUNDING, PLUCKED, HELD = range(6)
OUTPUTS = 6


def later(frames: Tensor, by: int) -> Tensor:
    """What each frame will be so many frames on, with zeros past the ends."""
    return functional.pad(frames, (0, 0, 0, 0, -by, by))


def planes(magnitudes: Tensor) -> Tensor:
    """The log magnitudes, and how far the long window's is rising."""
    logs = torch.log(1 + magnitudes) / 4
    rise = later(logs[..., :1], 2) - later(logs[..., :1], -2)
    return torch.cat([logs, 2 * rise.relu()], dim=-1)


class InTime(nn.Module):
    def __init__(self, stride: int) -> None:
        super().__init__()
        self.stride = stride
        self.mix = nn.Linear(3 * CHANNELS, CHANNELS)

    def forward(self, state: Tensor) -> Tensor:
        # As a convolution, this needs no shifted copies.
        kernel = self.mix.weight.view(CHANNELS, 3, 1, CHANNELS).permute(0, 3, 1, 2)
        active = state.relu().permute(0, 3, 1, 2)
        mixed = functional.conv2d(active, kernel, self.mix.bias, 1, (self.stride, 0), (self.stride, 1))
        return state + mixed.permute(0, 2, 3, 1)


class AcrossKeys(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.tell = nn.Linear(CHANNELS, MESSAGE)
        self.mix = nn.Linear((len(NEIGHBOURS) + 1) * MESSAGE, CHANNELS)

    def forward(self, state: Tensor) -> Tensor:
        told = self.tell(state.relu()).relu()
        padded = functional.pad(told, (0, 0, -NEIGHBOURS[0], NEIGHBOURS[-1]))
        heard = [padded.narrow(2, shift - NEIGHBOURS[0], KEYS) for shift in NEIGHBOURS]
        # The mean over the keys shows a knock or a chord's attack.
        everyone = told.mean(dim=2, keepdim=True).expand_as(told)
        mixed: Tensor = self.mix(torch.cat([*heard, everyone], dim=-1))
        return state + mixed


class Network(nn.Module):
    """Batches by frames by bins by three, to batches by frames by keys by outputs."""

    def __init__(self) -> None:
        super().__init__()
        self.read = nn.Linear(len(HARMONICS) * BINS_PER_KEY * PLANES, CHANNELS)
        self.register = nn.Parameter(torch.zeros(KEYS, CHANNELS))
        self.layers = nn.Sequential(*(InTime(stride) if stride else AcrossKeys() for stride in LAYERS))
        self.answer = nn.Linear(CHANNELS, OUTPUTS)
        with torch.no_grad():
            self.answer.bias.copy_(torch.tensor([-5.0, 0, -1, -3, -3, -5]))

    def forward(self, magnitudes: Tensor) -> Tensor:
        lowest, span = HARMONIC_BINS[0], KEYS * BINS_PER_KEY
        inputs = planes(magnitudes)
        if torch.is_autocast_enabled("cpu"):
            inputs = inputs.bfloat16()
        padded = functional.pad(inputs, (0, 0, -lowest, HARMONIC_BINS[-1] + span - BINS))
        shape = (*inputs.shape[:2], KEYS, BINS_PER_KEY * PLANES)
        partials = [padded.narrow(2, shift - lowest, span).reshape(shape) for shift in HARMONIC_BINS]
        state = self.read(torch.cat(partials, dim=-1)) + self.register.to(inputs.dtype)
        outputs: Tensor = self.answer(self.layers(state).relu())
        return outputs.float()
