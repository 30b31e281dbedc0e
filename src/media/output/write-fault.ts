import { codeOf, messageOf, UserError } from '../../errors.ts';

const DISK_FULL = 'the disk is full. Free some space, or choose another folder.';
const TOO_LARGE = 'the file is larger than this system allows. Choose another disk.';
const READER_GONE = 'the program that was reading it has stopped.';
const NOT_ALLOWED = 'permission was denied. Choose a folder that you may write to.';

const CAUSES: Record<string, string> = {
  ENOSPC: DISK_FULL,
  EDQUOT: 'the disk quota is used up. Free some space, or choose another folder.',
  EFBIG: TOO_LARGE,
  EACCES: NOT_ALLOWED,
  EPERM: NOT_ALLOWED,
  EROFS: 'the disk is read-only. Choose another folder.',
  ENOENT: 'the folder is not there. Choose another folder.',
  ENOTDIR: 'a part of that path is a file. Choose another folder.',
  EISDIR: 'a folder has that name. Choose another name.',
  EEXIST: 'it exists already. Choose another name, or add --overwrite.',
  ENAMETOOLONG: 'the name is too long. Choose a shorter one.',
};

const FFMPEG_CAUSES: [sign: string, cause: string][] = [
  ['No space left on device', DISK_FULL],
  ['File too large', TOO_LARGE],
  ['SIGXFSZ', TOO_LARGE],
  ['Broken pipe', READER_GONE],
  ['Connection reset', READER_GONE],
  ['Connection refused', 'nothing is listening there. Start the receiver.'],
  [
    'Unknown encoder',
    'this build of ffmpeg lacks the encoder. Install a full build, with libx264 and libvpx.',
  ],
];

/** Turns a failed file call into its cause and remedy. */
export function writeFault(path: string, error: unknown): UserError {
  if (error instanceof UserError) return error;
  return new UserError(`Cannot write ${path}: ${CAUSES[codeOf(error) ?? ''] ?? messageOf(error)}`);
}

/** ffmpeg can exit with success after these. Its -xerror would also stop at one damaged frame of sound. */
export function isUnfinished({ ok, log }: { ok: boolean; log: string }): boolean {
  return !ok || /Error (writing trailer|closing file)/.test(log);
}

/** The cause and remedy for an ffmpeg that ended badly. */
export function ffmpegFault(path: string, { log, reason }: { log: string; reason: string }): UserError {
  const cause =
    FFMPEG_CAUSES.find(([sign]) => (log + reason).includes(sign))?.[1] ?? `ffmpeg failed (${reason}).`;
  return new UserError(`Cannot write ${path}: ${cause}`);
}
