import { UserError } from '../../errors.ts';
import type { Size } from '../../protocol/frame.ts';
import { ffmpegFile, runFfmpeg } from '../../system/ffmpeg.ts';

/** Matroska rounds times to milliseconds, so a length this close to whole frames is whole frames. */
const ROUNDING_SECONDS = 0.002;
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

export interface Video {
  path: string;
  /** ffmpeg's arguments for reading it. */
  input: string[];
  size: Size;
  /** The timestamp of its first picture. */
  start: number;
  /** Seconds in one loop; Infinity for a single picture. */
  duration: number;
}

interface Probed {
  format?: { format_name?: string };
  streams?: (Partial<Size> & {
    codec_name?: string;
    start_time?: string;
    duration?: string;
    r_frame_rate?: string;
    tags?: Record<string, string>;
  })[];
  packets?: { pts_time?: string; duration_time?: string }[];
}

export async function probeVideo(path: string): Promise<Video> {
  const entries =
    'stream=codec_name,width,height,start_time,duration,r_frame_rate:stream_tags:format=format_name';
  const { format, streams: [stream] = [] } = await probe(path, entries);
  const container = format?.format_name ?? '';
  if (!stream?.width || !stream.height) throw new UserError('it holds no picture');

  const hasAlpha = Object.keys(stream.tags ?? {}).some((tag) => tag.toLowerCase() === 'alpha_mode');
  const decoder = hasAlpha ? ALPHA_DECODERS[stream.codec_name ?? ''] : undefined;
  const input = [
    ...(decoder ? ['-c:v', decoder] : []),
    ...(container === 'image2' ? LITERAL_NAME : []),
    ...['-i', ffmpegFile(path)],
  ];
  const start = Number(stream.start_time) || 0;
  const video = { path, input, start, size: { width: stream.width, height: stream.height } };
  if (/^image2$|_pipe$/.test(container)) return { ...video, duration: Infinity };

  const [frames = 25, seconds = 1] = stream.r_frame_rate?.split('/').map(Number) ?? [];
  const period = seconds / frames || 1 / 25;
  const length = Number(stream.duration) || (await scanForEnd(path, period)) - start;
  const count = Math.round(length / period);
  if (count <= 1) return { ...video, duration: Infinity };
  return {
    ...video,
    duration: Math.abs(count * period - length) < ROUNDING_SECONDS ? count * period : length,
  };
}

/** For files that state no length for their picture, or only that of their sound. */
async function scanForEnd(path: string, period: number): Promise<number> {
  const { packets = [] } = await probe(path, 'packet=pts_time,duration_time');
  return packets.reduce((end, { pts_time, duration_time }) => {
    const time = pts_time === undefined ? end : Number(pts_time);
    return Math.max(end, time + (Number(duration_time) || period));
  }, 0);
}

async function probe(path: string, entries: string): Promise<Probed> {
  const args = [
    ...['-format_whitelist', FORMATS, ...LITERAL_NAME],
    ...['-select_streams', 'V:0', '-show_entries', entries],
    ...['-of', 'json=compact=1', ffmpegFile(path)],
  ];
  const { ok, output } = await runFfmpeg(args, { program: 'ffprobe', timeoutMs: SCAN_TIMEOUT_MS });
  if (!ok) throw new UserError('it is damaged, or not an image or a video in a known format');
  return JSON.parse(output.toString());
}
