import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { type Command as Cli, InvalidArgumentError } from 'commander';
import { parseAssignment } from '../control/assignment.ts';
import { commandsFor } from '../control/commands.ts';
import type { ControlEvent } from '../control/events.ts';
import { MAX_PARAMS } from '../control/limits.ts';
import type { Command } from '../control/params.ts';
import { valuesOf } from '../engine/document/document.ts';
import { isClipName } from '../engine/layers/clip.ts';
import { DEFAULT_PICTURE, type ShowOptions, type SourceSettings } from '../engine/settings.ts';
import { UsageError, UserError } from '../errors.ts';
import type { CameraMode } from '../media/input/cameras.ts';
import { bundled } from '../paths.ts';
import type { Frame, PixelFormat } from '../protocol/frame.ts';
import type { PictureSettings } from '../protocol/messages.ts';
import type { Sampler } from '../protocol/program.ts';
import { withCubeFaces } from '../shader/cube-faces.ts';
import { diskReader } from '../shader/disk-reader.ts';
import { addChoices, collect, integerFrom, numberFrom } from './command.ts';
import type { ShowArguments } from './show-arguments.ts';

/** The flags that say how shaders are read. */
export interface SourceFlags {
  include?: string[];
  texture?: string[];
  camera?: string;
  vdev?: number;
}

/** The flags that playing live and rendering share. */
export interface ShowFlags extends SourceFlags {
  format?: PixelFormat;
  filter?: Sampler['filter'];
  wrap?: Sampler['wrap'];
  backbuffer?: boolean;
  cameraMode?: CameraMode;
  videoYuv?: boolean;
  audio?: string;
  audioFormat?: string;
  audioOffset?: number;
  bpm?: number;
  set?: string[];
  params?: number;
  scenes?: string;
  fade?: number;
  limitFlashes?: boolean;
  showCode?: boolean;
  debug?: boolean;
}

export function addSourceFlags(cli: Cli): Cli {
  return cli
    .option('-I, --include <DIR>', 'also look for includes in DIR; may be repeated', collect)
    .option('--texture <NAME=FILE>', 'an image or a video for the sampler NAME; may be repeated', collect);
}

export function addShowFlags(cli: Cli): Cli {
  cli.optionsGroup('Layers:');
  cli.option('--backbuffer', 'keep the last picture for `backbuffer`');
  addChoices(cli, 'format', [
    ['--RGBA8888', 'RGBA8888', 'how `prev_layer` is stored (default)'],
    ['--RGB888', 'RGB888', 'without alpha'],
    ['--RGB565', 'RGB565', '16 bits, without alpha'],
    ['--RGBA4444', 'RGBA4444', '16 bits'],
    ['--RGBA16F', 'RGBA16F', 'half floats, for `backbuffer` too'],
    ['--RGBA32F', 'RGBA32F', 'floats, for `backbuffer` too'],
  ]);
  addChoices(cli, 'filter', [
    ['--nearestneighbor', 'nearest', 'how `prev_layer` is read (default)'],
    ['--bilinear', 'linear', 'blend its pixels'],
  ]);
  addChoices(cli, 'wrap', [
    ['--wrap-repeat', 'repeat', 'what lies outside `prev_layer` (default)'],
    ['--wrap-clamp_to_edge', 'clamp', 'its edge'],
    ['--wrap-mirror_repeat', 'mirror', 'its mirror image'],
  ]);
  return addSourceFlags(cli)
    .option(
      '--set <NAME=V[,V...]>',
      'the first value of a uniform, or of an address; may be repeated',
      collect,
    )
    .option(
      '--params <N>',
      'values taken from a list, for m0 onwards (default: 99)',
      integerFrom(0, MAX_PARAMS),
    )
    .option('--scenes <DIR>', 'play the shaders in DIR as scenes, under the layers')
    .option('--fade <SECONDS>', 'the crossfade between scenes (default: 0)', numberFrom(0, 3600))
    .option('--show-code', 'draw the code of the layer last edited over the picture')
    .option('--limit-flashes', 'reduce flashes to three a second')
    .option('--trust', "let a show file's options reach other machines, and write outside its folder")
    .option('--debug', 'print the expanded source and some counters')
    .optionsGroup('Sound:')
    .option('--audio <SOURCE>', 'mic, mic:NAME, a sound file, a .bytebeat file, or - for stdin')
    .option('--audio-format <FORMAT>', 'raw sound on stdin, such as u8:8000:1')
    .option('--audio-offset <MS>', "run the picture ahead, by a projector's delay", numberFrom(-2000, 2000))
    .option('--bpm <N>', 'a fixed tempo in place of the detected one', numberFrom(1, 999))
    .optionsGroup('Camera:')
    .option('--camera <DEVICE|FILE>', 'start a camera, or a video in its place, as `video`')
    .option('--camera-mode <WxH@FPS>', 'its size, its rate or both (default: 1280x720)', parseCameraMode)
    .option('--video-yuv', 'give `video` in the raw layout of older glslr shaders');
}

function parseCameraMode(text: string): CameraMode {
  const [, width, height, fps] =
    /^(?:([1-9]\d{0,4})[x×]([1-9]\d{0,4}))?(?:(?:^|@)([1-9]\d{0,2}(?:\.\d+)?))?$/i.exec(text) ?? [];
  if (!width && !fps) throw new InvalidArgumentError('Give a size, a rate or both, such as 1920x1080@30.');
  return {
    size: width ? { width: Number(width), height: Number(height) } : undefined,
    fps: fps ? Number(fps) : undefined,
  };
}

function mustExist(path: string, what: string): string {
  if (existsSync(path)) return path;
  throw new UserError(
    `${path}: there is no such ${what}. Check the name; the working folder is ${process.cwd()}.`,
  );
}

function parseTextures(assignments: string[] = []): Record<string, string> {
  const textures = Object.fromEntries(
    assignments.map((text) => {
      const [, name, file] = /^([A-Za-z_]\w*)=(.+)$/s.exec(text) ?? [];
      if (name && file) return [name, resolve(file)];
      throw new UsageError(
        `--texture ${text}: give a sampler's name and a file, such as --texture logo=logo.png.`,
      );
    }),
  );
  return withCubeFaces(textures, diskReader);
}

/** `showFolder` is that of the show file, where includes are sought too. */
export function sourceSettings(flags: SourceFlags, showFolder?: string): SourceSettings {
  const folders = (flags.include ?? []).map((folder) => resolve(mustExist(folder, 'folder of includes')));
  return {
    cwd: process.cwd(),
    includeDirs: [
      ...folders,
      ...(showFolder === undefined ? [] : [resolve(showFolder)]),
      bundled('includes'),
    ],
    textureNames: Object.keys(parseTextures(flags.texture)),
    hasCamera: flags.camera !== undefined || flags.vdev !== undefined,
  };
}

export function pictureSettings(flags: ShowFlags): PictureSettings {
  const { format, sampler } = DEFAULT_PICTURE;
  return {
    format: flags.format ?? format,
    sampler: { filter: flags.filter ?? sampler.filter, wrap: flags.wrap ?? sampler.wrap },
    textures: parseTextures(flags.texture),
  };
}

export function cameraSource({
  camera,
  vdev = 0,
  videoYuv = false,
  cameraMode,
}: ShowFlags): Frame['sources'] {
  return { video: { kind: 'camera', device: camera ?? String(vdev), yuv: videoYuv, mode: cameraMode } };
}

/** Events for the commands that are there. */
export function commandEvents(commands: (Command | false | undefined)[]): ControlEvent[] {
  return commands.flatMap((command) => (command ? [{ type: 'command', command }] : []));
}

function openingOf({
  backbuffer,
  camera,
  fade,
  bpm,
  showCode,
  limitFlashes,
  set = [],
}: ShowFlags): ControlEvent[] {
  const commands = commandEvents([
    backbuffer && { name: 'backbuffer', on: true },
    camera !== undefined && { name: 'camera', on: true },
    showCode && { name: 'code', on: true },
    limitFlashes && { name: 'limit-flashes', on: true },
    fade !== undefined && { name: 'fade', seconds: fade },
    bpm !== undefined && { name: 'bpm', bpm },
  ]);
  return [...commands, ...set.map(parseAssignment)];
}

export function showOptions({ flags, parts, source }: ShowArguments<ShowFlags>): ShowOptions {
  const { audio, audioFormat, audioOffset = 0 } = flags;
  const { layers, scenesFolder } = source.additions;
  if (!source.file && layers.length === 0 && scenesFolder === undefined) {
    throw new UsageError(
      'Give a shader or a clip to play, a show file, or a folder of shaders with --scenes. See "glisten --help".',
    );
  }
  if (audioFormat !== undefined && audio === undefined) {
    throw new UsageError('--audio-format describes raw sound on standard input. Add --audio -.');
  }
  // A file's values win over its options, since they are what `w` writes.
  const fromFile = openingOf(parts.file);
  const values = fromFile.length > 0 ? commandsFor(Object.fromEntries(valuesOf(source.document))) : [];
  const opening = [...fromFile, ...commandEvents(values), ...openingOf(parts.typed)];
  const [picture, sources] = [pictureSettings(flags), sourceSettings(flags, source.file?.folder)];
  // A clip may still be on its way.
  for (const path of layers) if (!isClipName(path)) mustExist(path, 'shader');
  if (scenesFolder !== undefined) mustExist(scenesFolder, 'folder of scenes');
  return {
    ...{ source, opening, picture, sources },
    feeds: { camera: cameraSource(flags) },
    params: flags.params ?? MAX_PARAMS,
    audio: audio === undefined ? undefined : { source: audio, format: audioFormat, offsetMs: audioOffset },
    debug: flags.debug ?? false,
  };
}
