import { UserError } from '../../errors.ts';
import type { Size } from '../../protocol/frame.ts';
import type { PictureSettings } from '../../protocol/messages.ts';
import { formatDiagnostic } from '../../shader/diagnostics.ts';
import { resolveShow } from '../document/document.ts';
import { notesOn } from '../layers/notes.ts';
import { readLayer } from '../layers/reading.ts';
import type { Slot, Version } from '../layers/version.ts';
import { DEFAULT_SIZE, type ShowOptions } from '../settings.ts';
import { Show } from '../show/show.ts';
import type { RenderReporter } from './options.ts';
import type { WorkerPool } from './worker-pool.ts';

/** What happens in a render: layers that stay as they are, or all that was done in a take. */
export interface Timeline {
  show: Show;
  picture: PictureSettings;
  /** These three stand where the command line is silent. */
  size: Size;
  seconds?: number;
  audio?: string;
  /** Loads the layers, so that a fault in one shows before the first frame. */
  open(pool: WorkerPool): Promise<void>;
  /** Whether any picture depends on the pictures before it. */
  hasFeedback(): boolean;
  /** Does all that happens up to that time. Absent where nothing does. */
  advance?(clock: number, pool: WorkerPool): Promise<void>;
}

/** A date that shaders can show, and that is the same on every day and machine. */
const EPOCH: number = Date.UTC(2000, 0, 1);

export function feedsBack({ use }: Version, backbufferIsOn: boolean): boolean {
  return use.feedback || (backbufferIsOn && use.textures.includes('backbuffer'));
}

/** A show as it opens. A scene that never plays is not read. */
export function showTimeline(options: ShowOptions, seed: number, reporter: RenderReporter): Timeline {
  const { source, params, picture, sources, feeds } = options;
  const show = new Show({ params, seed, epoch: EPOCH, feeds }, reporter.warn);
  const { document, folders } = resolveShow(source);
  for (const warning of source.file?.warnings(document) ?? []) reporter.warn(formatDiagnostic(warning));
  show.setDocument(document, 0);
  if (folders.length > 0 && show.deck.scenes.length === 0) {
    throw new UserError(`There are no shaders in ${folders[0]}. Give --scenes a folder of them.`);
  }
  const hasBackbuffer = (): boolean => show.params.get('backbuffer') || isMoved('backbuffer');
  const isMoved = (...addresses: string[]): boolean =>
    show.bindings.moved.some((address) => addresses.includes(address));
  const switchesByItself = (): boolean =>
    show.params.get('autopilot') > 0 || isMoved('scene', 'next', 'prev', 'autopilot', 'preset');

  async function load(slots: Slot[], pool: WorkerPool): Promise<void> {
    const { glslVersion } = await pool.driver;
    for (const slot of slots.filter((other) => !show.versionOf(other))) {
      show.setVersion(
        slot,
        await pool.load(readLayer(slot, sources, glslVersion), show.frames.trialInputs.bind(show.frames)),
      );
    }
  }

  return {
    show,
    picture,
    size: DEFAULT_SIZE,
    async open(pool) {
      const { deck } = show;
      const opening = (): Slot[] => [...show.layers, ...((deck.upcoming ?? deck.scenes[0])?.slots ?? [])];
      // A value for a name that is built in depends on whether a shader has an input of that name.
      if (options.opening.some(({ type }) => type === 'set')) await load(opening(), pool);
      for (const event of options.opening) show.apply(event, 0);
      await load(switchesByItself() ? show.slots() : opening(), pool);
      for (const slot of show.slots()) {
        const version = show.versionOf(slot);
        if (version) for (const note of notesOn(slot, version, hasBackbuffer())) reporter.info(note);
      }
    },
    // Nothing comes from outside, but what the show does by itself must run up to `--start` too.
    get advance() {
      return switchesByItself() || show.bindings.moved.length > 0 ? async () => {} : undefined;
    },
    hasFeedback: () =>
      show.params.get('freeze') ||
      isMoved('freeze', 'limit-flashes', 'preset') ||
      show.loaded().some((version) => feedsBack(version, hasBackbuffer())),
  };
}
