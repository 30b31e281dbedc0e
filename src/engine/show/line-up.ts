import { isDeepStrictEqual } from 'node:util';
import { type Corners, isConvex } from '../../protocol/mapping.ts';
import type { OutputEntry } from '../document/outputs-schema.ts';

type SliceEntry = NonNullable<OutputEntry['slices']>[number];
type Outputs = OutputEntry[] | null | undefined;

/** Corners by `OUTPUT/SLICE`, both counted from 0. */
export type MovedCorners = Record<string, Corners>;

/** A show without outputs has one window, and an output without slices has one slice. */
export function outputsOf(outputs: Outputs): (OutputEntry & { slices: SliceEntry[] })[] {
  return (outputs?.length ? outputs : [{}]).map((output: OutputEntry) => ({
    ...output,
    slices: output.slices ?? [{}],
  }));
}

/** An output without slices stays so, unless `change` gives its one slice something. */
export function mapSlices(
  outputs: Outputs,
  change: (slice: SliceEntry, key: string) => SliceEntry,
): OutputEntry[] {
  return (outputs ?? []).map((output, index) => {
    const slices = (output.slices ?? [{}]).map((slice, at) => change(slice, `${index}/${at}`));
    return output.slices || !isDeepStrictEqual(slices, [{}]) ? { ...output, slices } : output;
  });
}

export function withCorners(outputs: Outputs, moved: MovedCorners): OutputEntry[] {
  return mapSlices(outputs?.length ? outputs : [{}], (slice, key) =>
    moved[key] ? { ...slice, corners: moved[key] } : slice,
  );
}

function sliceAt(outputs: Outputs, key: string): SliceEntry | undefined {
  const [output = -1, slice = -1] = key.split('/').map(Number);
  return outputsOf(outputs)[output]?.slices[slice];
}

/** The corners that the performer has moved, and that the document does not have yet. */
export class MovedSlices {
  corners: MovedCorners = {};
  private outputs: Outputs;

  /** A slice that is not there is passed over, and so is a shape that can't be drawn. */
  move(moves: MovedCorners): void {
    const good = Object.entries(moves).filter(([, corners]) => isConvex(corners));
    this.corners = { ...this.corners, ...Object.fromEntries(good) };
    this.follow(this.outputs);
  }

  /** An edit to a slice's corners wins over the panel. Any other edit leaves them. */
  follow(outputs: Outputs): void {
    const kept = Object.entries(this.corners).filter(([key, moved]) => {
      const [before, now] = [sliceAt(this.outputs, key), sliceAt(outputs, key)];
      return now && isDeepStrictEqual(now.corners, before?.corners) && !isDeepStrictEqual(now.corners, moved);
    });
    this.corners = Object.fromEntries(kept);
    this.outputs = outputs;
  }
}
