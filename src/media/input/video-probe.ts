import { statSync } from 'node:fs';
import { parse } from 'node:path';
import { UserError } from '../../errors.ts';
import type { Size } from '../../protocol/frame.ts';
import { ffmpegFile, runFfmpeg } from '../../system/ffmpeg.ts';
import { type RawVideoJob, TRANSFERS } from './raw-video.ts';

/** Matroska rounds times to milliseconds, so a length this close to whole frames is whole frames. */
const ROUNDING_SECONDS = 0.002;
const DEFAULT_RATE = 25;
const SCAN_TIMEOUT_MS = 120_000;
/** Of a larger file only the two ends are read, if they tell enough. */
const WHOLE_SCAN_BYTES = 64 * 2 ** 20;
const HEAD = '%+#300';
const TAIL_SECONDS = 5;
/** As ffmpeg has it: in a broadcast stream, a longer gap is a join. */
const JOIN_SECONDS = 10;
const MAX_REMEMBERED = 256;
/** ffmpeg's own VP8 and VP9 decoders drop the alpha channel. */
const ALPHA_DECODERS: Record<string, string> = { vp8: 'libvpx', vp9: 'libvpx-vp9' };
const LINEAR_CODECS = /^(exr|hdr|pfm|phm)$/;
const YUV_LIKE = /^(yuv|nv\d|p\d|uyvy|yuyv|yvyu)/;
const CUT_SHORT = /partial file|ended prematurely/;

/** Formats that hold their pictures themselves. A playlist, under any name, would open other files. */
const FORMATS = [
  'mov,matroska,avi,mpeg,mpegts,mpegvideo,ogg,asf,flv,mxf,nut,dv,ivf,h264,hevc,m4v,mjpeg,yuv4mpegpipe',
  'apng,gif,ico,image2,bmp_pipe,dds_pipe,dpx_pipe,exr_pipe,gif_pipe,hdr_pipe,j2k_pipe,jpeg_pipe,jpegxl_pipe',
  'pam_pipe,pbm_pipe,pcx_pipe,pfm_pipe,pgm_pipe,png_pipe,ppm_pipe,psd_pipe,qoi_pipe,sgi_pipe,tiff_pipe',
].join(',');
/** Otherwise an image with `%d` in its name is taken for a numbered series. */
const LITERAL_NAME = ['-pattern_type', 'none'];
const STREAM_ENTRIES = [
  'stream=codec_name,codec_tag_string,width,height,pix_fmt,color_transfer,start_time,duration,r_frame_rate,time_base',
  'stream_tags:format=format_name,duration',
].join(':');
const PACKET_ENTRIES = 'packet=pts_time,dts_time,duration,flags';

/** The length that other formats state is a guess, or that of their sound. */
const STATES_LENGTH = /^(mov|avi|gif)\b/;
const IMAGE_FORMAT = /^image2$|_pipe$/;

/** Plain data. Times are in seconds. */
export interface Video {
  path: string;
  /** ffmpeg's arguments for reading it. */
  input: string[];
  codec: string;
  /** The four letters by which its container names the codec. */
  tag: string;
  size: Size;
  pictures: Pick<RawVideoJob, 'format' | 'untagged'>;
  /** The timestamp of the first picture. */
  start: number;
  /** Of one loop. Infinite for an image in a format that only ffmpeg reads. */
  duration: number;
  fps: number;
  /** Its timestamps jump, as where two streams were joined, so its pictures are timed by their number. */
  isCounted?: boolean;
  isCutShort?: boolean;
}

interface Stream extends Partial<Size> {
  codec_name?: string;
  codec_tag_string?: string;
  pix_fmt?: string;
  color_transfer?: string;
  start_time?: string;
  duration?: string;
  r_frame_rate?: string;
  time_base?: string;
  tags?: Record<string, string>;
}

interface Packet {
  pts_time?: string;
  dts_time?: string;
  duration?: number;
  /** K for a key frame, D for one that an edit has cut away. */
  flags?: string;
  pos?: string;
  size?: string;
}

interface Probed {
  format?: { format_name?: string; duration?: string };
  streams?: Stream[];
  packets?: Packet[];
  frames?: { best_effort_timestamp_time?: string }[];
  log: string;
}

const remembered = new Map<string, Video>();

export async function probeVideo(path: string): Promise<Video> {
  const { size, mtimeMs, ino } = statSync(path);
  const key = [path, size, mtimeMs, ino].join();
  const video = remembered.get(key) ?? (await describe(path, size <= WHOLE_SCAN_BYTES));
  if (remembered.size >= MAX_REMEMBERED) remembered.clear();
  remembered.set(key, video);
  return video;
}

/** Says what a codec can't do, and gives the command that mends that. */
export function conversionOf({ path, codec }: Video, inability: string): string {
  const { dir, name } = parse(path);
  const quoted = (text: string): string =>
    process.platform === 'win32' ? `"${text}"` : `'${text.replaceAll("'", "'\\''")}'`;
  const options = '-an -vf "scale=ceil(iw/4)*4:ceil(ih/4)*4" -c:v hap -format hap_q';
  const command = `ffmpeg -i ${quoted(path)} ${options} ${quoted(`${dir || '.'}/${name}-hap.mov`)}`;
  return `${path} is ${codec}, which ${inability}. Convert it to HAP (for alpha, -format hap_alpha): ${command}`;
}

async function describe(path: string, isSmall: boolean): Promise<Video> {
  const head = await probe(path, `${STREAM_ENTRIES}:${PACKET_ENTRIES}`, isSmall ? undefined : HEAD);
  const [stream] = head.streams ?? [];
  if (!stream?.width || !stream.height) throw new UserError('it holds no picture');

  const { codec_name: codec = '', codec_tag_string: tag = '', width, height } = stream;
  const container = head.format?.format_name ?? '';
  const hasAlpha = Object.keys(stream.tags ?? {}).some((name) => name.toLowerCase() === 'alpha_mode');
  const decoder = hasAlpha ? ALPHA_DECODERS[codec] : undefined;
  const input = [
    ...(decoder ? ['-c:v', decoder] : []),
    ...(container === 'image2' ? LITERAL_NAME : []),
    ...['-i', ffmpegFile(path)],
  ];
  const transfer = LINEAR_CODECS.test(codec) ? 'linear' : TRANSFERS[stream.color_transfer ?? ''];
  const pictures: Video['pictures'] = {
    format: YUV_LIKE.test(stream.pix_fmt ?? 'yuv') ? undefined : transfer ? 'rgba64le' : 'rgba',
    // As players have it: what is larger than PAL is HD.
    untagged: { transfer, matrix: width >= 1280 || height > 576 ? 'bt709' : 'bt601' },
  };
  const timing = IMAGE_FORMAT.test(container)
    ? { start: 0, duration: Infinity, fps: DEFAULT_RATE }
    : await measure(path, stream, head, isSmall);
  return { path, input, codec, tag, size: { width, height }, pictures, ...timing };
}

type VideoTiming = Pick<Video, 'start' | 'duration' | 'fps' | 'isCounted' | 'isCutShort'>;

/** Goes by the packets that are there, since a header also counts those that were never copied. */
async function measure(path: string, stream: Stream, head: Probed, isWhole: boolean): Promise<VideoTiming> {
  const container = head.format?.format_name ?? '';
  const period = 1 / (ratioOf(stream.r_frame_rate) || DEFAULT_RATE);
  const start = container === 'avi' ? await firstDecodedTime(path) : startOf(stream, head);
  const stated = STATES_LENGTH.test(container) ? Number(stream.duration) || 0 : 0;

  const isStamped = ({ packets = [] }: Probed): boolean =>
    packets.length > 0 && packets.every(({ pts_time }) => pts_time !== undefined);
  let scan = head;
  if (!isWhole) {
    const from = start + (stated || Number(head.format?.duration) || 0) - TAIL_SECONDS;
    // Only the whole of a broadcast stream shows its joins.
    const tail =
      from > start &&
      container !== 'mpegts' &&
      (await probe(path, PACKET_ENTRIES, `${from}%`).catch(() => {}));
    scan = tail && isStamped(tail) ? tail : await probe(path, PACKET_ENTRIES);
  }
  const packets = (scan.packets ?? []).filter(({ flags }) => !flags?.includes('D'));
  if (packets.length === 0) throw new UserError('it is cut short before its first picture. Copy it again');

  // A packet's own length counts first: from ffprobe 7, the rate of raw H.264 is that of its fields.
  const lengths = packets.map(({ duration = 0 }) => duration * ratioOf(stream.time_base) || period);
  const sum = lengths.reduce((total, length) => total + length, 0);
  if (container === 'mpegts' && hasJoins(packets))
    return { start: 0, duration: sum, fps: packets.length / sum, isCounted: true };
  const ends = packets.map(({ pts_time }, at) => Number(pts_time) + (lengths[at] ?? 0));
  // Older formats stamp only some of their pictures.
  const found = isStamped(scan) ? ends.reduce((latest, end) => Math.max(latest, end), start) - start : sum;
  const isShorter = container.startsWith('mov') && found < stated - Math.max(0.25, 3 * period);
  const isCutShort = CUT_SHORT.test(scan.log);
  const length = stated && !(isCutShort || isShorter) ? stated : found;
  const whole = Math.max(1, Math.round(length / period)) * period;
  const duration = length < period || Math.abs(whole - length) < ROUNDING_SECONDS ? whole : length;
  return {
    start,
    duration,
    fps: 1 / (lengths.toSorted((a, b) => a - b)[lengths.length >> 1] ?? period),
    isCutShort,
  };
}

/** A stream that was cut anywhere begins with pictures that can't be decoded. */
function startOf(stream: Stream, { packets = [] }: Probed): number {
  const key = packets.find(({ flags }) => flags?.includes('K'));
  const stated = Number(stream.start_time) || 0;
  return key === packets[0] ? stated : Math.max(stated, Number(key?.pts_time) || 0);
}

function hasJoins(packets: Packet[]): boolean {
  const times = packets.map(({ dts_time }) => Number(dts_time)).filter(Number.isFinite);
  return times.some(
    (time, at) => time < (times[at - 1] ?? time) || time > (times[at - 1] ?? time) + JOIN_SECONDS,
  );
}

/** AVI stores no time for showing a picture, so a decoder that reorders them stamps them all late. */
async function firstDecodedTime(path: string): Promise<number> {
  const { frames = [] } = await probe(path, 'frame=best_effort_timestamp_time', '%+#8');
  return Number(frames[0]?.best_effort_timestamp_time) || 0;
}

function ratioOf(text = ''): number {
  const [above = 0, below = 0] = text.split('/').map(Number);
  return below ? above / below : 0;
}

export async function probe(path: string, entries: string, interval?: string): Promise<Probed> {
  const args = [
    ...['-format_whitelist', FORMATS, ...LITERAL_NAME, ...(interval ? ['-read_intervals', interval] : [])],
    ...['-select_streams', 'V:0', '-show_entries', entries],
    ...['-of', 'json=compact=1', ffmpegFile(path)],
  ];
  const { ok, output, log } = await runFfmpeg(args, {
    program: 'ffprobe',
    logLevel: 'info',
    timeoutMs: SCAN_TIMEOUT_MS,
  });
  if (ok) return { ...JSON.parse(output.toString()), log };
  // ffprobe says this of any file with such a name, and is then unsure of the format.
  const lacksIndex = log.includes('moov atom not found') && !log.includes('low score');
  throw new UserError(
    lacksIndex
      ? 'it is cut short, and has no index. Copy it again, or wait until the copy is done'
      : 'it is damaged, or not an image or a video in a known format',
  );
}
