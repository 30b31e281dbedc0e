import { runOk } from '../../test/support/index.ts';

const CODECS = {
  // A tenth of a bit or more to a pixel, as the presets of video editors have it.
  h264: (pixels: number) => [
    '-c:v',
    'libx264',
    '-preset',
    'veryfast',
    '-pix_fmt',
    'yuv420p',
    '-b:v',
    `${pixels * 5}`,
  ],
  hap: () => ['-c:v', 'hap', '-format', 'hap_q'],
};

export interface ClipOptions {
  size: string;
  seconds: number;
  codec: keyof typeof CODECS;
  grain?: number;
}

/** A busy picture at 30 fps. One second of it is encoded, and repeated. */
export async function makeClip(
  path: string,
  { size, seconds, codec, grain = 0 }: ClipOptions,
): Promise<string> {
  const pixels = size.split('x').reduce((product, side) => product * Number(side), 1);
  const graph = `testsrc2=${size}:30:d=1,noise=alls=${grain}:allf=t,scroll=h=0.003`;
  await runOk('ffmpeg', ['-f', 'lavfi', '-i', graph, ...CODECS[codec](pixels), `${path}.mov`]);
  await runOk('ffmpeg', ['-stream_loop', `${seconds - 1}`, '-i', `${path}.mov`, '-c', 'copy', path]);
  return path;
}
