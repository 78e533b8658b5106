"""Fitting the network to the clips."""

import time
from collections.abc import Callable

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from . import clips, network
from .clips import Clip
from .features import BINS
from .network import Network
from .signals import Random, pick

BATCH = 4
CROP = 96
# Frames at the ends of a crop that see too little to be judged.
EDGE = 4
REPORT_EVERY = 500


def batch(random: Random, pool: list[Clip]) -> tuple[Tensor, Tensor, Tensor]:
    """Magnitudes, targets, and which clips are plucked. Each crop gets a fresh tone control."""
    inputs, targets, plucked = [], [], []
    for clip in (pick(random, pool) for _ in range(BATCH)):
        first = int(random.integers(clips.FRAMES - CROP + 1))
        knots = random.normal(0, 0.25, 16) + random.normal(0, 0.25)
        tone = np.exp(np.interp(np.linspace(0, 15, BINS), np.arange(16), knots)).astype(np.float32)
        crop = torch.from_numpy(clip.magnitudes[first : first + CROP])
        crop = crop * torch.from_numpy(tone[:, None])
        # A lossy codec leaves a share of every partial unforeseen.
        crop[..., 2] = torch.hypot(
            crop[..., 2], crop[..., 0] * torch.rand(CROP, BINS) * random.uniform(0, 0.25)
        )
        inputs.append(crop)
        targets.append(torch.from_numpy(clips.targets(clip, first, CROP)))
        plucked.append(float(clip.is_plucked))
    return torch.stack(inputs), torch.stack(targets, dim=1), torch.tensor(plucked)[:, None, None]


def losses(outputs: Tensor, targets: Tensor, plucked: Tensor) -> dict[str, Tensor]:
    """Each summed over the batch."""
    outputs, targets = outputs.permute(3, 0, 1, 2).contiguous(), targets[:, :, EDGE:-EDGE]
    onset = outputs[network.ONSET]
    # An onset may be claimed a frame off, so that a peak's height is the chance of a note and
    # not of its exact time.
    peak = torch.stack([onset[:, EDGE + by : CROP - EDGE + by] for by in (-1, 0, 1)]).amax(dim=0)
    onset, delay, loudness, sounding, is_plucked, held = outputs[:, :, EDGE:-EDGE]
    near, is_sounding = targets[clips.NEAR_ONSET], targets[clips.SOUNDING]

    def surprise(logits: Tensor, truth: Tensor, weight: Tensor | None = None) -> Tensor:
        return functional.binary_cross_entropy_with_logits(logits, truth, weight, reduction="sum")

    errors = (delay - targets[clips.DELAY]).abs() + (loudness - targets[clips.LOUDNESS]).abs()
    return {
        "onset": 2 * (functional.softplus(-peak) * targets[clips.ONSET]).sum()
        + (functional.softplus(onset) * (1 - near)).sum(),
        "time and loudness": 0.1 * (errors * near).sum(),
        "sounding": 0.03 * surprise(sounding, is_sounding, 1 - targets[clips.FADED]),
        "timbre": 0.02 * surprise(is_plucked, plucked.expand_as(is_plucked), is_sounding)
        + 0.06 * surprise(held, targets[clips.HELD]),
    }


def fit(seed: int, pool: list[Clip], steps: int, save: Callable[[Network], None]) -> Network:
    torch.manual_seed(seed)
    random, model = np.random.default_rng(seed), Network()
    matrices = [p for name, p in model.named_parameters() if name.endswith("weight") and "answer" not in name]
    others = [p for p in model.parameters() if not any(p is matrix for matrix in matrices)]
    optimisers = [
        torch.optim.Muon(matrices, lr=0.004, weight_decay=0.01),
        torch.optim.AdamW(others, lr=0.002, weight_decay=0.01),
    ]

    def pace(step: int) -> float:
        """Up quickly, level for a while, and then straight down to nothing."""
        return min((step + 1) / 50, 1, 1.3 * (1 - step / steps))

    schedules = [torch.optim.lr_scheduler.LambdaLR(optimiser, pace) for optimiser in optimisers]
    # Half precision is much faster, but only where the processor has it.
    is_halved = bool(torch.cpu.get_capabilities().get("avx512_bf16"))
    totals: dict[str, float] = {}
    started = time.monotonic()
    for step in range(1, steps + 1):
        inputs, targets, plucked = batch(random, pool)
        with torch.autocast("cpu", enabled=is_halved):
            outputs = model(inputs)
        parts = losses(outputs, targets, plucked)
        model.zero_grad()
        torch.autograd.backward(torch.stack(list(parts.values())).sum() / 100)
        torch.nn.utils.clip_grad_norm_(model.parameters(), 5)
        for optimiser, schedule in zip(optimisers, schedules, strict=True):
            optimiser.step()
            schedule.step()
        totals = {name: totals.get(name, 0) + part.item() for name, part in parts.items()}
        if step % REPORT_EVERY == 0:
            means = ", ".join(f"{name} {total / REPORT_EVERY:.2f}" for name, total in totals.items())
            print(f"step {step} of {steps}, {time.monotonic() - started:.0f} s: {means}", flush=True)
            totals = {}
            save(model)
    return model
