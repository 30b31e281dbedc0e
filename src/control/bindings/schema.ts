import { z } from 'zod';
import { suggest } from '../../nearest.ts';
import { MAX_ADDRESS_LENGTH, nearestAddress } from '../address.ts';
import { describeArguments, readCommand } from '../commands.ts';
import { MAX_DEVICE_LENGTH } from '../limits.ts';
import { float, floats, numberWithin, wholeNumber } from '../schema.ts';
import {
  AUDIO_SOURCES,
  type Binding,
  type BindingEdits,
  type BindingSource,
  destinationOf,
  ENCODERS,
  isModulator,
  MAX_BINDINGS,
  sourceOf,
  WAVES,
} from './binding.ts';

const SOURCES = [
  ...['midi/cc/N', 'midi/note/N', 'osc/ADDRESS', 'audio/bands/N'],
  ...AUDIO_SOURCES.map((name) => `audio/${name}`),
  ...WAVES.map((wave) => `lfo/${wave}`),
];
const SOURCE_NAMES = { cc: 'midi/cc', note: 'midi/note', osc: 'osc', audio: 'audio', lfo: 'lfo' };

/** The keys that only some sources have a use for. */
const ONLY_FOR: Partial<Record<keyof Binding, BindingSource['kind'][]>> = {
  beats: ['lfo'],
  device: ['cc', 'note'],
  channel: ['cc', 'note'],
  encoder: ['cc'],
  fine: ['cc'],
  toggle: ['cc', 'note', 'osc', 'audio'],
  takeover: ['cc', 'osc'],
  feedback: ['cc', 'note', 'osc'],
};

function sourceFault(from: string): string {
  if (/^midi\/(cc|note)\/\d+$/.test(from)) return 'should end in a number from 0 to 127';
  if (/^osc\/+glisten\b/.test(from)) return 'is an address of Glisten already. Bind another';
  const number = /\/(\d+)$/.exec(from)?.[1] ?? 'N';
  const likely = SOURCES.map((source) => (source.startsWith('midi') ? source.replace(/N$/, number) : source));
  return `is no source.${suggest(from, likely)} Sources begin with midi/, osc/, audio/ or lfo/`;
}

function destinationFault(to: string, source: BindingSource): string | undefined {
  const { place, words = [] } = destinationOf(to) ?? {};
  if (!place) return `is no address. Did you mean ${JSON.stringify(nearestAddress(to.split('/')))}?`;
  if ((words.length > 0 || place.address === 'store') && !readCommand(place, words))
    return `does not fit: ${place.address} takes ${describeArguments(place.param)}`;
  // A stranger's show file must not fill the disk by itself.
  if (place.address === 'save' && isModulator(source))
    return 'saves frames, which only MIDI or OSC may start';
  return undefined;
}

function faultOf(binding: Binding): [keyof Binding, string] | undefined {
  const source = sourceOf(binding.from);
  if (!source) return ['from', sourceFault(binding.from)];
  const wrongPlace = destinationFault(binding.to, source);
  if (wrongPlace) return ['to', wrongPlace];
  for (const key of Object.keys(binding) as (keyof Binding)[]) {
    const kinds = ONLY_FOR[key];
    if (binding[key] && kinds && !kinds.includes(source.kind))
      return [key, `is only for a binding from ${kinds.map((kind) => SOURCE_NAMES[kind]).join(' or ')}`];
  }
  if (binding.fine && source.kind === 'cc' && source.number >= 32)
    return ['fine', 'needs the first controller of the pair, which is one of 0 to 31'];
  const [one, other] = (['encoder', 'fine', 'toggle'] as const).filter((key) => binding[key]);
  return other && [other, `can't go with "${one}". Delete one`];
}

const text = z
  .string()
  .min(1)
  .max(2 * MAX_ADDRESS_LENGTH);
const flag = (help: string) => z.boolean().optional().describe(help);
const end = z.union([float, floats.min(1)], { error: 'should be a number, or a list for a vector' });
const byte = wholeNumber(0, 127);

export const bindingSchema: z.ZodType<Binding> = z
  .strictObject({
    from: text.meta({ description: 'a knob, a pad, an OSC address, a sound or a wave', examples: SOURCES }),
    to: text.describe('an address, or a whole command such as scene/2'),
    range: z
      .tuple([end, end], { error: 'should be its two ends, such as [0, 4]' })
      .optional()
      .describe("the values at 0 and at 1; by default the parameter's own"),
    invert: flag('runs the other way'),
    curve: numberWithin(0.01, 100).optional().describe('an exponent: 2 begins slowly, 0.5 quickly'),
    smooth: numberWithin(0, 3600).optional().describe('the seconds in which it covers 99% of a change'),
    beats: numberWithin(0.01, 4096).optional().describe("an LFO's period; by default 4"),
    device: z.string().min(1).max(MAX_DEVICE_LENGTH).optional().describe("part of a MIDI port's name"),
    channel: wholeNumber(1, 16).optional().describe('a MIDI channel; by default any'),
    encoder: z
      .literal([...ENCODERS, true, false], { error: `should be one of ${ENCODERS.join(', ')}` })
      .optional()
      .describe('an endless knob, which for a step up and down sends 1 and 127, 65 and 63, or 1 and 65'),
    fine: flag('14 bits, with the controller 32 higher'),
    toggle: flag('each press goes to the other end of the range'),
    takeover: flag('whether a knob must reach the value before it moves it'),
    feedback: z
      .union([z.boolean(), z.tuple([byte, byte])], {
        error: 'should be false, or two numbers such as [0, 127]',
      })
      .optional()
      .describe('false sends nothing back; two numbers stand for off and on'),
  })
  .superRefine((binding, context) => {
    const [key, message] = faultOf(binding) ?? [];
    if (key) context.addIssue({ code: 'custom', path: [key], message });
  });

export const bindingsSchema = z.array(bindingSchema).max(MAX_BINDINGS);
export const bindingEditsSchema: z.ZodType<BindingEdits> = z.object({
  added: bindingsSchema,
  removed: bindingsSchema,
});
