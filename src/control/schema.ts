// The checks for control that comes as JSON: from a panel, or out of a take.
import { z } from 'zod';
import { placeOf } from './address.ts';
import type { ControlEvent } from './events.ts';
import { MAX_NAME_LENGTH, MAX_VALUES, ORCA_CHANNELS, TIDAL_ORBITS } from './limits.ts';
import { isUniformName } from './names.ts';
import type { Argument, Command, Param } from './params.ts';

export function wholeNumber(min: number, max: number): z.ZodType<number> {
  const error = `should be a whole number from ${min} to ${max}`;
  return z.int({ error }).min(min, { error }).max(max, { error });
}

export function numberWithin(min: number, max: number): z.ZodType<number> {
  const error = `should be a number from ${min} to ${max}`;
  return z.number({ error }).min(min, { error }).max(max, { error });
}

/** Finite on the GPU too, where a number has 32 bits. */
export const float = z
  .number({ error: 'should be a number' })
  .refine((value) => Number.isFinite(Math.fround(value)), 'is too large for a uniform');
export const floats = z.array(float).max(MAX_VALUES, `should have at most ${MAX_VALUES} numbers`);
export const uniformName = z.string().refine(isUniformName, "can't be the name of a uniform");

export function argumentSchema({ type, min, max, words = [], numbered }: Argument): z.ZodType {
  const word = z.enum(words, { error: `should be one of ${words.join(', ')}` });
  switch (type) {
    case 'switch':
      return z.boolean({ error: 'should be true or false' });
    case 'number': {
      const number = min === undefined || max === undefined ? float : numberWithin(min, max);
      return words.length > 0 ? z.union([number, word]) : number;
    }
    case 'numbers':
      return floats;
    case 'word':
      return word;
    case 'name':
      return numbered ? z.union([z.string(), z.number()]) : z.string().min(1).max(MAX_NAME_LENGTH);
  }
}

const fieldSchemas = new Map<Param, z.ZodType<object>>();

function fieldsSchema(param: Param): z.ZodType<object> {
  const fields = Object.entries(param.args);
  const schema =
    fieldSchemas.get(param) ??
    z.object(
      Object.fromEntries(
        fields.map(([field, argument]) => [
          field,
          argument.optional ? argumentSchema(argument).optional() : argumentSchema(argument),
        ]),
      ),
    );
  fieldSchemas.set(param, schema);
  return schema;
}

/** Gives a copy with only the fields that its address declares. */
export const commandSchema: z.ZodType<Command> = z
  .looseObject({ name: z.string() })
  .transform((given, context) => {
    const place = placeOf(given.name);
    const fields = place && fieldsSchema(place.param).safeParse(given);
    if (fields?.success) return { name: given.name, ...fields.data };
    const { path = ['name'], message = 'should be an address' } = fields?.error.issues[0] ?? {};
    context.issues.push({ code: 'custom', input: given, path, message });
    return z.NEVER;
  });

const event = <Type extends string, Shape extends z.ZodRawShape>(type: Type, shape: Shape) =>
  z.object({ type: z.literal(type), ...shape });

export const eventSchema: z.ZodType<ControlEvent> = z.discriminatedUnion('type', [
  event('set', {
    name: uniformName,
    values: z.array(z.number()).max(MAX_VALUES),
    address: z.string().optional(),
  }),
  event('params', { values: z.array(z.number().nullable()).max(MAX_VALUES) }),
  event('command', { command: commandSchema }),
  event('midi', { bytes: z.array(wholeNumber(0, 255)).max(MAX_VALUES), device: z.string().optional() }),
  event('link', { bpm: z.number().positive(), beat: z.number(), peers: z.number() }),
  event('orca', { channel: wholeNumber(0, ORCA_CHANNELS - 1), pitch: z.number(), velocity: z.number() }),
  event('tidal', { orbit: wholeNumber(0, TIDAL_ORBITS - 1), params: z.record(z.string(), z.number()) }),
  event('pointer', { x: z.number(), y: z.number(), buttons: wholeNumber(0, 255) }),
  event('key', { code: wholeNumber(0, 65535), down: z.boolean() }),
]);

const TYPE_WORDS: Record<string, string> = {
  string: 'text',
  boolean: 'true or false',
  number: 'a number',
  array: 'a list',
  object: 'a set of keys and values',
  record: 'a set of keys and values',
};

/** For `safeParse`: every message goes on from the name of what is wrong, as in "should be a list". */
export const PLAIN_WORDS: z.core.ParseContext<z.core.$ZodIssue> = {
  error(issue) {
    if (issue.code === 'invalid_type') {
      return issue.input === undefined
        ? 'is missing'
        : `should be ${TYPE_WORDS[issue.expected] ?? issue.expected}`;
    }
    if (issue.code === 'invalid_value') return `should be one of ${issue.values.join(', ')}`;
    if (issue.code === 'too_big') return `is over the limit of ${issue.maximum}`;
    if (issue.code === 'too_small') return 'should not be empty';
    return issue.code === 'invalid_key' ? issue.issues[0]?.message : 'is not of a known kind';
  },
};
