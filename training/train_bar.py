"""Trains the network that hears, beat by beat, where bars begin. `changes` mirrors src/audio/analysis/novelty.ts."""
import numpy as np
import torch
from scipy import signal
from torch.nn import functional

from clips import levels, load, picker
from network import Network, fit
from songs import RATE
from spectra import FRAMES, edges
from train_beat import STEP_RATE

EDGES = edges(FRAMES["beat"][0], FRAMES["beat"][2])
HERTZ = (EDGES[:-1] + EDGES[1:] - 1) / 2 * RATE / FRAMES["beat"][0]
REGIONS = np.eye(6)[np.searchsorted([140, 400, 1000, 2500, 6000], HERTZ)]
PITCHED = (HERTZ > 60) & (HERTZ < 2500)
LAGS, EARLY, HEAD, USUAL_BEATS = (1, 2, 4, 8), 0.05, 0.3, 16
# What is left of the votes after each beat.
MEMORY = 0.97
BATCH, BEATS_HEARD = 64, 48
SHARES = {"module": 0.53, "lmms": 0.14, "midi": 0.13, "composed": 0.2}


def changes(clip):
    """For each beat: how it differs from those before, in deviations from what is usual in the song."""
    loudness = np.exp(2.4 * levels(clip["spectra"], STEP_RATE))
    beats = clip["beats"][(clip["beats"][:, 0] > 0.1) & (clip["beats"][:, 0] < len(loudness) / STEP_RATE - 0.1)]
    totals = np.cumsum(loudness, 0, dtype="f8")
    step_at = lambda phase: (STEP_RATE * (beats[:-1, 0] + (phase - EARLY) * np.diff(beats[:, 0]))).astype(int) - 1
    mean = lambda end: (totals[step_at(end)] - totals[step_at(0)]) / np.maximum(1, step_at(end) - step_at(0))[:, None]
    whole, head = mean(1), mean(HEAD)
    before = lambda rows, lag: rows[np.maximum(0, np.arange(len(rows)) - lag)]
    last_bar = lambda rows: np.array([before(rows, lag) for lag in range(1, 5)])
    by_band = [np.maximum(0, sign * (whole - before(whole, lag))) for lag in LAGS for sign in (1, -1)]
    by_band += [np.maximum(0, whole - last_bar(whole).max(0)), head - last_bar(head).mean(0), head - whole]
    notes = np.maximum(0, whole - (np.roll(whole, 1, 1) + np.roll(whole, -1, 1)) / 2) * PITCHED
    unlike = lambda a, b: 1 - (a * b).sum(1) / (np.linalg.norm(a, axis=1) * np.linalg.norm(b, axis=1) + 1e-6)
    pairs = notes + before(notes, 1)
    harmony = [unlike(notes, before(notes, lag)) for lag in LAGS] + [unlike(pairs, before(pairs, 2)), unlike(notes, last_bar(notes).sum(0))]
    raw = np.concatenate([each @ REGIONS for each in by_band] + [np.array(harmony).T], 1)
    usual = lambda rows: (add := lambda x: signal.lfilter([1], [1, -np.exp(-1 / USUAL_BEATS)], x, axis=0))(rows) / add(np.ones_like(rows))
    deviation = raw - usual(raw)
    return {"name": clip["name"], "heard": (deviation / np.sqrt(usual(deviation**2) + 1e-3)).astype("f4"), "places": beats[:-1, 1].astype(int)}


def votes(network, heard):
    """For each beat, its own votes for its place in the bar, and those added up with all earlier ones."""
    own, count = network(heard), heard.shape[1]
    turn = lambda logits, sign: logits.gather(2, ((torch.arange(4) + sign * torch.arange(count)[:, None]) % 4).expand_as(logits))
    ages = torch.arange(count)[:, None] - torch.arange(count)
    return own, turn((MEMORY ** ages.clamp(0) * (ages >= 0)) @ turn(own, 1), -1)


def train(spectra, steps):
    random = np.random.default_rng(0)
    clips = [clip for clip in map(changes, load(spectra, "beat")) if len(clip["places"]) > BEATS_HEARD]
    torch.manual_seed(0)
    network, pick = Network(clips[0]["heard"].shape[1], 32, 16, 4), picker(random, clips, SHARES)

    def loss_of_batch():
        starts = [(clip, random.integers(len(clip["places"]) - BEATS_HEARD) * (random.random() < 0.7)) for clip in pick(BATCH)]
        heard, places = (torch.from_numpy(np.stack([clip[key][at : at + BEATS_HEARD] for clip, at in starts])) for key in ("heard", "places"))
        own, summed = votes(network, functional.dropout(heard, 0.2))
        return sum(functional.cross_entropy(logits.flatten(0, 1), places.flatten(), label_smoothing=0.05) for logits in (own, 0.25 * summed))

    return fit(network, loss_of_batch, steps, 5e-3, decay=0.3)
