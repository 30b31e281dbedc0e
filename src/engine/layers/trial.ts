import type { Size } from '../../protocol/frame.ts';
import type { Cost, ReplyOf, RequestOf } from '../../protocol/messages.ts';
import type { DriverLog } from '../../protocol/program.ts';
import type { Diagnostic } from '../../shader/types.ts';
import { RendererLost, type RendererProcess } from '../renderer-process.ts';
import { measureClip } from './clip.ts';
import type { Mended, Reading } from './reading.ts';
import type { PlainSource, Slot, Version } from './version.ts';

/** A frame that takes longer even at the lowest scale is no longer a moving picture. */
const SLOWEST_FRAME_MS = 75;

const RUNAWAY =
  'refused: it has a loop that never ends, or that takes more rounds than the driver allows. ' +
  'Look for a counter that does not change.';

const estimateMs = ({ fixedMs, pixelMs }: Cost, { width, height }: Size): number =>
  fixedMs + pixelMs * width * height;

function duration(ms: number): string {
  return ms < 1000 ? `${Math.round(ms)} ms` : `${(ms / 1000).toFixed(1)} s`;
}

/** Says why a version is too costly for a picture of size `full` that can shrink to `lowest`. */
export function judgeCost(cost: Cost, full: Size, lowest: Size, frameMs = 0): string | undefined {
  if (estimateMs(cost, lowest) <= Math.max(SLOWEST_FRAME_MS, 2 * frameMs)) return undefined;
  const at = (size: Size): string => `${duration(estimateMs(cost, size))} at ${size.width}x${size.height}`;
  return (
    `refused as too slow: a frame would take an estimated ${at(full)}, and ${at(lowest)}, the lowest scale. ` +
    'Look for a loop that never ends, or take fewer steps.'
  );
}

export interface TrialSettings {
  /** For the compile, and again for the trial draw. */
  deadlineMs: number;
  /** The values and textures to try a version with. */
  inputs(slot: Slot, version: Version): Omit<RequestOf<'trial'>, 'timed'>;
  /** Says why a version that costs this much can't play. Without it, nothing is timed and no loop is counted. */
  judge?(cost: Cost): string | undefined;
}

export type TrialResult = { version: Version } | { errors: Diagnostic[] };

const MAX_RETRIES = 8;
let lastId = 0;

/** A fault of a layer as a whole. */
export function refusal(slot: Slot, message: string): { errors: Diagnostic[] } {
  return { errors: [{ file: slot.path, line: 0, column: 0, message }] };
}

/** Turns a hang or a crash into the layer's error. A renderer that was ended from outside says nothing about it. */
function blame(error: unknown, slot: Slot, doing: string, deadlineMs: number): TrialResult {
  if (!(error instanceof RendererLost)) throw error;
  if (error.why === 'crashed') {
    return refusal(
      slot,
      `refused: the graphics driver crashed ${doing}. Undo the last change, or simplify it.`,
    );
  }
  if (error.why !== 'hung') throw error;
  const hang = `the graphics driver hung for ${deadlineMs / 1000} s ${doing}`;
  return refusal(slot, `refused: ${hang}. Look for a loop that never ends, or simplify it.`);
}

async function compile(
  renderer: RendererProcess,
  first: PlainSource,
  reading: Reading,
  deadlineMs: number,
): Promise<TrialResult> {
  const id = ++lastId;
  const failures: DriverLog[] = [];
  let { errors, source, record }: Mended = { errors: [], source: first, record: reading.record };
  while (source && failures.length <= MAX_RETRIES) {
    const start = performance.now();
    const reply: ReplyOf<'load'> = await renderer.request(
      'load',
      { id, program: source.program },
      deadlineMs,
    );
    if ('use' in reply)
      return { version: { id, source, use: reply.use, record, compileMs: performance.now() - start } };
    failures.push(reply.failure);
    // The last source's errors are those that no leniency could mend.
    ({ errors, source, record } = await reading.mend(failures));
  }
  return { errors };
}

/** Draws a version that the renderer has loaded, small. One that is refused is dropped again. */
async function draw(
  renderer: RendererProcess,
  slot: Slot,
  version: Version,
  how: TrialSettings,
): Promise<TrialResult> {
  try {
    const trial = {
      ...how.inputs(slot, version),
      timed: how.judge !== undefined,
      counted: how.judge && version.source.program,
    };
    const { firstMs, runsAway, ...cost } = await renderer.request('trial', trial, how.deadlineMs);
    const reason = how.judge?.(cost) ?? (runsAway ? RUNAWAY : undefined);
    if (!reason) return { version: { ...version, compileMs: version.compileMs + firstMs } };
    await renderer.request('drop', { id: version.id }, how.deadlineMs);
    return refusal(slot, reason);
  } catch (error) {
    return blame(error, slot, 'while drawing this shader', how.deadlineMs);
  }
}

/** The first half of `tryLayer`: it compiles and links, and draws nothing. */
export async function compileLayer(
  renderer: RendererProcess,
  reading: Reading,
  deadlineMs: number,
): Promise<TrialResult> {
  const { slot, prepared } = reading;
  if (!prepared.ok) return { errors: prepared.errors };
  return compile(renderer, prepared.source, reading, deadlineMs)
    .then((result) => ('version' in result ? measureClip(renderer, slot, result.version) : result))
    .catch((error) => blame(error, slot, 'while compiling this shader', deadlineMs));
}

/**
 * Compiles a layer and draws it small. A version that passes stays loaded in the renderer. After a
 * hang or a crash, `renderer.lost` is set. Rejects only if the renderer was ended from outside.
 */
export async function tryLayer(
  renderer: RendererProcess,
  reading: Reading,
  how: TrialSettings,
): Promise<TrialResult> {
  const compiled = await compileLayer(renderer, reading, how.deadlineMs);
  return 'version' in compiled ? draw(renderer, reading.slot, compiled.version, how) : compiled;
}
