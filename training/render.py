"""Renders tracker modules, LMMS projects and MIDI files, with the labels that their scores give."""
import ctypes
import re
import subprocess
import tempfile
import xml.etree.ElementTree as xml
import zlib
from contextlib import suppress
from pathlib import Path

import mido
import numpy as np

from songs import RATE, Song, counted, decode

MAX_SECONDS = 150
# Some projects take minutes to render. What is done after this many seconds of CPU time will do.
LMMS_CPU_SECONDS = 7
SUFFIXES = {"module": (".mod", ".xm", ".s3m", ".it"), "lmms": (".mmp", ".mmpz"), "midi": (".mid",)}
TRACK_NAMES = {"kick": r"kick|bass_?drum|\bbd", "snare": r"snare|clap", "hat": r"hat|\bhh|crash|ride|cymbal"}
MIDI_NOTES = {"kick": (35, 36), "snare": (38, 39, 40), "hat": (42, 44, 46, 49, 51, 52, 53, 55, 57, 59)}


def play_module(path):
    """The sound, and the second and number of each row as it is played."""
    library, data, block = ctypes.CDLL("libopenmpt.so.0"), path.read_bytes(), np.zeros(256, "f4")
    library.openmpt_module_create_from_memory.restype = ctypes.c_void_p
    module = ctypes.c_void_p(library.openmpt_module_create_from_memory(data, ctypes.c_size_t(len(data)), None, None, None))
    blocks, rows, size, pointer = [], [], ctypes.c_size_t(len(block)), ctypes.c_void_p(block.ctypes.data)
    while len(blocks) * len(block) < MAX_SECONDS * RATE and library.openmpt_module_read_float_mono(module, RATE, size, pointer):
        row = library.openmpt_module_get_current_row(module)
        if not rows or row != rows[-1][1]:
            rows.append(((len(blocks) + 0.5) * len(block) / RATE, row))
        blocks.append(block.copy())
    library.openmpt_module_destroy(module)
    return np.concatenate(blocks), np.array(rows)


def module(path):
    """A pattern starts a bar, and a beat has as many rows as put the tempo between 92 and 184 BPM."""
    sound, rows = play_module(path)
    row_seconds = np.median(rows[4:, 0] - rows[:-4, 0]) / 4
    per_beat = 2 ** np.ceil(np.log2(60 / 184 / row_seconds))
    lengths = rows[:-1][np.diff(rows[:, 1]) < 0, 1] + 1
    if per_beat < 2 or len(lengths) == 0 or np.median(lengths) % 16 or np.median(lengths) % 3 == 0:
        return None
    beats = rows[rows[:, 1] % per_beat == 0]
    return Song(sound, np.c_[beats[:, 0], beats[:, 1] // per_beat % 4])


def lmms_notes(project):
    """Each instrument track that sounds, with the ticks of its notes. A bar has 192."""
    ticks = lambda pattern: [int(note.get("pos")) for note in pattern.iter("note") if float(note.get("vol")) > 0]
    sounding = lambda parent, path: [each for each in parent.findall(path) if each.get("muted") != "1"]
    song = project.find("song/trackcontainer")
    for track in sounding(song, "track[@type='0']"):
        yield track, [int(p.get("pos")) + tick for p in sounding(track, "pattern") for tick in ticks(p)]
    # The beat tracks share their instruments, and the pattern of the nth lies in the nth bar.
    shared = sounding(song, "track/bbtrack/trackcontainer/track[@type='0']")
    for index, loop in enumerate(song.findall("track[@type='1']")):
        patterns = [(t, p) for t in shared for p in t.findall("pattern") if int(p.get("pos")) == 192 * index]
        ends = [max(ticks(p), default=0) + 1 for _, p in patterns] + [12 * int(p.get("steps", 16)) for _, p in patterns]
        length = 192 * -(-max(ends, default=192) // 192)
        for clip in sounding(loop, "bbtco") if loop.get("muted") != "1" else []:
            start, span = int(clip.get("pos")), int(clip.get("len"))
            for track, pattern in patterns:
                yield track, [start + at + t for at in range(0, span, length) for t in ticks(pattern) if at + t < span]


def lmms(path, wav):
    data = path.read_bytes()
    project = xml.fromstring(zlib.decompress(data[4:]) if path.suffix == ".mmpz" else data)
    head = project.find("head")
    # Most projects keep a pattern for the tempo that is connected to nothing.
    automated = [p for p in project.iter("automationpattern") if p.get("name") == "Tempo" and p.find("object") is not None]
    tempos = {float(t.get("value")) for p in automated for t in p.iter("time")} or {float(head.get("bpm", 0))}
    if len(tempos) > 1 or not 60 < min(tempos) < 190 or head.get("timesig_numerator", "4") != "4":
        return None
    command = ["prlimit", f"--cpu={LMMS_CPU_SECONDS}", "--core=0", "lmms", "--allowroot", "render", path, "-o", wav]
    with suppress(subprocess.TimeoutExpired):
        subprocess.run(command, capture_output=True, check=False, timeout=40 * LMMS_CPU_SECONDS)
    sound, period, hits = decode(wav)[: MAX_SECONDS * RATE], 60 / min(tempos), {}
    for track, ticks in lmms_notes(project):
        name = " ".join([track.get("name"), *(Path(each.get("src", "")).name for each in track.iter("audiofileprocessor"))])
        if ticks and (drum := next((d for d, words in TRACK_NAMES.items() if re.search(words, name, re.IGNORECASE)), None)):
            hits.setdefault(drum, []).extend(tick * period / 48 for tick in ticks)
    return Song(sound, counted(np.arange(0, len(sound) / RATE, period)), hits)


def midi(path, wav, soundfonts):
    score = mido.MidiFile(path, clip=True)
    tick, second, tempo, places, hits = 0, 0.0, 500000, [(0, 0.0)], {drum: [] for drum in MIDI_NOTES}
    kept = mido.MidiTrack()
    for event in mido.merge_tracks(score.tracks):
        tick, second = tick + event.time, second + mido.tick2second(event.time, score.ticks_per_beat, tempo)
        if second > MAX_SECONDS / 2:
            break
        kept.append(event)
        places.append((tick, second))
        if event.type == "time_signature" and (event.numerator, event.denominator) != (4, 4):
            return None
        if event.type == "set_tempo":
            tempo = event.tempo
        for drum, notes in MIDI_NOTES.items():
            if event.type == "note_on" and event.channel == 9 and event.velocity > 15 and event.note in notes:
                hits[drum].append(second)
    # Some files were played in by hand, with no regard for their own tempo.
    beats = np.array([tick for (tick, _), event in zip(places[1:], kept) if event.type == "note_on" and event.velocity]) / score.ticks_per_beat
    if np.mean(np.abs(beats - np.round(beats)) < 0.06) < 0.25:
        return None
    # FluidSynth renders for as long as a note is held.
    kept.extend(mido.Message("control_change", channel=channel, control=120) for channel in range(16))
    mido.MidiFile(ticks_per_beat=score.ticks_per_beat, tracks=[kept]).save(short := wav.with_suffix(".mid"))
    soundfont = soundfonts[zlib.crc32(path.name.encode()) % len(soundfonts)]
    subprocess.run(["fluidsynth", "-ni", "-C0", "-R0", "-r", str(RATE), "-F", wav, soundfont, short], capture_output=True, check=False, timeout=120)
    ticks, seconds = np.array(places).T
    beats = np.interp(np.arange(0, ticks[-1], score.ticks_per_beat), ticks, seconds)
    return Song(decode(wav)[: int(seconds[-1] * RATE)], counted(beats), hits)


def render(path, soundfonts):
    """None for a song that is not in 4/4, is very short, or cannot be played."""
    song, kind = None, kind_of(path)
    with tempfile.TemporaryDirectory() as scratch, suppress(subprocess.SubprocessError, xml.ParseError, mido.KeySignatureError):
        wav = Path(scratch, "song.wav")
        song = module(path) if kind == "module" else lmms(path, wav) if kind == "lmms" else midi(path, wav, soundfonts)
    return song if song and len(song.sound) > 14 * RATE and song.sound.any() else None


def kind_of(path):
    return next((kind for kind, suffixes in SUFFIXES.items() if path.suffix.lower() in suffixes), None)
