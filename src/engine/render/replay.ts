import { readLayer } from '../layers/reading.ts';
import { masterSlots, type Scene, type Slot, type Version } from '../layers/version.ts';
import { DEFAULT_PICTURE } from '../settings.ts';
import { Show } from '../show/show.ts';
import type { TakeScene } from '../take/format.ts';
import { type Happening, openTake } from '../take/take.ts';
import type { Crew } from './crew.ts';
import type { RenderReporter, TakeMaterial } from './options.ts';
import { feedsBack, type Script } from './script.ts';

type Edit = Extract<Happening, { type: 'version' }>;

function sceneOf({ name, layers }: TakeScene): Scene {
  return { name, slots: layers.map((path, index) => ({ key: `scene:${path}`, path, hasInput: index > 0 })) };
}

/** A recorded set, done again at the times that it was done. */
export function replayScript(
  material: TakeMaterial,
  seed: number | undefined,
  reporter: RenderReporter,
): Script {
  const take = openTake(material.folder, reporter.warn);
  const { settings } = take;
  const layers = masterSlots(settings.layers, false);
  const show = new Show(
    { layers, params: settings.params, seed: seed ?? settings.seed, epoch: settings.date },
    reporter.warn,
  );
  const happenings = take.happenings();
  let next = happenings.next();
  let hasFeedback = false;

  async function load(crew: Crew, { layer, context }: Edit): Promise<Version> {
    const slot: Slot = { key: layer, path: layer, hasInput: context.hasInput };
    const reading = readLayer(slot, context, (await crew.driver).glslVersion, context.reader);
    // A trial with the show's own inputs would move its smoothing on.
    return crew.load(reading, (_slot, { id }) => ({
      layer: { slot: slot.key, program: id, values: {} },
      textures: {},
    }));
  }

  async function perform(happening: Happening, crew: Crew): Promise<void> {
    if (happening.type === 'events') {
      for (const event of happening.events) show.apply(event, happening.at);
      // Someone else's take must not switch on our cameras.
      Object.assign(show.switches, {
        camera: show.switches.camera && material.camera !== undefined,
        sony: false,
      });
      return;
    }
    if (happening.type === 'scenes') {
      show.setScenes(happening.scenes.map(sceneOf));
    } else {
      const version = await load(crew, happening);
      for (const slot of show.slots()) if (slot.path === happening.layer) show.setVersion(slot, version);
    }
    await crew.keepOnly(show.loaded());
  }

  return {
    show,
    picture: {
      format: material.format ?? settings.format,
      sampler: {
        filter: material.filter ?? settings.sampler.filter,
        wrap: material.wrap ?? settings.sampler.wrap,
      },
      textures: settings.textures,
      camera: material.camera ?? DEFAULT_PICTURE.camera,
    },
    size: settings.size,
    seconds: take.seconds,
    audio: take.audio,
    async open(crew) {
      for (const happening of take.happenings()) {
        if (happening.type !== 'version') continue;
        // The backbuffer can be switched on at any time.
        if (feedsBack(await load(crew, happening), true)) hasFeedback = true;
        await crew.keepOnly([]);
      }
    },
    hasFeedback: () => hasFeedback,
    async advance(clock, crew) {
      for (; !next.done && next.value.at <= clock; next = happenings.next()) await perform(next.value, crew);
    },
  };
}
