"""Trains the network that follows a pulse in ticks, and says where its beats and bars begin and whether its tempo is right.

`ticks` and `changes` mirror src/audio/analysis/ticks.ts and novelty.ts.
"""
import numpy as np
import torch
from scipy import signal, sparse
from torch.nn import functional

from clips import equalised, levels, load, picker, rises
from network import Network, fit
from songs import RATE
from spectra import FRAMES, edges
from train_beat import STEP_RATE

TICKS, BAR = 8, 32
# A sound shows in the spectra this many steps after it began.
LATE = 2
EDGES = edges(FRAMES["beat"][0], FRAMES["beat"][2])
HERTZ = (EDGES[:-1] + EDGES[1:] - 1) / 2 * RATE / FRAMES["beat"][0]
WIDE, NARROW = (
    (groups := np.eye(len(tops) + 1, dtype="f4")[np.searchsorted(tops, HERTZ)]) / groups.sum(0)
    for tops in ([140, 400, 1000, 2500, 6000], [55, 100, 160, 250, 400, 700, 1200, 2000, 3500, 6000, 10000])
)
PITCHED = (HERTZ > 60) & (HERTZ < 2500)
LAGS, USUAL_TICKS = (1, 2, 4, 8, 16, 32, 64), 128
# The true tempo over that of the pulse, and how often each is shown.
RATIOS = {1: 0.6, 2: 0.1, 1 / 2: 0.14, 3 / 2: 0.04, 2 / 3: 0.04, 4 / 3: 0.04, 3 / 4: 0.04}
# What is left of the votes after each tick.
MEMORY = 0.996
BATCH, TICKS_HEARD, EXCERPTS = 24, 384, 36000
SHARES = {"module": 0.55, "lmms": 0.08, "midi": 0.15, "composed": 0.22}


def ticks(rows, places):
    """The mean of the rows around each tick. Each row is shared between the two ticks that its place lies between."""
    whole, steps = places.astype(int), np.arange(len(places))
    shares = sparse.csr_array((np.r_[1 + whole - places, places - whole].astype("f4"), (np.r_[whole, whole + 1], np.r_[steps, steps])))
    return (shares @ rows / (shares.sum(1)[:, None] + 1e-9))[: whole[-1]]


def changes(loudness, rise):
    """For each tick: its sound, and how that differs from the sound before, in deviations from what is usual in the song."""
    before = lambda rows, lag: rows[np.maximum(0, np.arange(len(rows)) - lag)]
    by_band = [np.maximum(0, sign * (loudness - before(loudness, lag))) for lag in LAGS for sign in (1, -1)]
    loudest = before(loudness, 2)
    for lag in (1, 2, 4, 8, 16):
        loudest = np.maximum(loudest, before(loudest, lag))
        by_band += [np.maximum(0, loudness - loudest)] * (lag in (4, 16))
    notes = (np.maximum(0, loudness - (np.roll(loudness, 1, 1) + np.roll(loudness, -1, 1)) / 2))[:, PITCHED]
    unlike = lambda a, b: 1 - (a * b).sum(1) / (np.sqrt((a * a).sum(1) * (b * b).sum(1)) + 1e-6)
    harmony = [unlike(notes, before(notes, lag)) for lag in LAGS]
    for lag in (1, 2, 4, 8):
        notes = notes + before(notes, lag)
        harmony += [unlike(notes, before(notes, 2 * lag))]
    sound = np.c_[loudness @ NARROW, rise @ NARROW]
    raw = np.concatenate([sound, *(each @ WIDE for each in by_band), np.array(harmony).T], 1)
    add = lambda rows: signal.lfilter([1], [1, -np.exp(-1 / USUAL_TICKS)], rows, axis=0)
    weight = add(np.ones((len(raw), 1)))
    deviation = raw - add(raw) / weight
    return np.c_[sound, deviation / np.sqrt(add(deviation**2) / weight + 1e-4)]


def heard_at(level, places):
    """The network's inputs for a pulse. `places` counts its ticks at each step."""
    pooled = ticks(np.c_[np.exp(2.4 * level), rises(level, 2)], places)
    octaves = np.log2((places[-1] - places[0]) / len(places) * STEP_RATE * 60 / TICKS / 120)
    heard = changes(*np.split(pooled, 2, 1))
    return np.c_[heard, np.full(len(heard), 2 * octaves)]


def excerpt(random, clip):
    """A pulse at a tempo that may be wrong, from a random tick. Gives the inputs, that tick's place in the bar, and the ratio."""
    beats, spectra = clip["beats"], clip["spectra"]
    bpm = 60 / np.median(np.diff(beats[:, 0]))
    chances = np.array([chance * (ratio == 1 or 58 < bpm / ratio < 215) for ratio, chance in RATIOS.items()])
    kind = random.choice(len(RATIOS), p=chances / chances.sum())
    ratio = list(RATIOS)[kind]
    times = (np.arange(len(spectra)) + 1 - LATE) / STEP_RATE
    places = TICKS * np.interp(times, beats[:, 0], np.arange(len(beats)), np.nan, np.nan) / ratio
    places += random.normal(0, 0.15) if random.random() < 0.7 else random.uniform(-0.5, 0.5)
    # People play ahead of a pulse and behind it.
    seconds = np.arange(0, times[-1] + 2, 1.5)
    places += np.interp(times, seconds, random.normal(0, 0.25, len(seconds))) * (random.random() < 0.3)
    first = int(np.nanmin(places)) + 1
    first += random.integers(max(BAR, int(np.nanmax(places)) - first - TICKS_HEARD))
    inside = (places >= first) & (places < first + TICKS_HEARD + 1)
    heard = heard_at(levels(equalised(random, spectra[inside]), STEP_RATE), places[inside] - first)[:TICKS_HEARD]
    # At half or double the tempo, a bar of the pulse still has a right place to begin.
    in_song = beats[:, 1] + 4 * np.cumsum(beats[:, 1] == 0)
    whole, part = np.divmod((first + np.arange(len(heard))) * ratio / TICKS, 1)
    wanted = np.round((in_song[np.minimum(whole.astype(int), len(beats) - 1)] + part) * TICKS / ratio) % BAR
    wanted[:] = wanted if ratio in (1, 2, 1 / 2) else -1
    padded = lambda rows, value: np.pad(rows, [(0, TICKS_HEARD - len(rows))] + [(0, 0)] * (rows.ndim - 1), constant_values=value)
    return padded(heard.astype("f2"), 0), padded(wanted.astype(int), -1), padded(np.full(len(heard), kind), -1)


AGES = torch.arange(TICKS_HEARD)[:, None] - torch.arange(TICKS_HEARD)
FADES = MEMORY ** AGES.clamp(0) * (AGES >= 0)


def summed(own):
    """Each tick's votes for its place in the bar, added up with all earlier ones."""
    turn = lambda logits, sign: logits.gather(2, ((torch.arange(BAR) + sign * torch.arange(own.shape[1])[:, None]) % BAR).expand_as(logits))
    return turn(FADES @ turn(own, 1), -1)


def loss_of(outputs, places, kinds):
    choice = lambda logits, wanted: functional.cross_entropy(logits.flatten(0, 1), wanted.flatten(), ignore_index=-1, label_smoothing=0.02)
    in_beat = lambda logits: logits.unflatten(2, (-1, TICKS)).logsumexp(2)
    own, phases = outputs[..., :BAR], torch.where(places < 0, -1, places % TICKS)
    votes = summed(own) / 32
    return choice(votes, places) + choice(in_beat(votes), phases) + 0.3 * choice(own, places) + choice(outputs[..., BAR:], kinds)


def is_long(clip):
    times = clip["beats"][:, 0]
    return np.sum((times > 0) & (times < len(clip["spectra"]) / STEP_RATE)) > 24


def excerpts(spectra, count):
    random, clips = np.random.default_rng(0), [clip for clip in load(spectra, "beat") if is_long(clip)]
    return [excerpt(random, clip) for clip in picker(random, clips, SHARES)(count)]


def train(spectra, steps):
    random, made = np.random.default_rng(0), excerpts(spectra, EXCERPTS)
    torch.manual_seed(0)
    network = Network(made[0][0].shape[1], 96, 64, BAR + len(RATIOS))

    def loss_of_batch():
        heard, places, kinds = (torch.from_numpy(np.stack(each)) for each in zip(*(made[i] for i in random.integers(len(made), size=BATCH))))
        # Each excerpt loses some of its measures throughout, so that no one of them is relied on.
        return loss_of(network(functional.dropout1d(heard.float().mT, 0.15).mT), places, kinds)

    return fit(network, loss_of_batch, steps, 5e-3, decay=0.2)
