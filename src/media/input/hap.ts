// HAP's frames are textures that the GPU reads as they are, each packed with Snappy. Any frame costs the same.
import { closeSync, openSync, read, readSync } from 'node:fs';
import { promisify } from 'node:util';
import type * as Snappy from 'snappy';
import { messageOf, UserError } from '../../errors.ts';
import { type PlayPosition, placeInLoop } from '../../protocol/frame.ts';
import type { Picture, PictureSource, Playhead } from '../types.ts';
import { type Coding, codedBytes, type PackedFormat } from './coding.ts';
import type { Layout } from './layout.ts';
import type { FileContext } from './load-file.ts';
import { probe, type Video } from './video-probe.ts';
import { TOLERANCE_SECONDS } from './video-reader.ts';

/** HAP, HAP Alpha and HAP Q. ffmpeg plays the rarer kinds. */
const TAGS: Record<string, PackedFormat> = { Hap1: 'dxt1', Hap5: 'dxt5', HapY: 'ycocg' };
const [PLAIN, SNAPPY, CHUNKED] = [0xa, 0xb, 0xc];
const [COMPRESSORS, SIZES, OFFSETS] = [2, 3, 4];

/** A part of a frame's texture, as it is stored. */
export interface HapChunk {
  bytes: Buffer;
  isPacked: boolean;
}

interface IndexEntry {
  time: number;
  position: number;
  size: number;
}

const damaged = (): UserError => new UserError('some of its pictures are damaged. Copy or export it again');

function sectionOf(bytes: Buffer): { type: number; body: Buffer; rest: Buffer } {
  const isLong = bytes.length >= 4 && bytes.readUIntLE(0, 3) === 0;
  const start = isLong ? 8 : 4;
  if (bytes.length < start) throw damaged();
  const end = start + (isLong ? bytes.readUInt32LE(4) : bytes.readUIntLE(0, 3));
  if (end > bytes.length) throw damaged();
  return { type: bytes.readUInt8(3), body: bytes.subarray(start, end), rest: bytes.subarray(end) };
}

function chunksIn(frame: Buffer): HapChunk[] {
  const { type, body } = sectionOf(frame);
  if (type >> 4 === PLAIN || type >> 4 === SNAPPY) return [{ bytes: body, isPacked: type >> 4 === SNAPPY }];
  if (type >> 4 !== CHUNKED) throw damaged();
  const { body: instructions, rest: data } = sectionOf(body);
  const tables = new Map<number, Buffer>();
  for (let rest = instructions; rest.length > 0; ) {
    const section = sectionOf(rest);
    tables.set(section.type, section.body);
    ({ rest } = section);
  }
  const [compressors, sizes, offsets] = [COMPRESSORS, SIZES, OFFSETS].map((table) => tables.get(table));
  if (!compressors || !sizes || Math.min(sizes.length, offsets?.length ?? Infinity) < compressors.length * 4)
    throw damaged();
  let end = 0;
  return [...compressors].map((compressor, index) => {
    const start = offsets?.readUInt32LE(index * 4) ?? end;
    end = start + sizes.readUInt32LE(index * 4);
    return { bytes: data.subarray(start, end), isPacked: compressor === SNAPPY };
  });
}

/** Snappy begins with the length that it unpacks to, seven bits to a byte. */
function lengthOf({ bytes, isPacked }: HapChunk): number {
  if (!isPacked) return bytes.length;
  const last = bytes.subarray(0, 5).findIndex((byte) => byte < 0x80);
  return [...bytes.subarray(0, last + 1)].reduce((sum, byte, at) => sum + (byte & 0x7f) * 128 ** at, 0);
}

/** The chunks of a frame, which come to exactly `length` bytes. Throws a UserError. */
export function parseHapFrame(frame: Buffer, length: number): HapChunk[] {
  const chunks = chunksIn(frame);
  if (chunks.reduce((sum, chunk) => sum + lengthOf(chunk), 0) !== length) throw damaged();
  return chunks;
}

/** Undefined for a video that ffmpeg has to play. */
export async function openHap(
  video: Video,
  layout: Layout,
  context: FileContext,
): Promise<PictureSource | undefined> {
  const { size, path, start } = video;
  const format = TAGS[video.tag];
  if (!format || Math.max(size.width, size.height) > layout.maxSide) return undefined;
  const snappy = await import('snappy').catch(() => undefined);
  if (!snappy) return undefined;
  const coding: Coding = { ...size, format, flip: layout.firstRow === 'bottom' };
  const { packets = [] } = await probe(path, 'packet=pts_time,dts_time,pos,size');
  const index = packets
    .map(({ pts_time, dts_time, pos, size }) => ({
      time: Number(pts_time ?? dts_time) - start,
      position: Number(pos),
      size: Number(size),
    }))
    // Snappy adds a sixth at worst, and the rest is headers.
    .filter(
      (entry) => entry.position >= 0 && entry.size > 0 && entry.size < 2 * codedBytes(coding) + 2 ** 16,
    );
  // The last frame of a copy that stopped is there only in part.
  if (video.isCutShort && index.length > 1) index.pop();
  return index.length > 0 ? new HapSource(video, coding, index, snappy, context) : undefined;
}

const joined = (parts: Buffer[]): Buffer => (parts.length === 1 && parts[0]) || Buffer.concat(parts);

class HapSource implements PictureSource {
  private readonly file: number;
  private wanted = 0;
  private shown?: number;
  /** The frame that is likely to be next. It is read and unpacked by other threads. */
  private ahead?: { number: number; pixels?: Uint8Array };
  private reading?: Promise<void>;
  private last?: PlayPosition;
  private closed = false;

  constructor(
    private readonly video: Video,
    private readonly coding: Coding,
    private readonly index: IndexEntry[],
    private readonly snappy: typeof Snappy,
    private readonly context: FileContext,
  ) {
    this.file = openSync(video.path, 'r');
  }

  get bytes(): number {
    return codedBytes(this.coding);
  }

  get playhead(): Playhead {
    const { duration, fps } = this.video;
    return { seconds: Math.max(0, this.index[this.shown ?? 0]?.time ?? 0), duration, fps };
  }

  follow(position: PlayPosition): void {
    this.wanted = this.numberAt(position.seconds);
    if (position.idle) {
      this.shown = undefined;
      if (!this.last?.idle) this.readAhead(this.wanted);
    }
    this.last = position;
  }

  async seek(position: PlayPosition): Promise<void> {
    this.follow(position);
    await this.reading;
  }

  take(): Picture | undefined {
    const { wanted, shown, ahead, coding, index } = this;
    if (wanted === shown) return undefined;
    const pixels = (ahead?.number === wanted && ahead.pixels) || this.readNow(wanted);
    this.shown = wanted;
    this.readAhead(placeInLoop(2 * wanted - (shown ?? wanted - 1), index.length));
    return pixels && { width: coding.width, height: coding.height, pixels, coding };
  }

  close(): void {
    if (this.closed) return;
    this.closed = true;
    void Promise.resolve(this.reading).then(() => closeSync(this.file));
  }

  private numberAt(seconds: number): number {
    const time = placeInLoop(seconds + TOLERANCE_SECONDS, this.video.duration);
    let [low, high] = [0, this.index.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((this.index[middle]?.time ?? 0) <= time) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /** A damaged frame leaves the one before it on stage. */
  private readNow(number: number): Uint8Array | undefined {
    const { position, size } = this.index[number] as IndexEntry;
    const frame = Buffer.allocUnsafe(size);
    try {
      const length = readSync(this.file, frame, 0, size, position);
      const chunks = parseHapFrame(frame.subarray(0, length), this.bytes);
      return joined(
        chunks.map(({ bytes, isPacked }) =>
          isPacked ? (this.snappy.uncompressSync(bytes) as Buffer) : bytes,
        ),
      );
    } catch (error) {
      this.context.fault(messageOf(/snappy/i.test(messageOf(error)) ? damaged() : error));
      return undefined;
    }
  }

  private readAhead(number: number): void {
    if (this.reading || this.closed || this.ahead?.number === number) return;
    const { position, size } = this.index[number] as IndexEntry;
    const ahead: typeof this.ahead = { number };
    const unpack = async (): Promise<void> => {
      const { buffer, bytesRead } = await promisify(read)(
        this.file,
        Buffer.allocUnsafe(size),
        0,
        size,
        position,
      );
      const chunks = parseHapFrame(buffer.subarray(0, bytesRead), this.bytes);
      const parts = chunks.map(({ bytes, isPacked }) => (isPacked ? this.snappy.uncompress(bytes) : bytes));
      ahead.pixels = joined((await Promise.all(parts)) as Buffer[]);
    };
    this.ahead = ahead;
    // A fault shows when the frame is wanted.
    this.reading = unpack()
      .catch(() => {})
      .finally(() => {
        this.reading = undefined;
      });
  }
}
