import { UserError } from '../../errors.ts';
import type { Size } from '../../protocol/frame.ts';
import { ffmpegFile, runFfmpeg } from '../../system/ffmpeg.ts';

/** Matroska rounds times to milliseconds, so a length this close to whole frames is whole frames. */
const ROUNDING_SECONDS = 0.002;
const DEFAULT_RATE = 25;
const SCAN_TIMEOUT_MS = 120_000;
/** ffmpeg's own VP8 and VP9 decoders drop the alpha channel. */
const ALPHA_DECODERS: Record<string, string> = { vp8: 'libvpx', vp9: 'libvpx-vp9' };

/** Formats that hold their pictures themselves. A playlist, under any name, would open other files. */
const FORMATS = [
  'mov,matroska,avi,mpeg,mpegts,mpegvideo,ogg,asf,flv,mxf,nut,dv,ivf,h264,hevc,m4v,mjpeg,yuv4mpegpipe',
  'apng,gif,ico,image2,bmp_pipe,dds_pipe,dpx_pipe,exr_pipe,gif_pipe,hdr_pipe,j2k_pipe,jpeg_pipe,jpegxl_pipe',
  'pam_pipe,pbm_pipe,pcx_pipe,pfm_pipe,pgm_pipe,png_pipe,ppm_pipe,psd_pipe,qoi_pipe,sgi_pipe,tiff_pipe',
].join(',');
/** Otherwise an image with `%d` in its name is taken for a numbered series. */
const LITERAL_NAME = ['-pattern_type', 'none'];

/** The length that other formats state is a guess, or that of their sound. */
const STATES_LENGTH = /^(mov|avi|gif)\b/;
const IMAGE_FORMAT = /^image2$|_pipe$/;

export interface Video {
  path: string;
  /** ffmpeg's arguments for reading it. */
  input: string[];
  container: string;
  size: Size;
  /** An image in a format that only ffmpeg reads. */
  still: boolean;
  stream: Stream;
}

/** In seconds. */
export interface Timeline {
  /** The timestamp of the first picture. */
  start: number;
  /** Of one loop. */
  duration: number;
}

interface Stream extends Partial<Size> {
  codec_name?: string;
  start_time?: string;
  duration?: string;
  r_frame_rate?: string;
  time_base?: string;
  tags?: Record<string, string>;
}

interface Probed {
  format?: { format_name?: string };
  streams?: Stream[];
  packets?: { pts_time?: string; duration?: number }[];
  frames?: { best_effort_timestamp_time?: string }[];
}

export async function probeVideo(path: string): Promise<Video> {
  const entries =
    'stream=codec_name,width,height,start_time,duration,r_frame_rate,time_base:stream_tags:format=format_name';
  const { format, streams: [stream] = [] } = await probe(path, entries);
  if (!stream?.width || !stream.height) throw new UserError('it holds no picture');

  const container = format?.format_name ?? '';
  const hasAlpha = Object.keys(stream.tags ?? {}).some((tag) => tag.toLowerCase() === 'alpha_mode');
  const decoder = hasAlpha ? ALPHA_DECODERS[stream.codec_name ?? ''] : undefined;
  const input = [
    ...(decoder ? ['-c:v', decoder] : []),
    ...(container === 'image2' ? LITERAL_NAME : []),
    ...['-i', ffmpegFile(path)],
  ];
  const size = { width: stream.width, height: stream.height };
  return { path, input, container, size, still: IMAGE_FORMAT.test(container), stream };
}

/** May read through the whole file, so only a render asks for it. */
export async function measureVideo({ path, container, still, stream }: Video): Promise<Timeline> {
  if (still) return { start: 0, duration: Infinity };
  const start = container === 'avi' ? await firstDecodedTime(path) : Number(stream.start_time) || 0;
  const period = 1 / (ratioOf(stream.r_frame_rate) || DEFAULT_RATE);
  const stated = STATES_LENGTH.test(container) ? Number(stream.duration) : 0;
  const length = stated || (await scanLength(path, start, period, ratioOf(stream.time_base)));
  const whole = Math.max(1, Math.round(length / period)) * period;
  return { start, duration: length < period || Math.abs(whole - length) < ROUNDING_SECONDS ? whole : length };
}

/** AVI stores no time for showing a picture, so a decoder that reorders them stamps them all late. */
async function firstDecodedTime(path: string): Promise<number> {
  const { frames = [] } = await probe(path, 'frame=best_effort_timestamp_time', ['-read_intervals', '%+#8']);
  return Number(frames[0]?.best_effort_timestamp_time) || 0;
}

function ratioOf(text = ''): number {
  const [above = 0, below = 0] = text.split('/').map(Number);
  return below ? above / below : 0;
}

/** A packet's own length counts first: from ffprobe 7, the rate of raw H.264 is that of its fields. */
async function scanLength(path: string, start: number, period: number, timeBase: number): Promise<number> {
  const { packets = [] } = await probe(path, 'packet=pts_time,duration');
  const lengths = packets.map(({ duration = 0 }) => duration * timeBase || period);
  const ends = packets.map(({ pts_time }, at) => Number(pts_time) + (lengths[at] ?? 0));
  // Older formats stamp only some of their pictures.
  if (ends.some(Number.isNaN)) return lengths.reduce((sum, length) => sum + length, 0);
  return ends.reduce((latest, end) => Math.max(latest, end), start) - start;
}

async function probe(path: string, entries: string, options: string[] = []): Promise<Probed> {
  const args = [
    ...['-format_whitelist', FORMATS, ...LITERAL_NAME, ...options],
    ...['-select_streams', 'V:0', '-show_entries', entries],
    ...['-of', 'json=compact=1', ffmpegFile(path)],
  ];
  const { ok, output } = await runFfmpeg(args, { program: 'ffprobe', timeoutMs: SCAN_TIMEOUT_MS });
  if (!ok) throw new UserError('it is damaged, or not an image or a video in a known format');
  return JSON.parse(output.toString());
}
