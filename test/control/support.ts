import { oncePerKind } from '../../src/control/complaints.ts';
import type { ControlEvent } from '../../src/control/events.ts';
import { type ControlOptions, openControls } from '../../src/control/inputs.ts';
import { ControlState } from '../../src/control/state.ts';
import { bundled } from '../../src/paths.ts';
import type { ActiveUniform } from '../../src/protocol/program.ts';
import {
  defer,
  fill,
  RGB,
  RunningProcess,
  type Show,
  type ShowOptions,
  startShow,
  until,
} from '../support/index.ts';

export const SEEDED = { seed: 20_250_601, numRuns: 300 };

export const set = (name: string, ...values: number[]): ControlEvent => ({ type: 'set', name, values });
export const params = (...values: (number | null)[]): ControlEvent => ({ type: 'params', values });
export const midi = (...bytes: number[]): ControlEvent => ({ type: 'midi', bytes });

export function uniform(name: string, shape: Partial<ActiveUniform> = {}): ActiveUniform {
  const { components = 1, length = 1 } = shape;
  return { name, scalar: 'float', components, length, initial: Array(components * length).fill(0), ...shape };
}

export function complaints() {
  const warnings: string[] = [];
  return { warnings, complain: oncePerKind((message) => warnings.push(message)) };
}

export function createState(params = 99) {
  const warnings: string[] = [];
  const warn = (message: string) => warnings.push(message);
  return { state: new ControlState({ params, isReserved: (name) => name === 'time', warn }), warnings };
}

/** Real sockets, and all that comes out of them. */
export async function listen(options: ControlOptions) {
  const batches: ControlEvent[][] = [];
  const lines: string[] = [];
  const warnings: string[] = [];
  const { close } = await openControls(options, (events) => batches.push(events), {
    info: (line) => lines.push(line),
    warn: (line) => warnings.push(line),
  });
  defer(close);
  const events = () => batches.flat();
  const received = (count: number) => until(() => events().length >= count && events());
  return {
    port: Number(/:(\d+) /.exec(lines[0] ?? '')?.[1]),
    batches,
    lines,
    warnings,
    events,
    received,
    close,
  };
}

/** Opens a patch, by its path in the project, and sends it messages. */
export function startPd(patch: string, ...messages: string[]): RunningProcess {
  return new RunningProcess('pd', [
    ...['-nogui', '-nosound', '-nomidi', '-noprefs', '-nrt', '-open', bundled(patch)],
    ...messages.flatMap((message) => ['-send', message]),
  ]);
}

/** Plays `a.glsl`, which is green while the GLSL condition holds, and waits for its first, red picture. */
export async function playMatching(
  condition: string,
  { declarations, args, env }: { declarations: string } & Pick<ShowOptions, 'args' | 'env'>,
): Promise<Show> {
  const files = { 'a.glsl': fill(`${condition} ? vec3(0, 1, 0) : vec3(1, 0, 0)`, declarations) };
  const show = await startShow({ files, args: [...args, 'a.glsl'], env });
  await show.waitForColour(RGB.red);
  return show;
}

/** How many lines of stderr match. */
export function linesWith({ stderr }: RunningProcess, pattern: RegExp | string): number {
  return stderr.split('\n').filter((line) => line.match(pattern)).length;
}
