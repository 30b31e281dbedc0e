// The one description of a show: of its file, and of the document in a take.
import { z } from 'zod';
import { nearestAddress, type Place, placeOf } from '../../control/address.ts';
import { bindingEditsSchema, bindingsSchema } from '../../control/bindings/schema.ts';
import { commandFor, describeArguments } from '../../control/commands.ts';
import { MAX_NAME_LENGTH } from '../../control/limits.ts';
import { LAYER_PARAMS, PARAMS, type Param, UNIFORM_PARAM, type Value } from '../../control/params.ts';
import { argumentSchema, uniformName } from '../../control/schema.ts';
import { MAX_SCENES } from '../layers/scene-folder.ts';
import { cornersSchema, outputsSchema } from './outputs-schema.ts';

export const SHOW_VERSION = 1;
const MAX_LAYERS = 1024;
const MAX_ENTRIES = 1000;

/** Null stands where a command takes no words. */
export type Values = Record<string, Value | null>;

const isAtom = (value: unknown): boolean => ['number', 'string', 'boolean'].includes(typeof value);

/** Why a place can't have that value, if it can't. */
function faultOf(place: Place, value: unknown): string | undefined {
  const { param } = place;
  if (param.liveOnly) return "can't be set by a show file";
  if (value === null && (param.initial !== undefined || param === UNIFORM_PARAM)) {
    return 'has no value. In YAML # begins a comment, so put a colour in quotes: "#ff8800"';
  }
  const isPlain =
    value === null || (Array.isArray(value) ? value.length > 0 && value.every(isAtom) : isAtom(value));
  if (isPlain && commandFor(place, value as Value | null)) return undefined;
  return `takes ${describeArguments(param).replace('0 or 1, or nothing to toggle', 'true or false')}`;
}

/** Checked as a message to that parameter would be. The rest is for editors. */
function valueSchema(param: Param): z.ZodType<Value> {
  const [first] = Object.values(param.args);
  const { $schema: _, ...hints } =
    first && first.type !== 'numbers' ? z.toJSONSchema(argumentSchema(first)) : {};
  return z
    .any()
    .superRefine((value, context) => {
      const message = faultOf({ address: '', param }, value);
      if (message) context.addIssue({ code: 'custom', message });
    })
    .meta({ ...hints, description: param.help, default: param.initial });
}

const values: z.ZodType<Values> = z.record(z.string(), z.any()).superRefine((given, context) => {
  for (const [address, value] of Object.entries(given)) {
    const place = placeOf(address);
    const message = place
      ? faultOf(place, value)
      : `is no address. Did you mean ${JSON.stringify(nearestAddress(address.split('/')))}?`;
    if (message) context.addIssue({ code: 'custom', path: [address], message, params: { isKey: !place } });
  }
});

const text = z.union([z.string().min(1), z.number().transform(String)], { error: 'should be text' });
const file = text.describe('a path, from the folder of this file');
const name = text
  .refine((value) => !value.includes('/'), "can't hold a /, since it is part of an address")
  .refine((value) => value.length <= 255, 'is over the limit of 255 characters');
const key = z.string().min(1).max(MAX_NAME_LENGTH);

function table<Item extends z.ZodType>(
  keys: z.ZodType<string>,
  item: Item,
): z.ZodRecord<z.ZodType<string>, Item> {
  return z
    .record(keys, item)
    .refine((given) => Object.keys(given).length <= MAX_ENTRIES, `has over ${MAX_ENTRIES} entries`);
}

function namedList<Item extends { name?: string }>(item: z.ZodType<Item>, limit: number): z.ZodType<Item[]> {
  return z
    .array(item)
    .max(limit)
    .superRefine((items, context) => {
      const seen = new Set<string | undefined>();
      for (const [index, { name }] of items.entries()) {
        const message = 'is used twice in this list. Give each its own';
        if (name !== undefined && seen.has(name))
          context.addIssue({ code: 'custom', path: [index, 'name'], message });
        seen.add(name);
      }
    });
}

type LayerValues = { [Name in keyof typeof LAYER_PARAMS]: z.ZodOptional<z.ZodType<Value>> };

const layerObject = z.strictObject({
  file,
  name: name.optional().describe("its part of an address; by default the file's name without its extension"),
  ...(Object.fromEntries(
    Object.entries(LAYER_PARAMS).map(([key, param]) => [key, valueSchema(param).optional()]),
  ) as LayerValues),
  uniforms: table(uniformName, valueSchema(UNIFORM_PARAM)).nullish().describe('values for this layer alone'),
});
export type LayerEntry = z.output<typeof layerObject>;

const layers = namedList(
  z.union([
    z
      .string()
      .min(1)
      .transform((file): LayerEntry => ({ file })),
    layerObject,
  ]),
  MAX_LAYERS,
);

const sceneObject = z.strictObject({
  name: name.optional().describe("by default its first layer's"),
  layers: layers.refine((list) => list.length > 0, 'should not be empty').describe('bottom first'),
});
export type SceneEntry = z.output<typeof sceneObject>;

const scene = z.union([
  z
    .string()
    .min(1)
    .transform((file): SceneEntry => ({ layers: [{ file }] })),
  sceneObject,
]);

export const scenesSchema = namedList(scene, MAX_SCENES);
const presets = table(key, values);

/** What a show has that its document lacks. */
export const changesSchema = z.object({
  values,
  presets,
  bindings: bindingEditsSchema.optional(),
  corners: z.record(z.string(), cornersSchema).optional(),
});

export const documentSchema = z.strictObject({
  version: z
    .literal([SHOW_VERSION, `${SHOW_VERSION}`], {
      error: ({ input }) =>
        typeof input === 'number' && input > SHOW_VERSION
          ? `is ${input}, and this Glisten opens version ${SHOW_VERSION}. Update Glisten`
          : `should be ${SHOW_VERSION}. Begin the file with the line "version: ${SHOW_VERSION}"`,
    })
    .transform((): typeof SHOW_VERSION => SHOW_VERSION)
    .describe(`of the format: ${SHOW_VERSION}`),
  options: table(z.string(), z.unknown())
    .nullish()
    .describe('any long flag, by its name. The command line wins'),
  scenes: z
    .union([z.string().min(1), scenesSchema])
    .nullish()
    .describe('a list, or a folder'),
  layers: layers.nullish().describe('over every scene, bottom first'),
  transitions: table(
    key
      .regex(/^[^/]*$/, "can't hold a /")
      .refine((value) => value !== PARAMS.transition.initial, 'is the name of the crossfade. Choose another'),
    file,
  )
    .nullish()
    .describe('shaders that lead from one scene to the next, by name'),
  values: values.nullish().describe('first values, by address'),
  presets: presets.nullish().describe('sets of values, by name'),
  bindings: bindingsSchema.nullish().describe('what knobs, sounds and LFOs move'),
  outputs: outputsSchema.nullish().describe('the windows, and the slices of the picture in each'),
});

export type ShowDocument = z.output<typeof documentSchema>;
