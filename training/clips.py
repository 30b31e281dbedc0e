"""The kept spectra as the networks hear them. `levels` mirrors src/audio/analysis/bands.ts."""
from pathlib import Path

import numpy as np

PEAK_SECONDS, FLOOR, RISE_GAIN = 4, 1e-7, 3


def load(folder, frames):
    """Each clip that has spectra of that kind, as a dictionary with its labels and its name."""
    for path in sorted(Path(folder).glob("*.npz")):
        with np.load(path) as saved:
            if frames in saved:
                labels = {key: saved[key] for key in ("beats", "kick", "snare", "hat") if key in saved}
                yield {"name": path.stem, "spectra": saved[frames], **labels}


def picker(random, clips, shares):
    """Picks clips so that each source, the first word of a clip's name, has its share."""
    sources = [clip["name"].split("-")[0] for clip in clips]
    counts = {source: sources.count(source) for source in set(sources)}
    chances = np.array([shares.get(source, 0) / counts[source] for source in sources])
    return lambda count: [clips[i] for i in random.choice(len(clips), count, p=chances / chances.sum())]


def equalised(random, spectra, depth=1):
    """Through a random equaliser, and sometimes with the lows or the highs cut. Spectra are logs of power."""
    place = np.linspace(0, 1, spectra.shape[1])
    curve = np.interp(place, np.linspace(0, 1, 7), random.normal(0, 0.7 * depth, 7))
    if random.random() < 0.1 * depth:
        curve -= np.maximum(0, random.uniform(0.03, 0.3) - place) * 25
    if random.random() < 0.15 * depth:
        curve -= np.maximum(0, place - random.uniform(0.8, 0.97)) * 80
    return spectra + curve.astype("f4")


def levels(spectra, rate):
    """Each band against the recent peak of the whole: about 1 at that peak, and -1 at 70 dB under it."""
    power = np.exp(spectra, dtype="f4")
    fall = np.arange(len(power)) / (PEAK_SECONDS * rate)
    peak = np.exp(np.maximum.accumulate(np.log(power.sum(1) + 1e-10) + fall) - fall).astype("f4")
    return np.log(power / peak[:, None] + np.float32(FLOOR)) / 8 + 1


def rises(level, lag):
    return RISE_GAIN * np.maximum(0, level - np.r_[np.full_like(level[:lag], -1), level[:-lag]])
