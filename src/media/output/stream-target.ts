import { type Stats, statSync } from 'node:fs';
import { extname, resolve } from 'node:path';
import { UsageError, UserError } from '../../errors.ts';
import type { StreamTarget } from '../../protocol/output.ts';
import { hasFfmpeg } from '../../system/ffmpeg.ts';
import { missingPart } from '../../system/parts.ts';

const URL_SCHEME = /^([a-z][a-z0-9+.-]+):\/\//i;

const URL_CONTAINERS = new Map([
  ['rtmp', 'flv'],
  ['rtmps', 'flv'],
  ['rtsp', 'rtsp'],
  ['rtp', 'rtp_mpegts'],
  ['srt', 'mpegts'],
  ['udp', 'mpegts'],
  ['tcp', 'mpegts'],
  ['http', 'mpegts'],
  ['https', 'mpegts'],
]);

const FILE_CONTAINERS = new Map([
  ['.mp4', 'mp4'],
  ['.mov', 'mov'],
  ['.mkv', 'matroska'],
  ['.ts', 'mpegts'],
  ['.flv', 'flv'],
  ['.webm', 'webm'],
]);

/** Reads `--stream`, and refuses what could be seen to fail before the show starts. */
export function parseStreamTarget(text: string): StreamTarget {
  const scheme = URL_SCHEME.exec(text)?.[1]?.toLowerCase();
  const target = scheme ? urlTarget(scheme, text) : pathTarget(text);
  if (!hasFfmpeg()) throw new UserError(missingPart('ffmpeg'));
  return target;
}

function urlTarget(scheme: string, text: string): StreamTarget {
  const container = URL_CONTAINERS.get(scheme);
  if (!container) {
    const known = [...URL_CONTAINERS.keys()].join(', ');
    throw new UsageError(`--stream cannot send to ${scheme}:// addresses. Use one of: ${known}.`);
  }
  if (!URL.canParse(text) || !new URL(text).host) {
    throw new UsageError(`--stream needs a host after ${scheme}://, such as ${scheme}://127.0.0.1:9000.`);
  }
  return { kind: 'url', url: scheme + text.slice(scheme.length), container };
}

function pathTarget(text: string): StreamTarget {
  const path = resolve(text);
  const found = statIfThere(path);
  if (found?.isCharacterDevice()) return { kind: 'device', path };
  if (path.startsWith('/dev/video')) {
    throw new UserError(
      `There is no device ${text}. Make one with: sudo modprobe v4l2loopback exclusive_caps=1`,
    );
  }
  const container = FILE_CONTAINERS.get(extname(path).toLowerCase());
  if (!container) {
    const known = [...FILE_CONTAINERS.keys()].join(', ');
    throw new UsageError(`--stream ${text} is not a video device, a URL, or a file that ends in ${known}.`);
  }
  if (found)
    throw new UserError(`${text} exists already, and --stream replaces nothing. Choose another name.`);
  return { kind: 'file', path, container };
}

/** A path that cannot even be looked at is reported when the stream is opened. */
function statIfThere(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** The target as messages name it. The rest of a URL often holds a secret key. */
export function streamName(target: StreamTarget): string {
  if (target.kind !== 'url') return target.path;
  const { protocol, host } = new URL(target.url);
  return `${protocol}//${host}`;
}
