import type { Size } from './frame.ts';

export interface Point {
  x: number;
  y: number;
}

export interface Rectangle extends Point, Size {}

export interface Monitor extends Rectangle {
  name: string;
  /** In Hz; 0 where it is unknown. */
  rate: number;
}

/** Enough to open a window, or to open it again where it was. */
export interface Placement {
  /** From 0, the primary one. */
  monitor: number;
  /** In place of the number, until a monitor of that name has been found. */
  monitorName?: string;
  fullscreen: boolean;
  /** When not fullscreen. Without a position, it opens at the monitor's corner, or `offset` from there. */
  size: Size;
  position?: Point;
  offset?: Point;
  /** Stands for the entry of `outputs` that it was made from, so that an edit to that moves the window. */
  origin?: string;
  /** While its monitor is missing: where it goes back to, and what tells that the monitor is there again. */
  away?: { from: Placement; name?: string; monitorsLeft: number };
}

export interface WindowState {
  placement: Placement;
  /** Of the picture, in device pixels. */
  size: Size;
  pixelDensity: number;
  /** The monitor's, or 0. */
  rate: number;
}

export type WindowEvent =
  | { type: 'window'; state: WindowState }
  /** The same for the window of a further output, counted from 0. */
  | { type: 'output'; index: number; state: WindowState }
  | { type: 'closed' }
  /** The window system has the thread, and keeps it for as long as the user drags. That is no hang. */
  | { type: 'held'; on: boolean }
  /** A character, or `left`, `right`, `up` or `down`. */
  | { type: 'typed'; key: string }
  | { type: 'key'; code: number; down: boolean }
  | { type: 'pointer'; x: number; y: number; buttons: number };
