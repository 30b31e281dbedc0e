import { z } from 'zod';
import { placeOf } from '../control/address.ts';
import { destinationOf } from '../control/bindings/binding.ts';
import { bindingSchema } from '../control/bindings/schema.ts';
import { commandSchema, floats } from '../control/schema.ts';
import { fourCorners } from '../engine/document/outputs-schema.ts';

/** The page names a scene, since numbers shift when the list changes. */
const pageCommand = commandSchema.refine(
  ({ name, scene }) => placeOf(name)?.param.panel !== 'never' && typeof scene !== 'number',
);

const pageBinding = bindingSchema.refine(({ to }) => destinationOf(to)?.place.param.panel !== 'never');
const learnable = z.string().refine((to) => pageBinding.safeParse({ from: 'midi/cc/0', to }).success);

/** What only the page can ask of the show. Each has a case in the host's `perform`. */
const showRequest = z.discriminatedUnion('type', [
  z.object({ type: z.literal('write') }),
  z.object({
    type: z.literal('corners'),
    output: z.int().min(0),
    slice: z.int().min(0),
    corners: fourCorners,
  }),
  z.object({ type: z.literal('learn'), address: learnable.nullable() }),
  z.object({
    type: z.literal('bind'),
    added: z.array(pageBinding).max(1),
    removed: z.array(bindingSchema).max(1),
  }),
]);

/**
 * What the page sends, as JSON. It asks for each update (JSON) and each preview (a JPEG) once it has
 * shown the last, so nothing queues up for a slow page and nothing is made for a hidden one.
 */
const pageMessage = z.discriminatedUnion('type', [
  z.object({ type: z.enum(['update', 'preview']) }),
  ...showRequest.options,
  z.object({ type: z.literal('set'), name: z.string(), values: floats.min(1) }),
  z.object({ type: z.literal('command'), command: pageCommand }),
]);

export type ShowRequest = z.output<typeof showRequest>;
export type PageMessage = z.output<typeof pageMessage>;

/** Builds a message afresh from the fields that it should have. Anything else gives undefined. */
export function parsePageMessage(text: string): PageMessage | undefined {
  try {
    return pageMessage.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}
