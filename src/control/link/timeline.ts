import { type LinkTimeline, MAX_BPM, MICROS_PER_MINUTE, MIN_BPM } from './packets.ts';

const MICROBEATS_PER_BAR = 4e6;

export function beatAt({ microsPerBeat, originMicrobeats, originTime }: LinkTimeline, time: number): number {
  return originMicrobeats / 1e6 + (time - originTime) / microsPerBeat;
}

/** Within a session, the timeline with the greater beat origin wins. */
export function newest(a: LinkTimeline, b: LinkTimeline): LinkTimeline {
  return b.originMicrobeats > a.originMicrobeats ? b : a;
}

/** The timeline that wins over `old` with another tempo, from `time` on. `beat` moves the bar phase as well. */
export function withTempo(old: LinkTimeline, time: number, bpm: number, beat?: number): LinkTimeline {
  const microsPerBeat = Math.round(MICROS_PER_MINUTE / Math.min(Math.max(bpm, MIN_BPM), MAX_BPM));
  let microbeats = beatAt(old, time) * 1e6;
  if (beat !== undefined) {
    microbeats = beat * 1e6 + Math.round((microbeats - beat * 1e6) / MICROBEATS_PER_BAR) * MICROBEATS_PER_BAR;
  }
  // The origin may have to lie ahead of now. It is then further along the same line.
  const originMicrobeats = Math.max(Math.round(microbeats), old.originMicrobeats + 1);
  const originTime = Math.round(time + ((originMicrobeats - microbeats) / 1e6) * microsPerBeat);
  return { microsPerBeat, originMicrobeats, originTime };
}
