// The `outputs` of a show.
import { z } from 'zod';
import { numberWithin, wholeNumber } from '../../control/schema.ts';
import { type Corners, isConvex, MAX_OVERHANG } from '../../protocol/mapping.ts';

const MAX_OUTPUTS = 32;
const MAX_SLICES = 256;
const MAX_PIXELS = 16_384;
/** So that thirds typed as 0.667 and 0.334 still fit. */
const ROUNDING = 0.002;

const share = numberWithin(0, 1);
const place = numberWithin(-MAX_OVERHANG, 1 + MAX_OVERHANG);
const corner = z.tuple([place, place], { error: 'should be [x, y], from 0 to 1 within the window' });

/** Whatever their shape. */
export const fourCorners: z.ZodType<Corners> = z.tuple([corner, corner, corner, corner], {
  error: 'should be four of [x, y], such as [[0, 0], [1, 0], [1, 1], [0, 1]]',
});
export const cornersSchema: z.ZodType<Corners> = fourCorners.refine(isConvex, {
  error: 'cross, bend inwards or lie in a line. Give them clockwise from the top left',
  when: ({ issues }) => issues.length === 0,
});

const slice = z.strictObject({
  crop: z
    .tuple([share, share, share, share], { error: 'should be [x, y, width, height], each from 0 to 1' })
    .refine(
      ([x, y, width, height]) => width > 0 && height > 0 && Math.max(x + width, y + height) <= 1 + ROUNDING,
      'is empty, or goes past the picture. Give [x, y, width, height], from its top left',
    )
    .optional()
    .describe('x, y, width and height in the picture, from 0 to 1'),
  corners: cornersSchema.optional().describe('where they go in the window, clockwise from the top left'),
  feather: z
    .strictObject({ left: share, right: share, top: share, bottom: share })
    .partial()
    .nullish()
    .describe('how much of the slice fades out at each edge, where another projector overlaps it'),
  gamma: numberWithin(0.5, 5).optional().describe("the projector's, for feathered edges (default: 2.2)"),
  mask: z.string().min(1).optional().describe('a picture over the slice, which hides it where it is black'),
});

const offset = wholeNumber(0, MAX_PIXELS);
const side = wholeNumber(1, MAX_PIXELS);

const output = z.strictObject({
  monitor: z
    .union([z.string().regex(/\D/, 'should be a number without quotes, or a name'), wholeNumber(1, 64)])
    .optional()
    .describe(
      'its number from 1 or its name, as in "glisten devices". Left out: the window that the flags describe',
    ),
  window: z
    .tuple([offset, offset, side, side], { error: 'should be [x, y, width, height], in pixels' })
    .optional()
    .describe('x, y, width and height in pixels: a window on that monitor, and not all of it'),
  slices: z
    .array(slice)
    .min(1)
    .max(MAX_SLICES)
    .nullish()
    .describe('bottom first. Left out: the whole picture'),
});
export type OutputEntry = z.output<typeof output>;

export const outputsSchema = z
  .array(output)
  .max(MAX_OUTPUTS)
  .superRefine((outputs, context) => {
    const filled = outputs.map(({ monitor, window }) => (window ? undefined : monitor));
    for (const [index, monitor] of filled.entries()) {
      const message = 'is filled by two outputs. Give one output the slices of both';
      if (monitor !== undefined && filled.indexOf(monitor) < index)
        context.addIssue({ code: 'custom', path: [index, 'monitor'], message });
    }
  });
