import { readLayer } from '../layers/reading.ts';
import type { Version } from '../layers/version.ts';
import { Show } from '../show/show.ts';
import type { Entry } from '../take/schema.ts';
import { openTake } from '../take/take.ts';
import type { RenderReporter, TakeInput } from './options.ts';
import { feedsBack, type Timeline } from './timeline.ts';
import type { WorkerPool } from './worker-pool.ts';

type Edit = Extract<Entry, { type: 'version' }>;

/** Whether it names a switch that makes a picture depend on those before. */
function mayHoldPictures(entry: Entry): boolean {
  const sets =
    entry.type === 'event' ? entry.event.type === 'command' : ['document', 'changes'].includes(entry.type);
  return sets && /(freeze|limit-flashes)["/ ]/.test(JSON.stringify(entry));
}

/** A recorded set, done again at the times that it was done. */
export function takeTimeline(input: TakeInput, seed: number | undefined, reporter: RenderReporter): Timeline {
  const take = openTake(input.folder, reporter.warn);
  const { settings } = take;
  const sourceSettings = { ...settings, textureNames: Object.keys(settings.textures) };
  // Someone else's take must not switch on our cameras.
  const feeds = input.camera && { camera: input.camera };
  const show = new Show(
    { ...settings, seed: seed ?? settings.seed, feeds, showsCode: input.showsCode },
    reporter.warn,
  );
  // A take says when each scene really began, which a beat that is found afresh might not.
  show.deck.isLocked = true;
  show.playheads.followClock = !take.hasPlayheads;
  const entries = take.entries();
  let next = entries.next();
  let hasFeedback = false;

  async function load({ at, layer, sources }: Edit, pool: WorkerPool): Promise<Version | undefined> {
    if (!sources) return undefined;
    const { glslVersion } = await pool.driver;
    const reading = readLayer(layer, sourceSettings, glslVersion, take.readerOf(sources, at));
    // The recording ended before this clip had been copied, which opening the take has said.
    if (!reading.prepared.ok && Object.keys(sources.files).length === 0) return undefined;
    // A trial with the show's own inputs would move its smoothing on.
    return pool.load(reading, (_slot, { id }) => ({
      layer: { program: id, values: {} },
      textures: {},
    }));
  }

  async function perform(entry: Entry, pool: WorkerPool): Promise<void> {
    switch (entry.type) {
      case 'event':
        show.apply(entry.event, entry.at);
        break;
      case 'switch':
        show.deck.choose(entry.scene, 'now', true);
        break;
      case 'playhead':
        show.playheads.replay(entry.id, entry);
        break;
      case 'changes':
        show.applyChanges(entry.changes, entry.at);
        break;
      case 'document':
        show.setDocument(entry.document, entry.at);
        await pool.keepOnly(show.loaded());
        break;
      case 'version':
        show.setVersion(entry.layer, await load(entry, pool), entry.fades);
        await pool.keepOnly(show.loaded());
        break;
    }
  }

  return {
    show,
    picture: {
      format: input.format ?? settings.format,
      sampler: {
        filter: input.filter ?? settings.sampler.filter,
        wrap: input.wrap ?? settings.sampler.wrap,
      },
      textures: take.textures(),
    },
    size: settings.size,
    seconds: take.seconds,
    audio: take.audio,
    async open(pool) {
      for (const entry of take.entries()) {
        // A held picture is feedback too.
        hasFeedback ||= mayHoldPictures(entry);
        const version = entry.type === 'version' && (await load(entry, pool));
        if (!version) continue;
        // The backbuffer can be switched on at any time.
        hasFeedback ||= feedsBack(version, true);
        await pool.keepOnly([]);
      }
    },
    hasFeedback: () => hasFeedback,
    async advance(clock, pool) {
      for (; !next.done && next.value.at <= clock; next = entries.next()) await perform(next.value, pool);
    },
  };
}
