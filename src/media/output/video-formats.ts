import type { VideoFormat } from '../../protocol/output.ts';
import type { PixelLayout } from './sink.ts';

interface VideoEncoder {
  title: string;
  extension: string;
  layout: PixelLayout;
  /** The sides that the codec needs to be even. */
  even: ('width' | 'height')[];
  filters: string;
  picture: string[];
  /** Absent where the format holds no sound. */
  sound?: string[];
  container: string[];
}

/** Marks frames as limited-range BT.709. Older versions of ffmpeg go by the options, newer by the filter. */
export const BT709 = {
  filter: 'setparams=range=tv:colorspace=bt709:color_primaries=bt709:color_trc=bt709',
  options: ['-color_range', 'tv', '-colorspace', 'bt709', '-color_primaries', 'bt709', '-color_trc', 'bt709'],
};

export const VIDEO_FORMATS: Record<VideoFormat, VideoEncoder> = {
  h264: {
    title: 'H.264',
    extension: '.mp4',
    layout: 'yuv420',
    even: ['width', 'height'],
    filters: BT709.filter,
    picture: [
      ...['-c:v', 'libx264', '-preset', 'veryfast', '-crf', '16'],
      ...['-chroma_sample_location', 'center', ...BT709.options],
    ],
    sound: ['-c:a', 'aac', '-b:a', '320k'],
    container: ['-movflags', '+faststart', '-f', 'mp4'],
  },
  prores: {
    title: 'ProRes',
    extension: '.mov',
    layout: 'rgb',
    even: ['width'],
    filters: [
      'vflip',
      'scale=out_color_matrix=bt709:out_range=tv:flags=bilinear+accurate_rnd',
      'format=yuv422p10le',
      BT709.filter,
    ].join(),
    picture: ['-c:v', 'prores_aw', '-profile:v', '3', ...BT709.options],
    sound: ['-c:a', 'pcm_s24le'],
    container: ['-f', 'mov'],
  },
  vp9: {
    title: 'VP9',
    extension: '.webm',
    layout: 'yuv420',
    even: [],
    filters: BT709.filter,
    picture: [
      ...['-c:v', 'libvpx-vp9', '-crf', '22', '-b:v', '0', '-cpu-used', '4', '-row-mt', '1'],
      ...['-chroma_sample_location', 'center', ...BT709.options],
    ],
    sound: ['-c:a', 'libopus', '-b:a', '192k'],
    container: ['-f', 'webm'],
  },
  gif: {
    title: 'GIF',
    extension: '.gif',
    layout: 'rgb',
    even: [],
    // One palette for the whole clip would keep every frame in memory until the last.
    filters: 'vflip,split[a][b];[a]palettegen=stats_mode=single[p];[b][p]paletteuse=new=1:dither=bayer',
    picture: [],
    container: ['-f', 'gif'],
  },
};
