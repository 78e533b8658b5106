"""Makes the clips, fits the network, and writes its weights. `training/rebuild` installs what this needs."""

import argparse
import multiprocessing
from pathlib import Path

import numpy as np
import torch

from . import clips, export, learn, sources
from .clips import Clip
from .sources import Sources

HERE = Path(__file__).resolve().parent

# Set before the workers are forked, so that they share the samples.
shared: list[Sources] = []


def make_clip(seed: int, number: int) -> Clip:
    return clips.make(seed, number, shared[0])


def main() -> None:
    parser = argparse.ArgumentParser(prog="training/rebuild", description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--clips", type=int, default=6000, help="of 8 seconds and 0.6 MB each")
    parser.add_argument("--steps", type=int, default=15000)
    parser.add_argument("--out", type=Path, default=HERE.parent / "src/listen/piano", metavar="FOLDER")
    parser.add_argument(
        "--no-samples", action="store_true", help="use only the modelled piano, for a quick test"
    )
    args = parser.parse_args()

    # With one thread, sums are taken in one order, and a seed gives the same weights again.
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    args.out.mkdir(parents=True, exist_ok=True)
    random = np.random.default_rng(args.seed)
    shared.append(
        Sources([], [], [], [], []) if args.no_samples else sources.gather(random, HERE / "node_modules")
    )
    with multiprocessing.get_context("fork").Pool() as workers:
        pool = workers.starmap(make_clip, [(args.seed, number) for number in range(args.clips)], chunksize=10)
    print(f"made {len(pool)} clips with {sum(len(clip.struck) for clip in pool)} notes", flush=True)
    model = learn.fit(args.seed, pool, args.steps, lambda so_far: export.write(so_far, args.out))
    export.write(model, args.out)


if __name__ == "__main__":
    main()
