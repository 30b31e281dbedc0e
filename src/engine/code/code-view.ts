import { CODE_ADVANCE, type CodeNode, type DataTexture, type Size } from '../../protocol/frame.ts';
import { decodeText } from '../../shader/decode.ts';
import type { Slot, Version } from '../layers/version.ts';
import { layOut, rowsOf } from './page.ts';

const ROWS = 32;
const FEWEST_COLUMNS = 64;
const MOST_COLUMNS = 128;
/** In pixels. A small picture gets fewer lines, and not smaller ones. */
const SMALLEST_LINE = 13;
const SCROLL_SECONDS = 0.45;
const GLOW_SECONDS = 2;
/** A change this near the last is on the page already. */
const NEAR_LINES = 8;

/** One file of a layer, as it passed its audition. */
interface ShownFile {
  layer: string;
  path: string;
  bytes: Uint8Array;
  lines: string[];
  changed: Set<number>;
  /** The line that the page is placed around, and the one that it scrolls from. */
  anchor: number;
  from: number;
  since: number;
}

/** A Shadertoy export holds its code in strings. */
function codeIn(text: string): string {
  const tabs: string[] = [];
  try {
    JSON.parse(text, (key, value) =>
      key === 'code' && typeof value === 'string' ? tabs.push(value) : value,
    );
  } catch {
    return text;
  }
  return tabs.join('\n\n');
}

function linesOf(bytes: Uint8Array): string[] {
  const lines = codeIn(decodeText(bytes)).trimEnd().split('\n');
  return lines.map((line) => line.replaceAll('\t', '  ').trimEnd());
}

/** The lines that are new, and the first place at which the two differ. */
function compare(before: string[], now: string[]): { changed: Set<number>; first: number } {
  let [first, tail] = [0, 0];
  const shorter = Math.min(before.length, now.length);
  while (first < shorter && before[first] === now[first]) first++;
  while (first + tail < shorter && before.at(-1 - tail) === now.at(-1 - tail)) tail++;
  const old = new Set(before.slice(first, before.length - tail));
  const changed = now
    .slice(first, now.length - tail)
    .flatMap((line, index) => (old.has(line) ? [] : [first + index]));
  return { changed: new Set(changed), first: changed[0] ?? Math.min(first, now.length - 1) };
}

const textsOf = ({ record }: Version): [string, Uint8Array][] =>
  [...record.files].filter(
    (file): file is [string, Uint8Array] => file[1] !== undefined && !/package\.json$/.test(file[0]),
  );

/** Which code the audience is shown, and where in it. */
export class CodeView {
  /** The address of the layer last edited. */
  edited?: string;
  private listing?: ShownFile;
  private page?: { listing: ShownFile; key: string; texture: DataTexture };

  /** `isPlaying` settles which layer an edit belongs to, where several share the file. */
  noteVersion({ key }: Slot, before: Version, now: Version, isPlaying: boolean, clock: number): void {
    const differs = ([path, bytes]: [string, Uint8Array]): boolean => {
      const old = before.record.files.get(path);
      return old !== undefined && Buffer.compare(old, bytes) !== 0;
    };
    const [path, bytes] = textsOf(now).find(differs) ?? [];
    if (path === undefined || !bytes) return;
    const shown = this.listing?.path === path ? this.listing : undefined;
    if (shown && Buffer.compare(shown.bytes, bytes) === 0) {
      if (isPlaying) this.edited = shown.layer = key;
      return;
    }
    const lines = linesOf(bytes);
    const { changed, first } = compare(linesOf(before.record.files.get(path) ?? bytes), lines);
    const anchor = shown && Math.abs(first - shown.anchor) <= NEAR_LINES ? shown.anchor : first;
    this.listing = {
      layer: key,
      path,
      bytes,
      lines,
      changed,
      anchor,
      from: shown?.anchor ?? anchor,
      since: clock,
    };
    this.edited = key;
  }

  /** After a switch, the code of a layer that is not on stage gives way. */
  noteSwitch(playing: Slot[]): void {
    if (!playing.some(({ key }) => key === this.listing?.layer)) this.listing = undefined;
  }

  /** `unedited` is the layer to show until one is edited. */
  node(
    clock: number,
    size: Size,
    unedited?: { slot: Slot; version: Version },
  ): Omit<CodeNode, 'inputs'> | undefined {
    this.listing ??= unedited && opening(unedited.slot, unedited.version);
    const { listing } = this;
    if (!listing) return undefined;
    const fitting = Math.min(size.height / ROWS, size.width / (FEWEST_COLUMNS * CODE_ADVANCE));
    const lineHeight = Math.round(Math.max(SMALLEST_LINE, fitting));
    const columns = Math.floor(size.width / (lineHeight * CODE_ADVANCE)) - 4;
    const shape = {
      width: Math.max(16, Math.min(MOST_COLUMNS, columns)),
      height: Math.ceil(size.height / lineHeight) + 1,
    };

    const age = Math.max(0, clock - listing.since);
    const left = Math.max(0, 1 - age / SCROLL_SECONDS) ** 3;
    const to = topFor(listing.lines, listing.anchor, shape);
    const top = left > 0 ? to + left * (topFor(listing.lines, listing.from, shape) - to) : to;
    const first = Math.floor(top);
    const key = [first, shape.width, shape.height].join();
    if (this.page?.listing !== listing || this.page.key !== key) {
      this.page = { listing, key, texture: layOut(listing.lines, listing.changed, first, shape) };
    }
    const scroll = (top - first) * rowsOf(listing.lines[first] ?? '', shape.width);
    const glow = Math.min(1, Math.max(0, 1.5 * (1 - age / GLOW_SECONDS)));
    return { kind: 'code', slot: 'code', page: this.page.texture, lineHeight, scroll, glow };
  }
}

/** The layer's own file, at its main function. */
function opening({ key }: Slot, version: Version): ShownFile | undefined {
  const texts = textsOf(version);
  const [path, bytes] = texts.find(([other]) => /image\.\w+$/i.test(other)) ?? texts[0] ?? [];
  if (path === undefined || !bytes) return undefined;
  const lines = linesOf(bytes);
  const anchor = Math.max(
    0,
    lines.findLastIndex((line) => /^\s*void\s+main/.test(line)),
  );
  return {
    layer: key,
    path,
    bytes,
    lines,
    changed: new Set(),
    anchor,
    from: anchor,
    since: Number.NEGATIVE_INFINITY,
  };
}

/** The first line of a page that has the anchor a little above its middle, and as few empty rows as can be. */
function topFor(lines: string[], anchor: number, { width, height }: Size): number {
  const rows = height - 3;
  const below = lines.slice(anchor, anchor + rows).reduce((sum, line) => sum + rowsOf(line, width), 0);
  let room = Math.max(rows * 0.4, rows - below);
  let top = Math.min(anchor, lines.length - 1);
  for (; top > 0 && rowsOf(lines[top - 1] ?? '', width) <= room; top--)
    room -= rowsOf(lines[top - 1] ?? '', width);
  return top;
}
