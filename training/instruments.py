"""Drums and pitched voices for composed songs: random synthesisers, and samples from folders."""
import re
import xml.etree.ElementTree as xml
from functools import cache
from pathlib import Path

import numpy as np
import soundfile
from scipy import signal

from songs import RATE, rms

KINDS = {
    "none": r"roll|sample:|choke|swish|fx|nasty|redo|zap|shaker|tambo|maraca|flink|snaps|pedal|pd$",
    "other": r"stick|click|(?<!_)rim\d|tom|conga|bongo|cowbell|clav|wood|djembe",
    "kick": r"kick|bass ?drum",
    "clap": r"clap",
    "snare": r"snare",
    "open": r"open|\bop\b|ohh|ride",
    "crash": r"crash|splash|cymbal",
    "hat": r"hh|hat",
}


def seconds(length):
    return np.arange(max(2, int(length * RATE)), dtype="f4") / RATE


def spread(random, low, high):
    """A number between two others, even in its logarithm."""
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def filtered(sound, kind, hertz, order=2):
    return signal.sosfilt(signal.butter(order, np.clip(hertz, 10, 20000), kind, fs=RATE, output="sos"), sound).astype("f4")


def repitched(sound, speed):
    places = np.arange(0, len(sound) - 1, speed)
    whole = places.astype(int)
    return sound[whole] + (places - whole).astype("f4") * (sound[whole + 1] - sound[whole])


@cache
def sample(path):
    channels, rate = soundfile.read(path, 2 * RATE, dtype="float32", always_2d=True)
    sound = repitched(channels[:, 0], rate / RATE)
    return sound[np.argmax(np.abs(sound) > 0.05 * np.abs(sound).max()) :]


def is_readable(path):
    try:
        return soundfile.info(path).frames > 500
    except RuntimeError:
        return False


class Library:
    """The samples of LMMS (drums, basses, instruments, stringsnpads) and of Hydrogen's kits, by kind."""

    def __init__(self, lmms, hydrogen):
        self.drums = {kind: [] for kind in KINDS}
        named = [(path.stem, [path]) for path in sorted(Path(lmms, "drums").glob("*.ogg"))]
        for kit in sorted(Path(hydrogen).glob("*/drumkit.xml")):
            for instrument in xml.parse(kit).iterfind(".//{*}instrument"):
                files = [kit.with_name(each.text) for each in instrument.iterfind(".//{*}filename") if each.text]
                named.append((instrument.findtext("{*}name"), files[len(files) // 3 :: max(1, len(files) // 2)]))
        for name, files in named:
            kind = next((kind for kind, words in KINDS.items() if re.search(words, name, re.IGNORECASE)), "none")
            self.drums[kind] += [path for path in files if is_readable(path)]
        self.pitched = [p for folder in ("basses", "instruments", "stringsnpads") for p in sorted(Path(lmms, folder).glob("*.ogg")) if is_readable(p)]

    def drum(self, random, kind, acoustic):
        if kind in ("kick", "snare", "clap", "hat", "open") and not acoustic and random.random() < (0.6 if kind == "kick" else 0.35):
            sound = synthesised(random, kind)
        else:
            sound = repitched(sample(random.choice(self.drums[kind])), spread(random, 0.82, 1.2))
            if random.random() < 0.3:
                sound = sound * np.exp(-seconds(3)[: len(sound)] / spread(random, 0.05, 0.4))
        if random.random() < 0.5:
            sound = sound + random.uniform(-0.8, 1.5) * filtered(sound, random.choice(["low", "high"]), spread(random, 100, 6000), 1)
        if random.random() < 0.2:
            sound = np.tanh(sound / np.abs(sound).max() * spread(random, 1, 5))
        return faded(sound / np.abs(sound).max())


def faded(sound, length=400):
    return (sound * np.minimum(1, np.arange(len(sound), 0, -1) / length)).astype("f4")


def synthesised(random, kind):
    t = seconds(random.uniform(0.2, 0.5))
    noise, fall = random.standard_normal(len(t)), lambda low, high: np.exp(-t / spread(random, low, high))
    sine = lambda hertz: np.sin(2 * np.pi * np.cumsum(hertz + 0 * t) / RATE)
    if kind == "kick":
        pitch = random.uniform(38, 70) + spread(random, 40, 400) * fall(0.008, 0.045) + random.choice([0, 2000]) * fall(0.001, 0.004)
        return sine(pitch) * fall(0.04, 0.35) + max(0, random.uniform(-0.15, 0.25)) * noise * fall(0.002, 0.008)
    if kind == "snare":
        wires = filtered(noise, "band", [spread(random, 200, 1200), spread(random, 3000, 14000)], 1)
        return random.uniform(0.2, 1.5) * sine(random.uniform(150, 270) + random.uniform(0, 80) * fall(0.01, 0.03)) * fall(0.025, 0.08) + wires * fall(0.03, 0.12)
    if kind == "clap":
        bursts = np.where(t < 0.024, np.exp(-(t % random.uniform(0.007, 0.012)) / 0.003), fall(0.03, 0.12))
        return filtered(noise, "band", [spread(random, 500, 1200), spread(random, 1800, 7000)], 1) * bursts
    if random.random() < 0.3:
        noise = sum(np.sign(sine(random.uniform(200, 900))) for _ in range(6))
    return filtered(noise, "high", spread(random, 4000, 10000)) * (fall(0.008, 0.06) if kind == "hat" else fall(0.05, 0.25))


def voice(random, library, role):
    """A function from a MIDI note and its seconds to sound. `role` is bass, pad, stab, lead or singer."""
    attack = spread(random, *{"pad": (0.01, 0.6), "singer": (0.01, 0.08)}.get(role, (0.001, 0.02)))
    decay = spread(random, *((1, 9) if role in ("pad", "singer") else (0.06, 1.5)))
    release, sweep, drive = spread(random, 0.005, 0.15), spread(random, 0.02, 0.4), spread(random, 2, 20) * (random.random() < 0.2)
    recorded = sample(random.choice(library.pitched)) if role != "singer" and random.random() < 0.3 else None
    detunes = [1] if role == "singer" or random.random() < 0.55 else [1, 1.006, 0.993]
    harmonics, turn = np.arange(1, 161), np.arange(2048) / 2048
    shape = harmonics ** -random.uniform(0.7, 1.4) * np.where(harmonics % 2, 1, random.choice([0, 0.5, 1, 1]))
    dull, opening = spread(random, *((50, 900) if role == "bass" else (400, 9000))), spread(random, 1, 12)

    def table(hertz, cutoff):
        gains = shape / (1 + (harmonics * hertz / cutoff) ** 2) * (harmonics * hertz < 18000)
        if role == "singer":
            gains = gains * (0.1 + sum(np.exp(-(((harmonics * hertz - spread(random, f, 2.5 * f)) / 200) ** 2)) for f in (300, 900, 2000)))
        return np.fft.irfft(np.r_[0, -1j * gains], len(turn)).astype("f4")

    @cache
    def play(note, length):
        t, hertz = seconds(length + release), 440 * 2 ** ((note - 69) / 12)
        if recorded is None:
            warped = t + (0.0005 * np.sin(35 * t) if role == "singer" else 0)
            places = [((warped * hertz * d + 0.37 * i) * len(turn)).astype(int) & 2047 for i, d in enumerate(detunes)]
            dark, bright = (sum(wave[at] for at in places) for wave in (table(hertz, dull), table(hertz, dull * opening)))
            sound = dark + (bright - dark) * np.exp(-t / sweep)
        else:
            speed = hertz / (80 if role == "bass" else 440)
            sound = repitched(recorded[: int(len(t) * speed) + 2], speed)[: len(t)]
            t = t[: len(sound)]
        sound = sound / rms(sound)
        if drive:
            sound = np.tanh(sound * drive / 2)
        if role == "singer" and random.random() < 0.3:
            sound = sound + 0.6 * filtered(random.standard_normal(len(t)), "band", [3500, 9000]) * np.exp(-(((t - 0.05) / 0.03) ** 2))
        return faded(sound * np.minimum(1, t / attack) * np.exp(-t / decay), release * RATE)

    return play
