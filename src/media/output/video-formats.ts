import type { VideoFormat } from '../../protocol/output.ts';

interface VideoEncoder {
  title: string;
  extension: string;
  /** The sides that the codec needs to be even. */
  even: ('width' | 'height')[];
  /** These start from a RawFrame, which ffmpeg sees upside down. */
  picture: string[];
  /** Absent where the format holds no sound. */
  sound?: string[];
  container: string[];
}

/** Converts to limited-range BT.709 and tags it so. Old versions of ffmpeg tag by the options, new by the filter. */
export function toBt709(pixelFormat: string): string[] {
  const filters = [
    'vflip',
    'scale=out_color_matrix=bt709:out_range=tv:flags=bilinear+accurate_rnd',
    `format=${pixelFormat}`,
    'setparams=range=tv:colorspace=bt709:color_primaries=bt709:color_trc=bt709',
  ];
  const tags = ['-colorspace', '-color_primaries', '-color_trc'].flatMap((option) => [option, 'bt709']);
  return ['-vf', filters.join(), '-color_range', 'tv', ...tags];
}

/** One palette for the whole clip would keep every frame in memory until the last. */
const PALETTE_PER_FRAME =
  'split[a][b];[a]palettegen=stats_mode=single[p];[b][p]paletteuse=new=1:dither=bayer';

export const VIDEO_FORMATS: Record<VideoFormat, VideoEncoder> = {
  h264: {
    title: 'H.264',
    extension: '.mp4',
    even: ['width', 'height'],
    picture: [...toBt709('yuv420p'), '-c:v', 'libx264', '-preset', 'veryfast', '-crf', '16'],
    sound: ['-c:a', 'aac', '-b:a', '320k'],
    container: ['-movflags', '+faststart', '-f', 'mp4'],
  },
  prores: {
    title: 'ProRes',
    extension: '.mov',
    even: ['width'],
    picture: [...toBt709('yuv422p10le'), '-c:v', 'prores_aw', '-profile:v', '3'],
    sound: ['-c:a', 'pcm_s24le'],
    container: ['-f', 'mov'],
  },
  vp9: {
    title: 'VP9',
    extension: '.webm',
    even: [],
    picture: [
      ...toBt709('yuv420p'),
      '-c:v',
      'libvpx-vp9',
      '-crf',
      '22',
      '-b:v',
      '0',
      '-cpu-used',
      '4',
      '-row-mt',
      '1',
    ],
    sound: ['-c:a', 'libopus', '-b:a', '192k'],
    container: ['-f', 'webm'],
  },
  gif: {
    title: 'GIF',
    extension: '.gif',
    even: [],
    picture: ['-vf', `vflip,${PALETTE_PER_FRAME}`],
    container: ['-f', 'gif'],
  },
  y4m: {
    title: 'Y4M',
    extension: '.y4m',
    even: [],
    picture: toBt709('yuv420p'),
    container: ['-f', 'yuv4mpegpipe'],
  },
};
