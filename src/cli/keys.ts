import type { Command } from '../control/events.ts';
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
  hasSony: boolean;
}

interface Key {
  keys: string[];
  /** How the help names them, where not by the list itself. */
  label?: string;
  does: string;
  act(context: KeyContext, key: string): void;
}

function send({ live }: KeyContext, command: Command): void {
  live.send([{ type: 'command', command }]);
}

function toggle(context: KeyContext, name: 'backbuffer' | 'camera' | 'sony' | 'blackout'): void {
  const on = !context.live.show.switches[name];
  send(context, { name, on });
  context.say(`${name} ${on ? 'on' : 'off'}`);
}

function toggleSony(context: KeyContext): void {
  if (context.hasSony) toggle(context, 'sony');
  else context.say('There is no Sony camera in this show. Start Glisten with --sony.');
}

function stepScale({ live, say }: KeyContext, key: string): void {
  live.scale.step(key === ']' ? 1 : -1);
  const { width, height } = scaled(live.size, live.scale.value);
  say(`scale ${live.scale.value} (${width}x${height})`);
}

function listValues({ live: { show }, say }: KeyContext): void {
  const declared = show.playing().flatMap((slot) => {
    const version = show.versionOf(slot);
    if (!version) return [];
    const { layer, textures } = show.trialInputs(slot, version);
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
  { keys: ['q'], does: 'quit', act: ({ live }) => live.stop() },
  { keys: ['f'], does: 'fullscreen', act: ({ live }) => live.stage.toggleFullscreen() },
  { keys: ['b'], does: 'backbuffer', act: (context) => toggle(context, 'backbuffer') },
  { keys: ['v'], does: 'camera', act: (context) => toggle(context, 'camera') },
  { keys: ['c'], does: 'Sony camera', act: toggleSony },
  { keys: ['s'], does: 'save frames', act: (context) => send(context, { name: 'save' }) },
  { keys: ['t'], does: 'frame time', act: ({ status }) => status.toggleFrameTime() },
  { keys: ['[', ']'], does: 'render scale down, up', act: stepScale },
  { keys: [' '], label: 'space', does: 'tap the tempo', act: (context) => send(context, { name: 'tap' }) },
  {
    keys: [...'123456789'],
    label: '1 to 9',
    does: 'scene',
    act: (context, key) => send(context, { name: 'scene', scene: Number(key) }),
  },
  {
    keys: ['left', 'up', 'right', 'down'],
    label: 'arrows',
    does: 'previous, next scene',
    act: (context, key) => send(context, { name: key === 'left' || key === 'up' ? 'prev' : 'next' }),
  },
  { keys: ['0'], does: 'blackout', act: (context) => toggle(context, 'blackout') },
  { keys: ['l'], does: 'list the values', act: listValues },
  { keys: ['h', '?'], does: 'this help', act: ({ say }) => say(KEY_HELP) },
];

export const KEY_HELP: string = [
  'Keys, in the terminal and in the window:',
  ...KEYS.map(({ keys, label = keys.join(' '), does }) => `  ${label.padEnd(8)} ${does}`),
].join('\n');

export function pressKey(context: KeyContext, typed: string): void {
  const key = typed.toLowerCase();
  KEYS.find(({ keys }) => keys.includes(key))?.act(context, key);
}
