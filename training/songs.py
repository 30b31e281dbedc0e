"""A song with its labels, and how it is kept between the steps of training."""
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

RATE = 44100
DRUMS = ("kick", "snare", "hat")


@dataclass
class Song:
    sound: np.ndarray
    # A row for each beat: its second, and its place in the bar from 0.
    beats: np.ndarray
    # Seconds, for each drum that is labelled.
    hits: dict = field(default_factory=dict)

    def save(self, path):
        sound = np.round(self.sound / (np.abs(self.sound).max() + 1e-9) * 32767).astype("i2")
        np.savez(path, sound=sound, beats=self.beats, **{drum: np.unique(t) for drum, t in self.hits.items()})

    @staticmethod
    def load(path):
        with np.load(path) as saved:
            hits = {drum: saved[drum] for drum in DRUMS if drum in saved}
            return Song(saved["sound"].astype("f4") / 32767, saved["beats"], hits)


def decode(path: Path):
    command = ["ffmpeg", "-v", "error", "-i", path, "-ac", "1", "-ar", str(RATE), "-f", "f32le", "-"]
    return np.frombuffer(subprocess.run(command, capture_output=True, check=True).stdout, "f4")


def counted(times):
    """Beats in bars of four, from the first."""
    return np.c_[times, np.arange(len(times)) % 4]


def rms(sound):
    return float(np.sqrt(np.mean(np.square(sound)))) + 1e-9
