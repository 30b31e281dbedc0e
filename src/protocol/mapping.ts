// Projection mapping. All places are shares of a picture or a window, from its top left.
import type { Size } from './frame.ts';
import type { Placement } from './window.ts';

export type Corner = [x: number, y: number];
/** Where the top left, top right, bottom right and bottom left of a slice go. */
export type Corners = [Corner, Corner, Corner, Corner];

/** A part of the picture, and how it lies in a window. */
export interface Slice {
  crop: [x: number, y: number, width: number, height: number];
  corners: Corners;
  /** How much of the slice fades out at each edge. */
  feather: [left: number, right: number, top: number, bottom: number];
  /** The projector's. */
  gamma: number;
  /** An absolute path. */
  mask?: string;
}

/** The windows that a frame goes to. The first is the stage's own. */
export interface Mapping {
  windows: { placement: Placement; slices: Slice[] }[];
  /** Shows a test pattern in place of the picture. */
  pattern: boolean;
}

/** An output, as the panel draws it. */
export interface OutputView {
  name: string;
  size: Size;
  /** Its monitor is missing. */
  isAway: boolean;
  slices: Corners[];
}

/** Of the test pattern's corners, and of the panel's handles for them. */
export const CORNER_COLOURS = [
  [255, 80, 80],
  [80, 220, 80],
  [90, 150, 255],
  [255, 210, 60],
] as const;

/** A corner may lie this many windows outside its window. */
export const MAX_OVERHANG = 4;
/** Twice the area of the smallest triangle that three corners may make. Less, and the perspective has no solution. */
const LEAST_TURN = 1e-6;

/** A slice that lies the other way round is mirrored, as for rear projection. */
export function isConvex(corners: Corners): boolean {
  const turns = corners.map(([x, y], index) => {
    const [[nextX, nextY], [lastX, lastY]] = [corners.at(index - 3), corners.at(index - 1)] as [
      Corner,
      Corner,
    ];
    return (nextX - x) * (lastY - y) - (nextY - y) * (lastX - x);
  });
  return turns.every((turn) => turn > LEAST_TURN) || turns.every((turn) => turn < -LEAST_TURN);
}

/** The largest rectangle of the picture's shape, in the middle of the window. */
export function letterbox(picture: Size, window: Size): Corners {
  const ratio = picture.width / picture.height / (window.width / window.height);
  const [x, y] = [Math.max(0, 1 - ratio) / 2, Math.max(0, 1 - 1 / ratio) / 2];
  return [
    [x, y],
    [1 - x, y],
    [1 - x, 1 - y],
    [x, 1 - y],
  ];
}

type Vector = [number, number, number];

const cross = ([a, b, c]: Vector, [x, y, z]: Vector): Vector => [b * z - c * y, c * x - a * z, a * y - b * x];
const dot = ([a, b, c]: Vector, [x, y, z]: Vector): number => a * x + b * y + c * z;

/**
 * The rows of the homography from a window to a slice: for (x, y, 1) they give (u, v, 1), times a factor that is
 * above 0 within the slice.
 */
export function toSlice(corners: Corners): [Vector, Vector, Vector] {
  const [a, b, c, d] = corners.map(([x, y]): Vector => [x, y, 1]) as [Vector, Vector, Vector, Vector];
  // u is 0 along the left edge, v along the top, and the third row is 0 on the horizon, where opposite edges meet.
  const [left, top] = [cross(a, d), cross(a, b)];
  const horizon = cross(cross(left, cross(b, c)), cross(top, cross(d, c)));
  const oneAtFarCorner = (row: Vector): Vector => row.map((value) => value / dot(row, c)) as Vector;
  return [oneAtFarCorner(left), oneAtFarCorner(top), oneAtFarCorner(horizon)];
}

/** The place in the picture that a window shows there, or would if its nearest slice went on. */
export function pictureAt(slices: Slice[], [x, y]: Corner): Corner {
  const places = slices.map(({ corners, crop: [left, top, width, height] }) => {
    const [u = 0, v = 0, w = 1] = toSlice(corners).map((row) => dot(row, [x, y, 1]));
    const [across = 0, down = 0] = [u, v].map((value) => Math.min(1, Math.max(0, value / Math.max(w, 1e-9))));
    const place: Corner = [left + across * width, top + down * height];
    return { place, outside: Math.max(0, -u, -v, u - w, v - w) };
  });
  return places.reduce((best, next) => (next.outside <= best.outside ? next : best)).place;
}
