"""Trains the network that hears kicks, snares and hats."""
import numpy as np
import torch
from torch.nn import functional

from clips import equalised, levels, load, picker, rises
from network import Network, fit
from songs import DRUMS, RATE

STEP_RATE = RATE / 256
# In seconds after a hit: the network should say so from `sure` to `over`, and may from its start to `late`.
ANSWER = {"sure": 0.013, "over": 0.036, "late": 0.05}
BATCH, STEPS_HEARD = 16, 600
SHARES = {"composed": 0.55, "kit": 0.18, "lmms": 0.12, "midi": 0.15}


def inputs(spectra):
    level = levels(spectra, STEP_RATE)
    return np.c_[level, rises(level, 2)]


def targets(clip, start, count):
    """For each step and drum: 1, 0, or -1 where either will do."""
    times, wanted = (start + np.arange(count) + 1) / STEP_RATE, np.full((count, len(DRUMS)), -1, "f4")
    for column, drum in enumerate(DRUMS):
        if drum in clip:
            hits = np.r_[-99, np.sort(clip[drum])]
            age = times - hits[np.searchsorted(hits, times) - 1]
            wanted[:, column] = np.where(age > ANSWER["late"], 0, np.where((age > ANSWER["sure"]) & (age < ANSWER["over"]), 1, -1))
    return wanted


def train(spectra, steps):
    random, clips = np.random.default_rng(0), list(load(spectra, "drums"))
    torch.manual_seed(0)
    network, pick = Network(2 * clips[0]["spectra"].shape[1], 64, 56, len(DRUMS)), picker(random, clips, SHARES)

    def excerpt(clip):
        start = random.integers(len(clip["spectra"]) - STEPS_HEARD) * (random.random() > 0.05)
        return inputs(equalised(random, clip["spectra"][start : start + STEPS_HEARD], 0.8)), targets(clip, start, STEPS_HEARD)

    def loss_of_batch():
        heard, wanted = (torch.from_numpy(np.stack(each)) for each in zip(*map(excerpt, pick(BATCH))))
        return 5 * functional.binary_cross_entropy_with_logits(network(heard), wanted.clamp(0), (wanted >= 0) * (1 + 0.7 * wanted))

    return fit(network, loss_of_batch, steps, 8e-3)
