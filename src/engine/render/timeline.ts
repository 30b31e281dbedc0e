import { UserError } from '../../errors.ts';
import type { Size } from '../../protocol/frame.ts';
import type { PictureSettings } from '../../protocol/messages.ts';
import { notesOn } from '../layers/notes.ts';
import { readLayer } from '../layers/reading.ts';
import { readScenes } from '../layers/scene-folder.ts';
import { masterSlots, type Version } from '../layers/version.ts';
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

/** The layers on the command line, over the first of the scenes. */
export function showTimeline(options: ShowOptions, seed: number, reporter: RenderReporter): Timeline {
  const { scenesFolder, params, picture, sources } = options;
  const layers = masterSlots(options.layers, scenesFolder !== undefined);
  const show = new Show({ layers, params, seed, epoch: EPOCH }, reporter.warn);
  if (scenesFolder !== undefined) {
    const [scene] = readScenes(scenesFolder).scenes;
    if (!scene)
      throw new UserError(`There are no shaders in ${scenesFolder}. Give --scenes a folder of them.`);
    show.setScenes([scene]);
  }
  return {
    show,
    picture,
    size: DEFAULT_SIZE,
    async open(pool) {
      const { glslVersion } = await pool.driver;
      for (const slot of show.slots()) {
        const version = await pool.load(readLayer(slot, sources, glslVersion), show.trialInputs.bind(show));
        show.setVersion(slot, version);
      }
      for (const event of options.opening) show.apply(event, 0);
      for (const slot of show.slots()) {
        const version = show.versionOf(slot);
        if (version) for (const note of notesOn(slot, version, show.switches.backbuffer)) reporter.info(note);
      }
    },
    hasFeedback: () => show.loaded().some((version) => feedsBack(version, show.switches.backbuffer)),
  };
}
