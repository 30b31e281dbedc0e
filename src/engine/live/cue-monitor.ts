import { setTimeout as delay } from 'node:timers/promises';
import type { Size } from '../../protocol/frame.ts';
import type { RendererSettings } from '../../protocol/messages.ts';
import { RendererProcess } from '../renderer-process.ts';
import { FrameCounter } from '../show/frame-counter.ts';
import type { Show } from '../show/show.ts';

const DEADLINE_MS = 12_000;
/** It rests this many times as long as a picture took, so the stage keeps over nine tenths of the machine. */
const REST = 14;
const SHORTEST_REST_MS = 60;
const FAILURE_REST_MS = 1000;
const IDLE_MS = 60_000;

interface CueRenderer {
  renderer: RendererProcess;
  opened: Promise<unknown>;
  loaded: Set<number>;
  counter: FrameCounter;
}

/** Draws the held versions, or an idle scene, in a renderer of its own that runs only while it is watched. */
export class CueMonitor {
  private monitor?: CueRenderer;
  private coming?: Promise<Uint8Array | undefined>;
  private notBefore = 0;
  private idle?: NodeJS.Timeout;

  constructor(
    private readonly show: Show,
    private readonly settings: RendererSettings,
  ) {}

  /** The next picture as a JPEG, made once for all who are waiting. */
  next(size: Size): Promise<Uint8Array | undefined> {
    this.coming ??= this.make(size).finally(() => {
      this.coming = undefined;
    });
    return this.coming;
  }

  private async make(size: Size): Promise<Uint8Array | undefined> {
    clearTimeout(this.idle);
    await delay(Math.max(0, this.notBefore - performance.now()), undefined, { ref: false });
    const { hold } = this.show;
    try {
      return hold.isOn || hold.previewed ? await this.draw(size) : undefined;
    } catch {
      this.close();
      this.notBefore = performance.now() + FAILURE_REST_MS;
      return undefined;
    } finally {
      this.idle = setTimeout(() => this.close(), IDLE_MS).unref();
    }
  }

  private async draw(size: Size): Promise<Uint8Array> {
    const { show } = this;
    this.monitor ??= this.open();
    const { renderer, opened, loaded, counter } = this.monitor;
    await opened;
    const unused = new Set(loaded);
    const loads: Promise<unknown>[] = [];
    counter.advance(show.clock, size, false);
    const frame = show.frames.still(show.hold.slots(), size, ({ key }, { id, source }) => {
      if (!loaded.has(id)) loads.push(renderer.request('load', { id, program: source.program }, DEADLINE_MS));
      loaded.add(id);
      unused.delete(id);
      counter.noteDrawn(key, id);
      return counter.countsOf(key);
    });
    await Promise.all(loads);
    const start = performance.now();
    const jpeg = await renderer.request('cue', { frame }, DEADLINE_MS);
    // A first picture's time is mostly the compiler's.
    const took = loads.length > 0 ? 0 : performance.now() - start;
    this.notBefore = performance.now() + Math.max(SHORTEST_REST_MS, REST * took);
    for (const id of unused) {
      loaded.delete(id);
      await renderer.request('drop', { id }, DEADLINE_MS);
    }
    return jpeg;
  }

  private open(): CueRenderer {
    const renderer = new RendererProcess('cue');
    const opened = renderer.request('open', this.settings, DEADLINE_MS);
    return { renderer, opened, loaded: new Set(), counter: new FrameCounter() };
  }

  private close(): void {
    this.monitor?.renderer.kill();
    this.monitor = undefined;
  }
}
