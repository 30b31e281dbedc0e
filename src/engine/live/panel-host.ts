import { identityOf } from '../../control/bindings/binding.ts';
import type { ControlEvent } from '../../control/events.ts';
import type { ShowRequest } from '../../panel/requests.ts';
import type { PanelBinding, PanelHost, PanelState } from '../../panel/types.ts';
import type { Size } from '../../protocol/frame.ts';
import { scaled } from '../scale.ts';
import type { LiveOptions } from '../settings.ts';
import type { Route } from '../show/bindings/route.ts';
import { missingFlags } from './control-host.ts';
import { CueMonitor } from './cue-monitor.ts';
import type { LiveShow } from './live-show.ts';

const PREVIEW_SIDE = 480;
const THUMBNAIL_SIDE = 240;
/** A scene with buffers needs a few frames before it shows anything. */
const THUMBNAIL_FRAMES = [0, 1, 2];

function bindingOf({ binding, target, lack }: Route): PanelBinding {
  const address = target && target.kind !== 'trigger' ? target.key : binding.to;
  return { binding, address, kind: target?.kind, range: target?.range(), lack };
}

/** The live show as the operator's panel sees it. */
export class LivePanelHost implements PanelHost {
  private readonly monitor: CueMonitor;

  constructor(
    private readonly live: LiveShow,
    private readonly options: Pick<LiveOptions, 'controls' | 'audio'>,
  ) {
    this.monitor = new CueMonitor(live.show, live.loader.audition.settings);
  }

  state(): PanelState {
    const { show, meter, scale, loader, saver, driver } = this.live;
    const { deck, params, presets, bindings, hold } = show;
    const { midi, oscPort, link } = this.options.controls;
    const [playing, idle] = [show.playing(), hold.previewed?.slots ?? []];
    const layers = [...idle, ...playing].map((slot) => ({
      address: slot.key,
      path: slot.path,
      isPreviewed: idle.includes(slot),
    }));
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
      held: show.versions.held().map(({ path }) => path),
      holding: hold.isOn,
      previewed: hold.previewed?.name ?? null,
      bindings: bindings.routes.map(bindingOf),
      moved: bindings.shownValues(),
      learning: bindings.learning ?? null,
      canLearn: midi !== undefined || oscPort !== undefined,
      unheard: missingFlags(show, this.options),
      peers: link ? (show.inputs.controls.link?.peers ?? 0) : null,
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

  perform(request: ShowRequest): void {
    const { live } = this;
    const { bindings } = live.show;
    switch (request.type) {
      case 'write':
        void live.saver.write();
        break;
      case 'corners':
        live.show.moved.move({ [`${request.output}/${request.slice}`]: request.corners });
        live.show.params.revision++;
        break;
      case 'learn':
        bindings.learning = request.address ?? undefined;
        break;
      case 'bind': {
        const { added, removed } = request;
        // Another page, or an edit, may have changed it while the message was under way.
        const known = new Set(bindings.all.map(identityOf));
        if (removed.every((binding) => known.has(identityOf(binding))))
          bindings.change({ added, removed }, live.clock());
        break;
      }
    }
  }

  preview(): Promise<Uint8Array | undefined> {
    return this.live.stage.preview(this.within(PREVIEW_SIDE));
  }

  cue(): Promise<Uint8Array | undefined> {
    return this.monitor.next(this.within(PREVIEW_SIDE));
  }

  /** Drawn by the audition, so it costs the stage nothing. */
  async thumbnail(name: string): Promise<Uint8Array | undefined> {
    const { show, loader } = this.live;
    const scene = show.deck.scenes.find((other) => other.name === name);
    if (!scene || show.readiness(scene) !== 'ready') return undefined;
    const versions = scene.slots.flatMap(({ key }) => show.versions.newest(key) ?? []);
    const frames = THUMBNAIL_FRAMES.map((frame) =>
      show.frames.still(scene.slots, this.within(THUMBNAIL_SIDE), () => ({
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
