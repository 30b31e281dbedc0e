import { z } from 'zod';
import { placeOf } from '../control/address.ts';
import { commandSchema, floats } from '../control/schema.ts';
import { fourCorners } from '../engine/document/outputs-schema.ts';

/** The page names a scene, since numbers shift when the list changes. */
const pageCommand = commandSchema.refine(
  ({ name, scene }) => placeOf(name)?.param.panel !== 'never' && typeof scene !== 'number',
);

/**
 * What the page sends, as JSON. It asks for each update (JSON) and each preview (a JPEG) once it has
 * shown the last, so nothing queues up for a slow page and nothing is made for a hidden one.
 */
const pageMessage = z.discriminatedUnion('type', [
  z.object({ type: z.enum(['update', 'preview', 'write']) }),
  z.object({ type: z.literal('set'), name: z.string(), values: floats.min(1) }),
  z.object({ type: z.literal('command'), command: pageCommand }),
  z.object({
    type: z.literal('corners'),
    output: z.int().min(0),
    slice: z.int().min(0),
    corners: fourCorners,
  }),
]);

export type PageMessage = z.output<typeof pageMessage>;

/** Builds a message afresh from the fields that it should have. Anything else gives undefined. */
export function parsePageMessage(text: string): PageMessage | undefined {
  try {
    return pageMessage.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}
