"""Makes the weights in src/audio/analysis/weights. README.md says what it needs.

usage: train.py ROOT WORK [STEP ...]

ROOT is where the Debian packages are installed or unpacked. WORK keeps what one step hands to the next.
The steps are songs, spectra, beat, drums, meter and test; all of them, if none is named.
"""
import importlib
import sys
import zlib
from pathlib import Path

import numpy as np
import soundfile

import spectra
from render import kind_of, render
from rooms import through_room
from songs import RATE, Song

WEIGHTS = Path(__file__).parent.parent / "src/audio/analysis/weights"
FOLDERS = """ballz biniax2 black-box bomberclone bugsquish ceferino circuslinux cuyo dodgindiamond2 flobopuyo freedroid gemdropx gl-117
gltron heroes ironseed lmms/projects/demos lmms/projects/shorties madbomber monsterz njam open-invaders openttd/baseset/openmsx pachi
pekka-kana-2 penguin-command pingus rafkill ri-li/Ri-li/Sounds simutrans solarwolf tecnoballz tomatoes tuxmath vodovod""".split()
SOUNDFONTS = ("FluidR3_GM.sf2", "TimGM6mb.sf2")
# The trackers' constants were chosen on these songs, so the networks must not know them.
TUNING = """DirtyLove.mmpz EsoXLB-CPU.mmpz Shovon-ProgressiveHousePluckDemo.mmpz StrictProduction-DearJonDoe.mmp gamesong.mod
titlesong.mod hiscore.mod endsong.mod 2force.xm bizjung.it adventures.mod DIMENSIO.MOD AARD.MOD song2.xm ritam.s3m dali.xm
satisfy.xm""".split()
# Never rendered: these are kept for judging from outside, and CARGO.MOD is a copy of GAME.MOD.
UNUSED = "TameAnderson-MakeMe.mmpz Skiessi-Onion.mmpz hr_suds.xm song4.xm intro.mod 22drops.mod gluppobe.mod CARGO.MOD".split()
VERSIONS, COMPOSED = 8, 900
STEPS = {"beat": 9000, "drums": 6000, "meter": 6000}
TEST_SECONDS = 45


def is_for_test(path):
    """One module or project in five, by the checksum of its name."""
    return kind_of(path) != "midi" and zlib.crc32(path.name.encode()) % 5 == 0


def render_songs(share, work):
    soundfonts = [share / "sounds/sf2" / name for name in SOUNDFONTS]
    for folder in FOLDERS:
        paths = sorted(path for parent in (share, share / "games") for path in (parent / folder).rglob("*") if kind_of(path))
        if not paths:
            sys.exit(f"There are no songs of {folder} under {share}. Install the packages that training/README.md lists.")
        for path in paths:
            target = work / ("test-songs" if is_for_test(path) else "songs") / f"{kind_of(path)}-{folder.split('/')[0]}-{path.stem}.npz"
            if path.name not in TUNING + UNUSED and not target.exists() and (song := render(path, soundfonts)):
                song.save(target)


def write_test(path, work):
    """The middle of a test song, clean and through a random room, as bench/audio-quality.ts reads them."""
    song, random = Song.load(path), np.random.default_rng(zlib.crc32(path.name.encode()))
    start = max(0, len(song.sound) // RATE - TEST_SECONDS) // 2
    sound = song.sound[start * RATE :][: TEST_SECONDS * RATE]
    lines = lambda marks: "".join(f"{t - start:.3f}\t{label}\n" for t, label in sorted(marks) if 0 <= t - start < len(sound) / RATE)
    hits = lines((t, {"kick": "KD", "snare": "SD", "hat": "HH"}[drum]) for drum, times in song.hits.items() for t in times)
    for folder, heard in (("dance", sound), ("club", through_room(random, sound))):
        target = work / "test" / folder / f"{path.stem}.flac"
        soundfile.write(target, 0.9 * heard / np.abs(heard).max(), RATE)
        target.with_suffix(".beats").write_text(lines((t, int(place) + 1) for t, place in song.beats))
        if hits:
            target.with_suffix(".hits").write_text(hits)


def main(root, work, *steps):
    share, work = Path(root, "usr/share"), Path(work)
    for folder in ("songs", "test-songs", "spectra", "test/dance", "test/club"):
        (work / folder).mkdir(parents=True, exist_ok=True)
    for step in steps or ("songs", "spectra", *STEPS, "test"):
        if step == "songs":
            render_songs(share, work)
        elif step == "spectra":
            spectra.versions(work / "songs", work / "spectra", VERSIONS)
            spectra.composed(share / "lmms/samples", share / "hydrogen/data/drumkits", work / "spectra", COMPOSED)
        elif step == "test":
            for path in (work / "test-songs").iterdir():
                write_test(path, work)
        elif step in STEPS:
            importlib.import_module(f"train_{step}").train(work / "spectra", STEPS[step]).export(WEIGHTS / f"{step}.json")
        else:
            sys.exit(__doc__)


if __name__ == "__main__":
    main(*sys.argv[1:]) if len(sys.argv) > 2 else sys.exit(__doc__)
