import type { Command } from './params.ts';

/** What every protocol, key and panel turns into. Plain JSON with finite numbers: takes store it. */
export type ControlEvent =
  /** `address` is the OSC address, where that is no name and the name was made from it. */
  | { type: 'set'; name: string; values: number[]; address?: string }
  /** `m0`, `m1` and so on. A null leaves that one as it was. */
  | { type: 'params'; values: (number | null)[] }
  | { type: 'command'; command: Command }
  | { type: 'midi'; bytes: number[]; device?: string }
  /** The Link session at that moment. Until the next, its beat runs on at the tempo. */
  | { type: 'link'; bpm: number; beat: number; peers: number }
  | { type: 'orca'; channel: number; pitch: number; velocity: number }
  | { type: 'tidal'; orbit: number; params: Record<string, number> }
  /** 0..1 with y up; buttons are the bits left 1, right 2, middle 4. */
  | { type: 'pointer'; x: number; y: number; buttons: number }
  /** A key in the window, by its JavaScript keyCode. */
  | { type: 'key'; code: number; down: boolean };

/** Takes events that belong in the same frame. */
export type ControlSink = (events: ControlEvent[]) => void;
