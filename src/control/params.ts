// Everything that can be set, declared once. Messages, keys, --set, the show file, presets, takes, the panel
// and the help are all derived from these tables.
import { BLEND_MODES, FITS } from '../protocol/frame.ts';
import { MAX_BPM, MAX_FADE_SECONDS } from './limits.ts';
import type { Atom } from './numbers.ts';

export type Value = number | string | boolean | number[];

/** One word of a command, or for `numbers` and `name` several. */
export interface Argument<Type = unknown> {
  /** A switch that is left out toggles. */
  type: 'switch' | 'number' | 'numbers' | 'word' | 'name';
  min?: number;
  max?: number;
  /** All that a `word` can be, or what a `number` takes besides numbers. */
  words?: readonly string[];
  /** A `name` may also be a number from 1. */
  numbered?: boolean;
  optional?: boolean;
  /** Only carries the type. */
  value?: Type;
}

export interface Param {
  help: string;
  /** By the field of the command that each fills, in the order of their words. */
  args: Record<string, Argument>;
  /** With it, the tree holds the first argument as a value. Without it, this is an action. */
  initial?: Value;
  /** Only a layer that is a clip has it. */
  clipOnly?: boolean;
  /** What a clip has in place of `initial`. */
  clipInitial?: Value;
  /** Presets and the show file keep its value. */
  saved?: boolean;
  /** A show file may not set it, nor a preset. */
  liveOnly?: boolean;
  /** The page gives a value a plain control by itself, unless it has its `own` or the page may not set it. */
  panel?: 'own' | 'never';
  /** The keys that send it, each with its words. */
  keys?: Record<string, Atom[]>;
  /** Its keys also work in the window, where all others are the shader's. */
  keysInWindow?: boolean;
}

const on: Argument<boolean | undefined> = { type: 'switch', optional: true };
const name: Argument<string> = { type: 'name' };
const number = (min?: number, max?: number): Argument<number> => ({ type: 'number', min, max });
const word = <Word extends string>(words: readonly Word[]): Argument<Word> => ({ type: 'word', words });
const optional = <Type>(argument: Argument<Type>): Argument<Type | undefined> => ({
  ...argument,
  optional: true,
});

/** When a scene switch takes effect. */
export const CUES = ['now', 'beat', 'bar', '2bars', '4bars', '8bars'] as const;
export type Cue = (typeof CUES)[number];

const scene: Argument<number | string> = { type: 'name', numbered: true };
const cue = optional(word(CUES));
const seconds = number(0, MAX_FADE_SECONDS);
const share = number(0, 1);
const inWindow = (keys: Record<string, Atom[]>) => ({ keys, keysInWindow: true });

export const PARAMS = {
  scene: {
    help: 'switch to a scene',
    args: { scene, cue },
    ...inWindow(Object.fromEntries([...'123456789'].map((digit) => [digit, [digit]]))),
  },
  next: { help: 'the next scene', args: { cue }, ...inWindow({ right: [], down: [] }) },
  prev: { help: 'the previous scene', args: { cue }, ...inWindow({ left: [], up: [] }) },
  quantize: {
    help: 'what a switch waits for, unless it says so itself',
    args: { value: word(CUES) },
    initial: 'now',
    saved: true,
    panel: 'own',
  },
  autopilot: {
    help: 'the next scene every so many bars; 0 is off',
    args: { bars: number(0, 256) },
    initial: 0,
    saved: true,
    panel: 'own',
  },
  shuffle: {
    help: 'the autopilot takes the scenes in any order',
    args: { on },
    initial: false,
    saved: true,
    panel: 'own',
  },
  fade: { help: 'the seconds that a switch takes', args: { seconds }, initial: 0, saved: true, panel: 'own' },
  transition: {
    help: 'the transition that the next switches use; fade is the crossfade',
    args: { value: name },
    initial: 'fade',
    saved: true,
    panel: 'own',
  },
  preset: {
    help: 'move to a preset, over some seconds',
    args: { preset: name, seconds: optional(seconds) },
    liveOnly: true,
  },
  store: { help: 'keep the present values as a preset', args: { preset: name }, liveOnly: true },
  master: { help: 'the brightness of the final picture', args: { value: share }, initial: 1, saved: true },
  freeze: { help: 'hold the picture while time runs on', args: { on }, initial: false },
  code: {
    help: 'the code of the layer last edited, over the picture',
    args: { on },
    initial: false,
    keys: { k: [] },
  },
  hold: {
    help: 'saves go to the cue monitor, and to the stage when it is turned off',
    args: { on, cue },
    initial: false,
    liveOnly: true,
    panel: 'own',
    keys: { p: [] },
  },
  preview: { help: 'show an idle scene on the cue monitor; again to stop', args: { scene }, liveOnly: true },
  undo: { help: 'step the layer last saved back one version', args: {}, liveOnly: true, keys: { u: [] } },
  'limit-flashes': { help: 'reduce flashes to three a second', args: { on }, initial: false },
  'test-pattern': {
    help: 'a test pattern in the windows, for lining up',
    args: { on },
    initial: false,
    panel: 'own',
  },
  blackout: { help: 'blackout', args: { on }, initial: false, panel: 'own', ...inWindow({ 0: [] }) },
  save: {
    help: 'save frames',
    args: { on },
    initial: false,
    liveOnly: true,
    panel: 'own',
    ...inWindow({ s: [] }),
  },
  backbuffer: { help: 'backbuffer', args: { on }, initial: false, saved: true, ...inWindow({ b: [] }) },
  camera: { help: 'camera', args: { on }, initial: false, panel: 'never', ...inWindow({ v: [] }) },
  sony: { help: 'Sony camera', args: { on }, initial: false, panel: 'never', ...inWindow({ c: [] }) },
  fullscreen: { help: 'fullscreen', args: { on }, initial: false, ...inWindow({ f: [] }) },
  scale: {
    help: 'draw at this many times the size; auto holds the frame rate',
    args: { value: { ...number(0.01, 4), words: ['auto'] } as Argument<number | 'auto'> },
    initial: 1,
  },
  clear: { help: 'empty the feedback buffers', args: {} },
  time: { help: 'set `time`', args: { seconds: number() } },
  tap: { help: 'tap the tempo', args: {}, ...inWindow({ ' ': [] }) },
  bpm: { help: 'set the tempo; 0 follows the music again', args: { bpm: number(0, MAX_BPM) } },
  downbeat: { help: 'this is the one: a bar begins now', args: {}, keys: { d: [] } },
  halve: { help: 'halve the tempo', args: {}, keys: { '/': [] } },
  double: { help: 'double the tempo', args: {}, keys: { '*': [] } },
  nudge: {
    help: 'move the beat on or back, by a share of a beat',
    args: { beats: number(-1, 1) },
    keys: { ',': [-0.05], '.': [0.05] },
  },
} satisfies Record<string, Param>;

const ofClip = <Type>(help: string, value: Argument<Type>) => ({
  help: `of a clip: ${help}`,
  args: { value },
  saved: true,
  clipOnly: true,
});

/** Under `layers/NAME/` and `scenes/SCENE/layers/NAME/`. */
export const LAYER_PARAMS = {
  enabled: { help: 'off: not drawn, and costs nothing', args: { on }, initial: true, saved: true },
  opacity: { help: 'for an effect, its dry/wet', args: { value: share }, initial: 1, saved: true },
  blend: {
    help: 'how it is laid over what is below; replace ignores alpha',
    args: { value: word(BLEND_MODES) },
    initial: 'replace',
    clipInitial: 'normal',
    saved: true,
  },
  fit: { ...ofClip('whole, cropped to fill the picture, or stretched', word(FITS)), initial: 'fit' },
  speed: { ...ofClip('1 is normal, and below 0 is backwards', number(-16, 16)), initial: 1 },
  // A preset that kept it would send every clip back.
  position: { ...ofClip('where it starts; setting it goes there', share), initial: 0, saved: false },
  beats: { ...ofClip("the loop's length in beats, or 0 for its own", number(0, 256)), initial: 0 },
  loop: {
    help: 'of a clip: off, it plays once and stays on its last picture',
    args: { on },
    initial: true,
    saved: true,
    clipOnly: true,
  },
} satisfies Record<string, Param>;

/** `uniforms/NAME` under a layer. The shader declares the rest. */
export const UNIFORM_PARAM = {
  help: 'a uniform of that layer alone',
  args: { values: { type: 'numbers' } as Argument<number[]> },
  saved: true,
} satisfies Param;

type TypeOf<Declared> = Declared extends Argument<infer Type> ? Type : never;
type ArgumentFields<Args> = {
  [Field in keyof Args as undefined extends TypeOf<Args[Field]> ? never : Field]: TypeOf<Args[Field]>;
} & {
  [Field in keyof Args]?: TypeOf<Args[Field]>;
};

export type ParamName = keyof typeof PARAMS;
export type CommandOf<Name extends ParamName> = { name: Name } & ArgumentFields<
  (typeof PARAMS)[Name]['args']
>;
export type ActionName = {
  [Name in ParamName]: (typeof PARAMS)[Name] extends { initial: Value } ? never : Name;
}[ParamName];
export type ValueOf<Declared extends Param> = NonNullable<TypeOf<Declared['args'][keyof Declared['args']]>>;

/** An address, as `name`, and the fields of its arguments. Plain JSON: takes store it. */
export type Command = { name: string } & Record<string, Value | undefined>;
