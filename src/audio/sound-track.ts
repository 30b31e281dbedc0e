import { UserError } from '../errors.ts';
import { probeVideo } from '../media/input/video-probe.ts';
import { ffmpegFile, runFfmpeg } from '../system/ffmpeg.ts';

/** These hold no video, and are spared the search for one. */
const SOUND_NAME = /\.(wav|w64|flac|mp3|m4a|aac|opus|oga|aiff?|caf|wv)$/i;
const FLOAT_CODEC = /^(pcm_f|wavpack)/;
/** A float sample may be NaN, infinite or far out of range, and an encoder stops at that. */
const SILENCE_GARBAGE = "aeval='if(lt(abs(val(ch)),16),val(ch),0)':c=same";
const COPY_TIMEOUT_MS = 3_600_000;

/**
 * ffmpeg's arguments for the sound of a file. A video's is placed by its timestamps, with 0 at the first picture:
 * a track that begins late or has gaps gets silence there, and one that begins early is cut.
 */
export async function soundInput(path: string): Promise<{ args: string[]; filter?: string }> {
  const args = ['-i', ffmpegFile(path)];
  const video = SOUND_NAME.test(path) ? undefined : await probeVideo(path).catch(() => undefined);
  if (!video || video.isCounted) return { args };
  return {
    args: ['-copyts', ...args],
    filter: `asetpts=PTS-(${video.start})/TB,aresample=async=1:first_pts=0`,
  };
}

/** A file that an encoder can take as it is: this one, or a mended copy of its first seconds at `scratch()`. */
export async function encodableSound(path: string, seconds: number, scratch: () => string): Promise<string> {
  const { args, filter } = await soundInput(path);
  const ask = [
    '-select_streams',
    'a:0',
    '-show_entries',
    'stream=codec_name',
    '-of',
    'csv=p=0',
    ffmpegFile(path),
  ];
  const isFloat = FLOAT_CODEC.test(String((await runFfmpeg(ask, { program: 'ffprobe' })).output));
  const filters = [...(isFloat ? [SILENCE_GARBAGE] : []), ...(filter ? [filter] : [])];
  if (filters.length === 0) return path;
  const copy = scratch();
  const graph = [...filters, 'asetpts=N/SR/TB', `atrim=end=${seconds + 1}`].join();
  const output = ['-map', '0:a:0', '-af', graph, '-c:a', 'pcm_f32le', '-rf64', 'auto', ffmpegFile(copy)];
  const { ok, reason } = await runFfmpeg([...args, ...output], { timeoutMs: COPY_TIMEOUT_MS });
  if (!ok)
    throw new UserError(
      `Cannot copy the sound of ${path}: ${reason}. If the disk is full, set TMPDIR elsewhere.`,
    );
  return copy;
}
