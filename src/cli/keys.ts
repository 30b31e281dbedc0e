import { placeOf } from '../control/address.ts';
import { describeArguments, readCommand } from '../control/commands.ts';
import { LAYER_PARAMS, PARAMS, type Param, UNIFORM_PARAM } from '../control/params.ts';
import { OSC_TEXTURE } from '../control/state.ts';
import type { LiveShow } from '../engine/live/live-show.ts';
import { scaled } from '../engine/scale.ts';
import type { Say } from '../errors.ts';
import type { StatusReporter } from './status.ts';
import { formatValues } from './values-listing.ts';

export interface KeyContext {
  live: LiveShow;
  status: StatusReporter;
  say: Say;
}

interface Key {
  keys: string[];
  does: string;
  /** All other keys in the window are the shader's. */
  inWindow?: boolean;
  act(context: KeyContext, key: string): void;
}

function pressFor(name: string, { live, say }: KeyContext, key: string): void {
  if (name === 'sony' && !live.settings.feeds?.sony) {
    say('There is no Sony camera in this show. Start Glisten with --sony.');
    return;
  }
  const place = placeOf(name);
  const command = place && readCommand(place, place.param.keys?.[key] ?? []);
  if (!command) return;
  live.send([{ type: 'command', command }]);
  const value = live.show.params.read(place);
  if (typeof value === 'boolean') say(`${name} ${value ? 'on' : 'off'}`);
}

function stepScale({ live, say }: KeyContext, key: string): void {
  live.scale.step(key === ']' ? 1 : -1);
  live.send([{ type: 'command', command: { name: 'scale', value: live.scale.value } }]);
  const { width, height } = scaled(live.size, live.scale.value);
  say(`scale ${live.scale.value} (${width}x${height})`);
}

function listValues({ live: { show }, say }: KeyContext): void {
  const declared = show.playing().flatMap((slot) => {
    const version = show.versionOf(slot);
    if (!version) return [];
    const { layer, textures } = show.frames.trialInputs(slot, version);
    const uniforms = version.use.uniforms.map(({ name, initial }) => ({
      name,
      value: layer.values[name] ?? initial,
    }));
    const oscTextures = Object.entries(textures)
      .filter(([name]) => name.startsWith(OSC_TEXTURE))
      .map(([name, { data }]) => ({ name: name.slice(OSC_TEXTURE.length), value: [...data] }));
    return [...uniforms, ...oscTextures].map((row) => ({ ...row, layer: slot.path }));
  });
  say(formatValues(declared, show.inputs.controls.entries()));
}

const KEYS: Key[] = [
  { keys: ['q'], does: 'quit', inWindow: true, act: ({ live }) => live.stop() },
  ...Object.entries<Param>(PARAMS).flatMap(([name, { keys, help, keysInWindow }]): Key[] =>
    keys
      ? [
          {
            keys: Object.keys(keys),
            does: help,
            inWindow: keysInWindow,
            act: (context, key) => pressFor(name, context, key),
          },
        ]
      : [],
  ),
  { keys: ['[', ']'], does: 'render scale down, up', inWindow: true, act: stepScale },
  { keys: ['t'], does: 'frame time', inWindow: true, act: ({ status }) => status.toggleFrameTime() },
  { keys: ['l'], does: 'list the values', inWindow: true, act: listValues },
  { keys: ['h', '?'], does: 'this help', inWindow: true, act: ({ say }) => say(KEY_HELP) },
  {
    keys: ['w'],
    does: 'write the values and presets into the show file',
    act: ({ live }) => void live.saver.write(),
  },
  {
    keys: ['r'],
    does: 'get back what an earlier run left unwritten',
    act: ({ live }) => void live.saver.restore(),
  },
];

function labelOf(keys: string[]): string {
  return keys.length > 2
    ? `${keys[0]} to ${keys.at(-1)}`
    : keys.map((key) => (key === ' ' ? 'space' : key)).join(' ');
}

export const KEY_ROWS = KEYS.map(({ keys, does, inWindow = false }) => ({
  label: labelOf(keys),
  does,
  inWindow,
}));

const keyLines = (inWindow: boolean): string[] =>
  KEY_ROWS.filter((row) => row.inWindow === inWindow).map(
    ({ label, does }) => `  ${label.padEnd(11)} ${does}`,
  );

export const KEY_HELP: string = [
  'Keys, in the terminal and in the window:',
  ...keyLines(true),
  'In the terminal alone:',
  ...keyLines(false),
].join('\n');

export const ADDRESS_ROWS = [
  ...Object.entries<Param>(PARAMS),
  ...Object.entries<Param>(LAYER_PARAMS).map(([name, param]): [string, Param] => [`LAYER/${name}`, param]),
  ['LAYER/uniforms/NAME', UNIFORM_PARAM] as const,
].map(([address, param]) => ({ address, param, takes: describeArguments(param) }));

export const ADDRESS_HELP: string = [
  'Addresses, for --set glisten/ADDRESS=V, FUDI and OSC. LAYER is layers/NAME or scenes/SCENE/layers/NAME:',
  ...ADDRESS_ROWS.map(({ address, param }) => `  ${address.padEnd(20)} ${param.help}`),
].join('\n');

export function pressKey(context: KeyContext, typed: string, where: 'terminal' | 'window'): void {
  const key = typed.toLowerCase();
  KEYS.find(({ keys, inWindow }) => keys.includes(key) && (inWindow || where === 'terminal'))?.act(
    context,
    key,
  );
}
