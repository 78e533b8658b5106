"""Writing the weights for the program, and the answers that its test must reproduce."""

from pathlib import Path

import numpy as np
import torch
from torch import nn

from . import features
from .network import Network
from .signals import RATE, Floats, hertz

# The frames of the test signal whose magnitudes and outputs are written.
CHECKED_FRAMES = (20, 37)


def weights(model: Network) -> bytes:
    """Little-endian floats: the bias of each key, then each matrix by inputs and outputs, with its bias."""
    linears = [layer for layer in model.modules() if isinstance(layer, nn.Linear)]
    tensors = [model.register, *(part for linear in linears for part in (linear.weight.T, linear.bias))]
    return b"".join(tensor.detach().numpy().astype("<f4").tobytes() for tensor in tensors)


def check_signal() -> Floats:
    """Three struck notes. The test in `src/listen/piano/network.rs` makes the same."""
    times = np.arange(3 * RATE // 2) / RATE
    # A quick sweep stands in for noise, without which a silent line's phase would be mere rounding.
    sound = 0.003 * np.sin(0.37 * np.arange(len(times)) ** 2.0)
    for key, start in ((48, 0.2), (64, 0.5), (79, 0.92)):
        since = np.maximum(times - start, 0)
        for number in range(1, 7):
            sound += 0.1 / number * np.exp(-number * since) * np.sin(2 * np.pi * number * hertz(key) * since)
    return sound.astype(np.float32)


def answers(model: Network) -> bytes:
    """Little-endian floats: for each checked frame, its magnitudes and then its outputs."""
    magnitudes = features.magnitudes(check_signal())
    with torch.no_grad():
        outputs = model(torch.from_numpy(magnitudes)[None])[0].numpy()
    return b"".join(
        part[at].astype("<f4").tobytes() for at in CHECKED_FRAMES for part in (magnitudes, outputs)
    )


def write(model: Network, folder: Path) -> None:
    (folder / "weights.bin").write_bytes(weights(model))
    (folder / "answers.bin").write_bytes(answers(model))
