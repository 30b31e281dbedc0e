"""Trains the network that says where beats fall. It also learns their places in the bar, which Glisten leaves to the meter."""
import numpy as np
import torch
from torch.nn import functional

from clips import equalised, levels, load, picker, rises
from network import Network, fit
from songs import RATE

STEP_RATE = RATE / 512
# The network answers for the moment this many steps ago, so that it has heard the start of the sound.
DELAY = 5
BATCH, STEPS_HEARD = 16, 800
SHARES = {"module": 0.42, "lmms": 0.08, "midi": 0.2, "composed": 0.28, "kit": 0.02}
PHASES = 8


def inputs(spectra):
    """The network takes two steps at a time: the later one's levels, and the rises of both."""
    level = levels(spectra[: len(spectra) // 2 * 2], STEP_RATE)
    rise = rises(level, 2)
    return np.c_[level[1::2], rise[0::2], rise[1::2]]


def targets(beats, start, count):
    """For each step: how near a beat is, the phase between beats, and the nearest beat's place in the bar."""
    times = (start + np.arange(count) + 1 - DELAY) / STEP_RATE
    place = np.interp(times, beats[:, 0], np.arange(len(beats)))
    nearest = np.round(place).astype(int)
    nearness = np.exp(-0.5 * ((times - beats[nearest, 0]) * STEP_RATE / 1.3) ** 2)
    return nearness, np.round(place * PHASES) % PHASES, beats[nearest, 1]


def loss_of(network, excerpts):
    """The outputs are: a beat on either step, the eighths of the phase, and the four places in the bar."""
    outputs = network(torch.from_numpy(np.stack([heard for heard, _ in excerpts])))[:, 8:]
    nearness, phase, place = torch.from_numpy(np.stack([wanted for _, wanted in excerpts], 1).astype("f4"))[:, :, 16:]
    choice = lambda logits, wanted: functional.cross_entropy(logits.flatten(0, 1), wanted[:, 1::2].flatten().long())
    return (
        functional.binary_cross_entropy_with_logits(outputs[..., :2].flatten(1), nearness),
        choice(outputs[..., 2 : 2 + PHASES], phase),
        choice(outputs[..., 2 + PHASES :], place),
    )


def train(spectra, steps):
    random, clips = np.random.default_rng(0), list(load(spectra, "beat"))
    torch.manual_seed(0)
    network, pick = Network(3 * clips[0]["spectra"].shape[1], 64, 96, 2 + PHASES + 4), picker(random, clips, SHARES)

    def excerpt(clip):
        start = random.integers(len(clip["spectra"]) - STEPS_HEARD)
        return inputs(equalised(random, clip["spectra"][start : start + STEPS_HEARD])), targets(clip["beats"], start, STEPS_HEARD)

    def loss_of_batch():
        beat, phase, place = loss_of(network, [excerpt(clip) for clip in pick(BATCH)])
        return 4 * beat + 0.5 * phase + 0.3 * place

    return fit(network, loss_of_batch, steps, 6e-3)
