"""Plays songs in random ways, and keeps the band powers that the networks will be trained on.

The bands mirror src/audio/analysis/bands.ts.
"""
import zlib
from pathlib import Path

import numpy as np
from scipy import fft

from compose import compose
from instruments import Library, spread
from rooms import at_speed, through_room
from songs import RATE, Song

# For each network: the size of its spectra, the samples between them, and the count of bands asked for.
FRAMES = {"beat": (2048, 512, 96), "drums": (1024, 256, 44)}
EXCERPT_SECONDS, COMPOSED_SECONDS = 45, 30


def edges(size, count):
    return np.unique(np.floor(np.geomspace(30, 16000, count + 1) * size / RATE + 0.5).astype(int))


def band_powers(sound, size, hop, count):
    """A row for each step, which ends at sample (row + 1) * hop."""
    i, peak = np.arange(size) + 0.5, 0.75 * size
    window = np.sin(np.pi / 2 * np.where(i < peak, i / peak, (size - i) / (size - peak))) ** 2 * np.sqrt(2 / 0.375) / size
    frames = np.lib.stride_tricks.sliding_window_view(np.r_[np.zeros(size - hop, "f4"), sound], size)[::hop]
    bins, window, rows = edges(size, count), window.astype("f4"), []
    for start in range(0, len(frames), 128):
        spectrum = fft.rfft(frames[start : start + 128] * window)[:, : bins[-1]]
        rows.append(np.add.reduceat(spectrum.real**2 + spectrum.imag**2, bins[:-1], axis=1))
    return np.concatenate(rows)


def keep(path, song):
    sound = song.sound / (np.abs(song.sound).max() + 1e-9)
    wanted = ["beat"] + ["drums"] * bool(song.hits)
    levels = {name: np.log(band_powers(sound, *FRAMES[name]) + 1e-14).astype("f2") for name in wanted}
    np.savez(path, **levels, beats=song.beats, **song.hits)


def played(random, song, in_room):
    return Song(through_room(random, song.sound), song.beats, song.hits) if in_room else song


def versions(songs, spectra, count):
    """Even versions come down a cable and odd ones through a room. Each is another excerpt at another speed."""
    for version in range(count):
        for path in sorted(Path(songs).glob("*.npz")):
            target = Path(spectra, f"{path.stem}.{version}.{'room' if version % 2 else 'line'}.npz")
            if target.exists():
                continue
            random, song = np.random.default_rng([zlib.crc32(path.name.encode()), version]), Song.load(path)
            start = random.uniform(0, max(0, len(song.sound) / RATE - EXCERPT_SECONDS))
            sound = song.sound[int(start * RATE) :][: EXCERPT_SECONDS * RATE]
            song = Song(sound, song.beats - [start, 0], {drum: times - start for drum, times in song.hits.items()})
            keep(target, played(random, at_speed(song, spread(random, 0.86, 1.16)) if version else song, version % 2))


def composed(lmms, hydrogen, spectra, count):
    library = Library(lmms, hydrogen)
    for seed in range(count):
        in_room, drums_alone = seed % 5 < 2, seed % 10 in (4, 9)
        target = Path(spectra, f"{'kit' if drums_alone else 'composed'}-{seed}.0.{'room' if in_room else 'line'}.npz")
        if not target.exists():
            random = np.random.default_rng(seed)
            keep(target, played(random, compose(random, library, COMPOSED_SECONDS, drums_alone), in_room))
