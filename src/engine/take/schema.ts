import { z } from 'zod';
import { MAX_PARAMS } from '../../control/limits.ts';
import { eventSchema, numberWithin, uniformName, wholeNumber } from '../../control/schema.ts';
import { changesSchema, documentSchema, scenesSchema } from '../document/schema.ts';
import { FILES_FOLDER } from './format.ts';

/** An installation may run for long, but not for longer than this. */
const MAX_SECONDS = 366 * 24 * 3600;

const storedName = z
  .string()
  .regex(/^[0-9a-f]{64}(\.[a-z0-9]{1,8})?$/, `should be the name of a file in ${FILES_FOLDER}/`);
const side = wholeNumber(1, 65_536);

/** A layer's place in the show. The key is its address, and the path is as the user named it. */
export const layerSchema = z.object({ key: z.string(), path: z.string(), hasInput: z.boolean() });

/** What is fixed for the whole show, as far as it shapes the picture. */
export const settingsSchema = z.object({
  /** Of the window. A replay's default. */
  size: z.object({ width: side, height: side }),
  format: z.enum(['RGB888', 'RGBA8888', 'RGB565', 'RGBA4444', 'RGBA16F', 'RGBA32F']),
  sampler: z.object({
    filter: z.enum(['nearest', 'linear', 'mipmap']),
    wrap: z.enum(['clamp', 'repeat', 'mirror']),
  }),
  /** Absolute paths, by uniform name. */
  textures: z.record(uniformName, z.string()),
  cwd: z.string().startsWith('/', 'should be an absolute path'),
  includeDirs: z.array(z.string()),
  hasCamera: z.boolean(),
  params: wholeNumber(0, MAX_PARAMS),
  seed: z.number(),
  /** The local date and time at clock 0, as milliseconds since 1970 read without a time zone. */
  epoch: numberWithin(0, 8e15),
});

/** All that a layer was made from, by the absolute paths that were asked for. */
const sourcesSchema = z.object({
  /** Names in FILES_FOLDER. */
  files: z.record(z.string(), storedName),
  folders: z.record(z.string(), z.array(z.string())),
  /** Pictures and videos. Each has a `media` entry, once it has been copied. */
  media: z.array(z.string()),
});

/** `at` is in seconds on the show's clock. */
export const entryOf = <Type extends string, Shape extends z.ZodRawShape>(type: Type, shape: Shape) =>
  z.object({ at: numberWithin(0, MAX_SECONDS), type: z.literal(type), ...shape });

/** A line after the first. */
export const entrySchema = z.discriminatedUnion('type', [
  entryOf('event', { event: eventSchema }),
  /** The show began with this document, or it became this. */
  entryOf('document', {
    document: documentSchema.omit({ options: true }).extend({ scenes: scenesSchema.optional() }),
  }),
  /** Values and presets that were set together, and are not in the document. */
  entryOf('changes', { changes: changesSchema }),
  /** A scene began, whatever asked for it and however long that waited. */
  entryOf('switch', { scene: z.string() }),
  /** Without sources, the layer has no version that runs. With `fades`, it came in through the transition. */
  entryOf('version', {
    layer: layerSchema,
    sources: sourcesSchema.optional(),
    fades: z.boolean().optional(),
  }),
  /** A video was `seconds` from its start, loops and all, and went on at `rate`. The id is its layer's address. */
  entryOf('playhead', { id: z.string(), seconds: z.number(), rate: z.number() }),
  /** The one entry that may stand after later ones, since a long video takes a while to copy. */
  entryOf('media', { path: z.string(), file: storedName }),
  /** The show was still running; `end` says that it then stopped in good order. */
  entryOf('alive', {}),
  entryOf('end', {}),
]);

export type TakeSettings = z.output<typeof settingsSchema>;
export type StoredSources = z.output<typeof sourcesSchema>;
export type Entry = z.output<typeof entrySchema>;
