import { type Command, InvalidArgumentError } from 'commander';
import type { ControlOptions } from '../control/inputs.ts';
import { isLoopback } from '../control/sockets.ts';
import type { LiveOptions } from '../engine/settings.ts';
import { DEFAULT_FPS, DEFAULT_SIZE } from '../engine/settings.ts';
import { UsageError } from '../errors.ts';
import { savedSequence } from '../media/output/file-sequence.ts';
import { parseStreamTarget } from '../media/output/stream-target.ts';
import type { Size } from '../protocol/frame.ts';
import type { Placement } from '../protocol/window.ts';
import { addChoices, integerFrom, newCommand, numberFrom, parseSize } from './command.ts';
import { ADDRESS_HELP, KEY_HELP } from './keys.ts';
import { type NamedShow, parseShowArguments } from './show-arguments.ts';
import { addShowFlags, commandEvents, type ShowFlags, showOptions } from './show-flags.ts';

interface PlayFlags extends ShowFlags {
  layout?: 'primary' | 'primary-fs' | 'secondary' | 'secondary-fs';
  primaryRes?: Size;
  secondaryRes?: Size;
  size?: Size;
  headless?: boolean;
  fps?: number;
  scale?: number | 'auto';
  mute?: boolean;
  sony?: boolean;
  sonyUrl?: string;
  net?: boolean;
  tcp?: boolean;
  port?: number;
  host?: string;
  osc?: number;
  oscquery?: number;
  oscOut?: ControlOptions['oscOut'];
  link?: boolean;
  midi?: boolean;
  midiPort?: string;
  orca?: boolean;
  orcaPort?: number;
  panel?: boolean;
  panelPort?: number;
  panelHost?: string;
  save?: boolean;
  saveDir: string;
  saveFile: string;
  saveTga?: boolean;
  record?: string;
  stream?: string;
  ndi?: string;
  restore?: boolean;
}

const FUDI_PORT = 6666;
const ORCA_PORT = 49161;
/** Where an HDR-AS30 serves its picture on its own Wi-Fi. */
const SONY_URL = 'http://192.168.122.1:60152/liveview.JPG?!1234!http-get:*:image/jpeg:*!!!!!';

const MORE_HELP = `
Commands:
  glisten new DIR                     make a small show to start from
  glisten render [options] LAYER...   render frames or a video on a fixed clock
  glisten check [--json] FILE...      compile and try shaders
  glisten analyze [options] AUDIO     show what the audio uniforms will do
  glisten devices                     list monitors, cameras, inputs and missing parts
  glisten lsp                         a language server, for errors in your editor

${KEY_HELP}

${ADDRESS_HELP}

Examples:
  glisten shader.glsl
  glisten show.yaml
  glisten --net --params 4 --backbuffer a.glsl b.glsl
  glisten --secondary-fs --audio mic --scale auto shader.glsl
  glisten --scenes set --fade 2 --midi --panel trails.glsl
  glisten render --audio song.flac --size 1920x1080 --out clip.mp4 a.glsl`;

const parsePort = integerFrom(0, 65535);

function parseScale(text: string): number | 'auto' {
  if (text === 'auto') return text;
  if (Number(text) >= 0.01 && Number(text) <= 4) return Number(text);
  throw new InvalidArgumentError('Give a number from 0.01 to 4, or auto.');
}

function parseTarget(text: string): ControlOptions['oscOut'] {
  const [, host = '127.0.0.1', port = 0] = /^(?:\[?([\w.:-]+?)]?:)?(\d+)$/.exec(text) ?? [];
  if (Number(port) > 0 && Number(port) < 65536) return { host, port: Number(port) };
  throw new InvalidArgumentError('Give a machine and a port, such as 192.168.1.20:9001.');
}

function parseUrl(text: string): string {
  if (URL.canParse(text) && new URL(text).protocol === 'http:') return text;
  throw new InvalidArgumentError("Give the address of the camera's liveview stream, starting with http://.");
}

function parseNdiName(text: string): string {
  if (/^[^\p{Cc}]{1,128}$/u.test(text.trim())) return text.trim();
  throw new InvalidArgumentError('Give a name for receivers to list, of up to 128 characters.');
}

export function playCommand(): Command {
  const cli = newCommand('glisten', 'Plays GLSL fragment shaders in layers, and shows each save at once.')
    .argument(
      '[LAYER...]',
      'a show file, or shaders, drawn in order; each reads the one before as `prev_layer`',
    )
    .optionsGroup('Window:')
    .option('--primary-res <WxH>', 'a window on the primary monitor (default: 800x600)', parseSize)
    .option('--secondary-res <WxH>', 'a window on the second monitor', parseSize);
  cli.on('option:primary-res', () => cli.setOptionValue('layout', 'primary'));
  cli.on('option:secondary-res', () => cli.setOptionValue('layout', 'secondary'));
  addChoices(cli, 'layout', [
    ['--primary-fs', 'primary-fs', 'fullscreen on the primary monitor'],
    ['--secondary-fs', 'secondary-fs', 'fullscreen on the second monitor'],
  ]);
  cli
    .option('--size <WxH>', "the size of the picture (default: the window's)", parseSize)
    .option('--headless', 'play without a window')
    .option(
      '--fps <N>',
      "cap the frame rate; 0 for none (default: the monitor's, or 60)",
      numberFrom(0, 1000),
    )
    .option('--scale <X|auto>', 'draw at X times the size; auto holds the frame rate', parseScale);
  return addShowFlags(cli)
    .option('--vdev <N>', 'the camera that the v key starts (default: 0)', integerFrom(0, 999))
    .option('--sony', 'read a Sony ActionCam as `sony`')
    .option('--sony-url <URL>', 'the address of its liveview stream', parseUrl)
    .optionsGroup('Sound:')
    .option('--mute', 'do not play a file through the speakers')
    .optionsGroup('Control:')
    .option('--net', 'listen for FUDI from Pure Data, over UDP')
    .option('--tcp', 'over TCP')
    .option('--port <N>', `its port (default: ${FUDI_PORT})`, parsePort)
    .option('--osc <PORT>', 'listen for OSC', parsePort)
    .option(
      '--oscquery <PORT>',
      'describe every address over HTTP; without --osc, take OSC there too',
      parsePort,
    )
    .option('--osc-out <HOST:PORT>', 'send changed values, beats and hits as OSC', parseTarget)
    .option('--link', 'join the Link session on the network, for tempo and bar phase')
    .option('--midi', 'listen to MIDI')
    .option('--midi-port <NAME>', 'only to this port (default: all)')
    .option('--orca', 'listen to ORCA')
    .option('--orca-port <N>', `its port (default: ${ORCA_PORT})`, parsePort)
    .option('--panel', "serve the operator's page")
    .option('--panel-port <N>', 'its port', parsePort)
    .option('--panel-host <ADDRESS>', 'its address; 0.0.0.0 lets a phone in, and opens no other port')
    .option('--host <ADDRESS>', 'listen on this address; 0.0.0.0 for all (default: this machine only)')
    .option('--restore', 'begin with the values that an earlier run left unwritten')
    .optionsGroup('Output:')
    .option('--save', 'save frames from the first one on')
    .option('--save-dir <DIR>', 'where', 'frames')
    .option('--save-file <NAME>', 'their name, without extension', 'glisten_%05d')
    .option('--save-tga', 'as TGA and not JPEG')
    .option('--record <DIR>', 'store the performance, for "glisten render --replay"')
    .option('--stream <TARGET>', 'hand the picture to ffmpeg: a video device, a file or a URL')
    .option('--ndi <NAME>', 'send the picture to the network, through your own NDI runtime', parseNdiName)
    .addHelpText('after', MORE_HELP);
}

function placementOf({ layout = 'primary', primaryRes, secondaryRes }: PlayFlags): Placement {
  const secondary = layout.startsWith('secondary');
  const size = (secondary ? (secondaryRes ?? primaryRes) : primaryRes) ?? DEFAULT_SIZE;
  return { monitor: Number(secondary), fullscreen: layout.endsWith('-fs'), size };
}

/** A flag that only makes sense for one protocol also turns that protocol on. */
function controlsOf({
  net,
  tcp,
  port,
  host,
  oscquery,
  osc = oscquery,
  oscOut,
  link,
  orca,
  orcaPort,
  midi,
  midiPort,
}: PlayFlags): ControlOptions {
  if (oscOut && oscOut.port === osc && (oscOut.host === 'localhost' || isLoopback(oscOut.host)))
    throw new UsageError(
      `--osc-out would send to Glisten's own port ${osc}. Give the port that the other program listens on.`,
    );
  return {
    host,
    fudi: net || tcp || port !== undefined ? { port: port ?? FUDI_PORT, tcp: tcp ?? false } : undefined,
    oscPort: osc,
    oscQueryPort: oscquery,
    oscOut,
    link,
    orcaPort: orcaPort ?? (orca ? ORCA_PORT : undefined),
    midi: midi || midiPort !== undefined ? { port: midiPort } : undefined,
  };
}

/** Undefined where only help or the version was asked for. */
export function parsePlay(args: string[], show?: NamedShow): LiveOptions | undefined {
  const parsed = parseShowArguments<PlayFlags>(playCommand, args, show);
  if (!parsed) return undefined;
  const { flags } = parsed;
  const { fps, scale = 1, stream, panelPort, panelHost } = flags;
  const common = showOptions(parsed);
  const sonyUrl = flags.sonyUrl ?? (flags.sony ? SONY_URL : undefined);
  const switchedOn = commandEvents([
    flags.save && { name: 'save', on: true },
    sonyUrl !== undefined && { name: 'sony', on: true },
  ]);
  return {
    ...common,
    feeds: {
      ...common.feeds,
      sony: sonyUrl === undefined ? undefined : { sony: { kind: 'sony', url: sonyUrl } },
    },
    opening: [...common.opening, ...switchedOn],
    placement: placementOf(flags),
    size: flags.size,
    headless: flags.headless ?? false,
    fps,
    scale,
    // A scale that changes by itself should not be seen to, while a fixed one may be meant as a look.
    scaleFilter:
      flags.filter === 'linear' || (scale === 'auto' && !flags.filter) || Number(scale) > 1
        ? 'linear'
        : 'nearest',
    outputs: {
      save: savedSequence(flags.saveDir, flags.saveFile, flags.saveTga ?? false),
      stream:
        stream === undefined ? undefined : { target: parseStreamTarget(stream), fps: fps || DEFAULT_FPS },
      ndi: flags.ndi === undefined ? undefined : { name: flags.ndi, fps: fps || DEFAULT_FPS },
    },
    controls: controlsOf(flags),
    mute: flags.mute ?? false,
    panel:
      flags.panel || (panelPort ?? panelHost) !== undefined
        ? { port: panelPort, host: panelHost }
        : undefined,
    restore: flags.restore ?? false,
    recordFolder: flags.record,
  };
}
