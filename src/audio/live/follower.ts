import { type Stereo, toFrames, toSeconds } from '../pcm/stereo.ts';

/** Reports come late by varying amounts, never early, so the earliest of the last few is the truest. */
const REPORTS_KEPT = 16;
/** Errors below this are left alone, and errors above the next are mended with a jump. */
const TOLERATED_FRAMES: number = toFrames(0.008);
const JUMP_FRAMES: number = toFrames(0.04);
/** In between, the speed changes by this much, which is too little to hear: under 2 cents. */
const SPEED_TRIM = 0.001;

export interface Track {
  /** The frame that should be heard at that time on the show's clock; undefined before the sound starts. */
  frameAt(heard: number): number | undefined;
  slice(from: number, count: number): Stereo;
}

/** Chooses what to send to a player so that it stays on the show's clock, though a sound card has its own. */
export class Follower {
  private sent = 0;
  /** The frame of the track to send next. */
  private cursor: number | undefined;
  /** By each recent report, when the player's first frame was heard. */
  private starts: number[] = [];

  constructor(private readonly track: Track) {}

  /** Something for the player to run on until the sound starts. */
  silence(frames: number): Stereo {
    this.sent += frames;
    return new Float32Array(2 * frames);
  }

  /** What keeps the player `lead` seconds ahead, given that it had played so many seconds by `now`. */
  next(played: number, now: number, lead: number): Stereo {
    // The player's clock runs on when it has run dry, and what it said before no longer holds.
    const ranDry = played > toSeconds(this.sent);
    const position = ranDry ? toSeconds(this.sent) : played;
    this.starts = [...(ranDry ? [] : this.starts.slice(1 - REPORTS_KEPT)), now - position];
    const count = toFrames(position + lead) - this.sent;
    if (count < 2) return new Float32Array(0);

    const wanted = this.track.frameAt(Math.min(...this.starts) + toSeconds(this.sent));
    if (wanted === undefined) return this.silence(count);
    if (this.cursor === undefined || Math.abs(wanted - this.cursor) > JUMP_FRAMES) this.cursor = wanted;
    const error = wanted - this.cursor;
    const trim = Math.abs(error) > TOLERATED_FRAMES ? Math.sign(error) * Math.round(count * SPEED_TRIM) : 0;
    const sound = stretch(this.track.slice(this.cursor, count + trim + 1), count + trim, count);
    this.cursor += count + trim;
    this.sent += count;
    return sound;
  }
}

/** Spreads `from` frames over `to`. `sound` holds one frame more, to interpolate towards. */
function stretch(sound: Stereo, from: number, to: number): Stereo {
  const result = new Float32Array(2 * to);
  for (let i = 0; i < result.length; i++) {
    const position = ((i >> 1) * from) / to;
    const at = 2 * Math.floor(position) + (i & 1);
    const before = sound[at] ?? 0;
    result[i] = before + (position % 1) * ((sound[at + 2] ?? 0) - before);
  }
  return result;
}
