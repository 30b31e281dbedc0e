"""Composes random songs in the common styles of dance music, whose labels are exact."""
import numpy as np
from scipy import signal

from instruments import filtered, seconds, spread, voice
from songs import DRUMS, RATE, Song, counted, rms

# Each style's share, range of tempos, and chances in ninths of a kick and a snare on each sixteenth.
STYLES = {
    "house": (0.32, (116, 140), "9000900090009000", "0000900000009000"),
    "rave": (0.12, (136, 180), "9000900090009010", "0000900000009001"),
    "breaks": (0.13, (95, 145), "9021002132610110", "0000900202009012"),
    "jungle": (0.07, (160, 182), "9020001010810100", "0000900202009011"),
    "hiphop": (0.08, (80, 108), "9012002342520111", "0000900000009000"),
    "halftime": (0.05, (132, 152), "9001002000210020", "0000000090000000"),
    "dembow": (0.03, (88, 112), "9000900090009000", "0009009000090090"),
    "band": (0.20, (72, 175), "9011103182410110", "0000900101009011"),
}
HATS = ["0090009000900090", "9090909090909090", "9999999999999999", "9099909990999099", "0099009900990099", "6383638363836383", "9000900090009000"]
RHYTHMS = ["0090009000900090", "9090909090909090", "0999099909990999", "9009009000900900", "9009009090090090", "9254437373535353", "9000000000000000", "9000203060303020", "9999999999999999", "0099009900990099"]
SCALE = np.array([0, 2, 3, 5, 7, 8, 10])
# The range of each part's level in dB, against a kick's first 100 ms.
LEVELS = {
    "kick": (0, 0), "snare": (-14, 1), "clap": (-16, -2), "hat": (-30, -10), "open": (-28, -10), "crash": (-22, -8), "other": (-22, -4),
    "bass": (-14, 1), "pad": (-24, -6), "stab": (-20, -3), "lead": (-20, -3), "singer": (-18, -3),
}  # fmt: skip
LABELS = {"kick": "kick", "snare": "snare", "clap": "snare", "hat": "hat", "open": "hat", "crash": "hat"}


class Composer:
    def __init__(self, random, library, length, drums_alone):
        self.random, self.library = random, library
        shares = np.array([style[0] * (5 if drums_alone and name == "band" else 1) for name, style in STYLES.items()])
        self.style = random.choice(list(STYLES), p=shares / shares.sum())
        self.band = self.style == "band"
        self.step = 15 / random.uniform(*STYLES[self.style][1])
        self.swing = random.uniform(0, 0.33) * (random.random() < 0.25)
        self.shuffle = self.band and random.random() < 0.2
        self.size, self.bars = int(length * RATE), int(length / self.step / 16) + 1
        self.section = int(random.choice([4, 8, 8]))
        self.chords = random.integers(0, 7, 4) * (random.random() < 0.85)
        self.bars_a_chord, self.key = random.choice([0.5, 1, 1, 1, 1, 2, 2]), int(random.integers(26, 39))
        self.hits = {drum: [] for drum in DRUMS}

    def time(self, step):
        late = self.swing * (step % 2) if not self.shuffle else (0, 0.33, 0.67, 0.33)[step % 4]
        return 0.05 + (step + late) * self.step + self.band * self.random.normal(0, 0.005)

    def pattern(self, chances):
        """The sixteenths of a loop of 1, 2 or 4 bars, repeated for the whole song."""
        loop = np.tile([int(c) for c in chances], self.random.choice([1, 1, 2, 2, 4]))
        return np.resize(self.random.random(len(loop)) * 9 < loop, 16 * self.bars)

    def arranged(self, chance):
        """For each sixteenth, whether a part plays in its section."""
        return np.repeat(self.random.random(self.bars) < chance, 16 * self.section)[: 16 * self.bars]

    def add(self, track, sound, time, gain=1):
        start = max(0, int(time * RATE))
        track[start : start + len(sound)] += gain * sound[: max(0, len(track) - start)]

    def drum(self, kind, steps):
        random, track = self.random, np.zeros(self.size, "f4")
        sound = self.library.drum(random, kind, self.band)
        varies = self.band or kind in ("hat", "other") and random.random() < 0.6
        accents = random.uniform(0.35, 1, 4) if varies and kind != "kick" else np.ones(4)
        others = [self.library.drum(random, kind, True) for _ in range(2)] if kind == "other" else []
        played, chokes = np.flatnonzero(steps), random.random() < 0.5
        for step, following in zip(played, [*played[1:], 1 << 20]):
            time, gain = self.time(step), accents[step % 4] * (random.uniform(0.65, 1) if self.band else 1)
            if kind == "snare" and self.style != "dembow":
                gain = 1 if step % 4 == 0 else gain * random.uniform(0.3, 1)
            stroke = [sound, *others][step % (1 + len(others))]
            self.add(track, stroke[: int((following - step) * self.step * RATE) + 200] if chokes else stroke, time, gain)
            if kind in LABELS:
                self.hits[LABELS[kind]].append(time)
        return track / rms(sound[: RATE // 10])

    def drums(self):
        random, steps = self.random, np.arange(16 * self.bars)
        left = 16 * self.section - steps % (16 * self.section)
        fill = (left <= random.choice([2, 4, 4, 8, 16])) & self.arranged(0.5)
        roll = fill & (random.random(len(steps)) < 0.7)
        _, _, kicks, snares = STYLES[self.style]
        backbeat, toms = self.pattern(snares) & self.arranged(0.8), random.random() < 0.5
        hats, opens = self.pattern(random.choice(HATS)), self.pattern(random.choice([HATS[0], HATS[0], "0010001000100040", HATS[1]]))
        opens &= self.arranged(random.choice([0, 0.7]))
        clap = not self.band and random.random() < 0.5
        parts = {
            "kick": self.pattern(kicks) & self.arranged(0.85) & ~(fill & self.arranged(0.5)),
            "snare": backbeat & (not clap or random.random() < 0.3) | roll & (not toms),
            "clap": backbeat & clap,
            "hat": hats & self.arranged(0.8) & ~(opens | fill & self.band),
            "open": opens,
            "crash": (left == 16 * self.section) & self.arranged(0.6),
            "other": self.pattern("1122112212221222") & self.arranged(random.choice([0, 0.7])) | roll & toms,
        }
        return {kind: self.drum(kind, played) for kind, played in parts.items() if played.any()}

    def pitched(self, role):
        random, track = self.random, np.zeros(self.size, "f4")
        play, steps = voice(random, self.library, role), np.arange(16 * self.bars)
        rhythm = "9111513161315131" if role == "singer" else random.choice(RHYTHMS)
        onsets = np.flatnonzero(steps % int(16 * self.bars_a_chord) == 0 if role == "pad" else self.pattern(rhythm))
        tune = random.choice([0, 0, 0, 7, 4, 2] if role == "bass" else np.arange(9), random.choice([16, 32, 64]))
        tune *= role in ("lead", "singer") or role == "bass" and random.random() < 0.5
        octave = {"bass": 0, "lead": random.choice([24, 36, 48])}.get(role, random.choice([24, 24, 36]))
        playing, legato = self.arranged(0.8 if role == "bass" else 0.65), 1 if role == "pad" else random.uniform(0.5, 1)
        for step, following in zip(onsets, [*onsets[1:], len(steps)]):
            root = self.chords[int(step / 16 / self.bars_a_chord) % 4] + tune[step % len(tune)]
            for degree in (root + np.array([0, 2, 4]) if role in ("pad", "stab") else [root]) if playing[step] else []:
                note = self.key + octave + SCALE[degree % 7] + 12 * (degree // 7)
                self.add(track, play(int(note), min(following - step, 32) * self.step * legato), self.time(step))
        if role == "lead" and random.random() < 0.5:
            self.add(track, track.copy(), 3 * self.step, random.uniform(0.2, 0.5))
        return track / rms(track[track != 0][::8]) if track.any() else track

    def song(self, drums_alone):
        random, parts = self.random, self.drums()
        for role, chance in {} if drums_alone else {"bass": 0.92, "pad": 0.6, "stab": 0.55, "lead": 0.65, "singer": 0.35}.items():
            if random.random() < chance:
                parts[role] = self.pitched(role)
        duck = np.ones(self.size, "f4")
        if not self.band and random.random() < 0.45:
            dip = -random.uniform(0.3, 0.95) * np.interp(seconds(0.4), [0, 0.005, 0.04, random.uniform(0.1, 0.35)], [0, 1, 1, 0])
            for time in self.hits["kick"]:
                self.add(duck, dip.astype("f4"), time)
        mix, send = np.zeros(self.size, "f4"), np.zeros(self.size, "f4")
        for name, track in parts.items():
            track = track * 10 ** ((random.uniform(*LEVELS[name]) + 4 * (self.band and name != "kick")) / 20)
            mix += track if name in LABELS or name == "other" else track * np.maximum(duck, 0.05)
            if name not in ("kick", "bass"):
                send += track * random.random()
        if random.random() < 0.6:
            t = seconds(decay := spread(random, 0.3, 2))
            tail = filtered(random.standard_normal(len(t)) * 10 ** (-2.5 * t / decay), "low", spread(random, 2000, 12000), 1)
            mix += signal.oaconvolve(send, tail / np.linalg.norm(tail) * spread(random, 0.1, 0.7))[: self.size]
        if random.random() < 0.6:
            mix = np.tanh(mix / rms(mix) * spread(random, 0.1, 0.6))
        hits = {drum: np.sort(times) for drum, times in self.hits.items()}
        return Song(mix, counted(0.05 + 4 * self.step * np.arange(4 * self.bars)), hits)


def compose(random, library, length, drums_alone=False):
    return Composer(random, library, length, drums_alone).song(drums_alone)
