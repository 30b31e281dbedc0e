"""The ways in which music may reach Glisten: down a cable, or through a room and a microphone."""
from functools import cache

import numpy as np
from scipy import fft, signal

from instruments import filtered, repitched, seconds, spread
from songs import RATE, Song, rms


def at_speed(song, speed):
    beats = song.beats / [speed, 1]
    return Song(repitched(song.sound, speed), beats, {drum: np.asarray(t) / speed for drum, t in song.hits.items()})


def response(random):
    """Direct sound, some early echoes, and a tail whose lows and highs die at their own rates, all coloured."""
    decay = spread(random, 0.35, 2.4)
    t = seconds(min(2, 1.1 * decay))
    noise = random.standard_normal(len(t))
    lows, highs = filtered(noise, "low", 250, 1), filtered(noise, "high", 3500, 1)
    bands = ((lows, random.uniform(0.9, 1.6)), (noise - lows - highs, 1), (highs * random.uniform(0.1, 1), random.uniform(0.4, 1)))
    tail = sum(band * 10 ** (-3 * t / (decay * longer)) for band, longer in bands) * np.clip(t / random.uniform(0.005, 0.04) - 0.5, 0, 1)
    tail *= 10 ** (random.uniform(-9, 7) / 20) / np.linalg.norm(tail)
    echoes = random.integers(100, int(0.09 * RATE), random.integers(0, 7))
    tail[echoes] += random.uniform(-0.45, 0.45, len(echoes))
    tail[0] = 1
    tail = tail + (10 ** (random.uniform(-3, 14) / 20) - 1) * filtered(tail, "low", spread(random, 70, 200), random.choice([1, 2]))
    # The microphone of a laptop has no deep lows.
    return filtered(tail, "high", spread(random, 60, 200) if random.random() < 0.2 else 25).astype("f4")


@cache
def babble():
    """Two minutes of one stream of chatter: syllables of vowels and hiss, and now and then a shout."""
    random, sound = np.random.default_rng(0), np.zeros(121 * RATE, "f4")
    for start in random.integers(0, 120 * RATE, 1500):
        t = seconds(spread(random, 0.08, 0.5))
        pitch = spread(random, 100, 380) * (1 + random.uniform(-0.5, 0.5) * t)
        source = np.cumsum(pitch / RATE) % 1 - 0.5 + spread(random, 0.02, 0.5) * random.standard_normal(len(t))
        formant = spread(random, 300, 2200)
        syllable = filtered(source, "band", [formant, 1.6 * formant], 1) * np.hanning(len(t)) ** 0.7
        sound[start : start + len(t)] += syllable * random.lognormal(0, 0.6)
    hiss = fft.irfft(fft.rfft(random.standard_normal(1 << 22, "f4")) / (1 + np.linspace(0, 25, (1 << 21) + 1, dtype="f4")))
    return sound / rms(sound), np.resize(hiss / rms(hiss), len(sound))


def crowd(random, size):
    piece = lambda sound: np.resize(sound[random.integers(len(sound) // 2) :][:size], size)
    voices, hiss = babble()
    sound = sum(piece(voices) for _ in range(random.integers(1, 5)))
    return sound / rms(sound) + spread(random, 0.1, 3) * piece(hiss)


def through_room(random, sound):
    sound = signal.oaconvolve(sound, response(random))[: len(sound)]
    noise = crowd(random, len(sound))
    sound = sound / rms(sound) + noise / rms(noise) * 10 ** (random.uniform(-28, -5) / 20)
    if random.random() < 0.6:
        limit = np.quantile(np.abs(sound[::32]), 1 - spread(random, 0.001, 0.12))
        sound = np.clip(sound, -limit, limit) if random.random() < 0.6 else np.tanh(sound / limit)
    return sound.astype("f4")
