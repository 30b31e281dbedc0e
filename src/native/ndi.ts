// The sending half of the NDI runtime, which the user installs. NDI is a trademark of Vizrt NDI AB.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { LibraryHandle } from 'koffi';
import { messageOf, UserError } from '../errors.ts';
import type { Size } from '../protocol/frame.ts';
import { koffi } from './library.ts';

const FOLDER_VARIABLES = ['NDI_RUNTIME_DIR_V6', 'NDI_RUNTIME_DIR_V5'];
const RUNTIMES: Partial<Record<NodeJS.Platform, { files: string[]; folders: string[] }>> = {
  linux: { files: ['libndi.so.6', 'libndi.so.5'], folders: ['/usr/local/lib'] },
  darwin: { files: ['libndi.dylib'], folders: ['/usr/local/lib', '/Library/NDI SDK for Apple/lib/macOS'] },
  win32: { files: ['Processing.NDI.Lib.x64.dll'], folders: [] },
};
const REMEDY = `Install the NDI runtime or SDK from https://ndi.video, or set ${FOLDER_VARIABLES[0]} to the folder of its library.`;

const RGBA = Buffer.from('RGBA').readUInt32LE();
const PROGRESSIVE = 1;
const RUNTIME_MAKES_TIMECODE = 2n ** 63n - 1n;

const SETTINGS = koffi.struct({ name: 'str', groups: 'str', clockVideo: 'bool', clockAudio: 'bool' });
// biome-ignore format: a table
const VIDEO_FRAME = koffi.struct({
  width: 'int', height: 'int', fourCC: 'uint32', rateFrames: 'int', rateSeconds: 'int', aspect: 'float', format: 'int',
  timecode: 'int64', data: 'void *', stride: 'int', metadata: 'str', timestamp: 'int64',
});

/** A folder that the user has named is the only place to look. */
function loadRuntime(): LibraryHandle {
  const { files = [], folders = [] } = RUNTIMES[process.platform] ?? {};
  const named = FOLDER_VARIABLES.flatMap((name) => process.env[name] || []);
  const found = (named.length > 0 ? named : folders)
    .flatMap((folder) => files.map((file) => join(folder, file)))
    .filter((path) => existsSync(path));
  let fault: string | undefined;
  for (const path of named.length > 0 ? found : [...found, ...files]) {
    try {
      return koffi.load(path);
    } catch (error) {
      const reason = messageOf(error)
        .replace('Failed to load shared library: ', '')
        .replace(/\.?\s*$/, '');
      if (found.includes(path)) fault ??= `${path} did not load (${reason}).`;
    }
  }
  const missing = `There is no ${files[0] ?? 'NDI runtime'} ${named[0] ? `in ${named[0]}` : 'on this machine'}.`;
  throw new UserError(`${fault ?? missing} ${REMEDY}`);
}

export interface NdiSender {
  /** RGBA, top row first. It returns once the runtime has done with the pixels. */
  send(pixels: Uint8Array, size: Size): void;
  close(): void;
}

/** Undefined if the runtime refuses the name, as it does while another sender on this machine has it. */
export function openNdiSender(name: string, fps: number): NdiSender | undefined {
  const runtime = loadRuntime();
  if (!runtime.func('bool NDIlib_initialize()')()) {
    throw new UserError('The NDI runtime does not run on this processor.');
  }
  const create = runtime.func('NDIlib_send_create', 'void *', [koffi.pointer(SETTINGS)]);
  const send = runtime.func('NDIlib_send_send_video_v2', 'void', ['void *', koffi.pointer(VIDEO_FRAME)]);
  const destroy = runtime.func('void NDIlib_send_destroy(void *)');
  // With a clock of its own, the runtime would make each frame wait.
  const sender = create({ name, groups: null, clockVideo: false, clockAudio: false });
  if (!sender) return undefined;
  // 29.97 and its like are so many thousand frames in 1001 seconds.
  const [rateFrames, rateSeconds] = Number.isInteger(fps) ? [fps, 1] : [Math.round(fps * 1001), 1001];
  const fixed = { fourCC: RGBA, rateFrames, rateSeconds, format: PROGRESSIVE, metadata: null, timestamp: 0 };
  return {
    send(data, { width, height }) {
      const shape = { width, height, aspect: width / height, stride: width * 4 };
      send(sender, { ...fixed, ...shape, data, timecode: RUNTIME_MAKES_TIMECODE });
    },
    close: () => destroy(sender),
  };
}
