import type { ControlEvent } from '../../control/events.ts';
import type { PanelHost, PanelState } from '../../panel/types.ts';
import type { Size } from '../../protocol/frame.ts';
import type { Corners } from '../../protocol/mapping.ts';
import { scaled } from '../scale.ts';
import type { LiveShow } from './live-show.ts';

const PREVIEW_SIDE = 480;
const THUMBNAIL_SIDE = 240;
/** A scene with buffers needs a few frames before it shows anything. */
const THUMBNAIL_FRAMES = [0, 1, 2];

/** The live show as the operator's panel sees it. */
export class LivePanelHost implements PanelHost {
  private readonly live: LiveShow;

  constructor(live: LiveShow) {
    this.live = live;
  }

  state(): PanelState {
    const { show, meter, scale, loader, saver, driver } = this.live;
    const { deck, params, presets } = show;
    const layers = show.playing().map(({ key, path }) => ({ address: key, path }));
    const declared = [undefined, ...layers]
      .flatMap((layer) => params.settings(layer?.address))
      .filter(({ uniform }) => !uniform);
    return {
      scenes: deck.scenes.map((scene) => ({
        name: scene.name,
        revision: scene.slots.reduce((sum, slot) => sum + (show.versions.newest(slot.key)?.id ?? 0), 0),
        ready: show.readiness(scene) === 'ready',
      })),
      scene: deck.current?.name,
      cued: deck.cued,
      fade: params.get('fade'),
      blackout: params.get('blackout'),
      saving: params.get('save'),
      fps: meter.fps,
      scale: scale.value,
      drawsOnCpu: driver?.software ?? false,
      layers,
      params: Object.fromEntries(declared.map(({ address, value }) => [address, value])),
      uniforms: layers.flatMap(({ address, path }) =>
        show
          .uniformsOf(address)
          .map((found) => ({ ...found, layer: path, address, value: params.ofUniform(address, found) })),
      ),
      transitions: show.transitionNames(),
      presets: [...presets.all.keys()],
      preset: presets.current,
      written: saver.outcome,
      meters: show.inputs.meters,
      outputs: this.live.windows.forPanel(),
      limiting: this.live.isLimiting,
      errors: loader.errors(),
    };
  }

  send(event: ControlEvent): void {
    this.live.send([event]);
  }

  moveCorners(output: number, slice: number, corners: Corners): void {
    const { moved, params } = this.live.show;
    moved.move({ [`${output}/${slice}`]: corners });
    params.revision++;
  }

  write(): void {
    void this.live.saver.write();
  }

  preview(): Promise<Uint8Array | undefined> {
    return this.live.stage.preview(this.within(PREVIEW_SIDE));
  }

  /** Drawn by the audition, so it costs the stage nothing. */
  async thumbnail(name: string): Promise<Uint8Array | undefined> {
    const { show, loader } = this.live;
    const scene = show.deck.scenes.find((other) => other.name === name);
    if (!scene || show.readiness(scene) !== 'ready') return undefined;
    const versions = scene.slots.flatMap(({ key }) => show.versions.newest(key) ?? []);
    const frames = THUMBNAIL_FRAMES.map((frame) =>
      show.still(scene.slots, this.within(THUMBNAIL_SIDE), () => ({
        layerFrame: frame,
        versionFrame: frame,
      })),
    );
    return loader.audition.snapshot(versions, frames).catch(() => undefined);
  }

  private within(side: number): Size {
    const { size } = this.live;
    return scaled(size, Math.min(1, side / Math.max(size.width, size.height)));
  }
}
