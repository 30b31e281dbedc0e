import type { Size } from '../../protocol/frame.ts';
import type { Signal } from '../../shader/types.ts';
import type { Mouse } from './pointer.ts';

/** What the built-in uniforms of one layer are made from, for one frame. */
export interface Moment {
  time: number;
  delta: number;
  frameRate: number;
  frame: number;
  layerFrame: number;
  versionFrame: number;
  /** The local date and time, held in UTC's fields so that no time zone can change a render. */
  date: Date;
  seed: number;
  size: Size;
  pixelDensity: number;
  pointer: Mouse;
}

type Reader = (moment: Moment) => number[];

const MS_PER_DAY = 86_400_000;

function dateFields({ date }: Moment, firstMonth: number): number[] {
  const seconds = (date.getTime() % MS_PER_DAY) / 1000;
  return [date.getUTCFullYear(), date.getUTCMonth() + firstMonth, date.getUTCDate(), seconds];
}

function scramble(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}

/** Depends on the seed and the frame alone, so that any machine can draw any frame. */
function random({ seed, frame }: Moment): number[] {
  const key = scramble(seed + 0x9e3779b9);
  return [0, 1, 2, 3].map((index) => (scramble(key ^ scramble(frame * 4 + index + 1)) >>> 8) / 2 ** 24);
}

export const SIGNALS: Record<Signal, Reader> = {
  time: ({ time }) => [time],
  channelTimes: ({ time }) => [time, time, time, time],
  delta: ({ delta }) => [delta],
  frameTime: ({ delta, frameRate }) => [delta || 1 / frameRate],
  frameRate: ({ frameRate }) => [frameRate],
  frame: ({ frame }) => [frame],
  layerFrame: ({ layerFrame }) => [layerFrame],
  versionFrame: ({ versionFrame }) => [versionFrame],
  frameCount: ({ versionFrame }) => [versionFrame + 1],
  date: (moment) => dateFields(moment, 0),
  calendarDate: (moment) => dateFields(moment, 1),
  mouse: ({ pointer }) => pointer.position,
  mousePixels: ({ pointer, size }) => pointer.pixels(size),
  mouseDrag: ({ pointer, size }) => pointer.shadertoy(size),
  mouseButtons: ({ pointer }) => pointer.buttons(),
  pixelDensity: ({ pixelDensity }) => [pixelDensity],
  aspect: ({ size }) => [size.width / size.height, 1],
};

/** The built-ins that every dialect knows by Glisten's own names. */
export const OWN_SIGNALS = new Map<string, Reader>([
  ['time', SIGNALS.time],
  ['frame', SIGNALS.frame],
  ['mouse', SIGNALS.mouse],
  ['rand', random],
]);
