import type { ParamName } from '../../control/params.ts';
import type { CodeNode, Frame, Size } from '../../protocol/frame.ts';
import type { RequestOf } from '../../protocol/messages.ts';
import type { Slot, Version } from '../layers/version.ts';
import { FrameCounter } from './frame-counter.ts';
import { NodeList } from './node-list.ts';
import type { DrawnLayer } from './playheads.ts';
import { Mouse } from './pointer.ts';
import type { WeightedScene } from './scene-deck.ts';
import type { Show, ShowSettings } from './show.ts';
import type { Moment } from './signals.ts';
import type { Placed } from './versions.ts';

/** Turns the show as it stands into Frames: for the stage, and for a look at something off it. */
export class FrameMaker {
  readonly counter = new FrameCounter();
  readonly pointer = new Mouse();
  pixelDensity = 1;
  /** `time` less the clock. */
  timeOffset = 0;
  private clears = 0;

  constructor(
    private readonly show: Show,
    private readonly settings: ShowSettings,
  ) {}

  clear(): void {
    this.clears++;
    this.restartLayers();
  }

  /** Says that the feedback buffers are empty again, as in a new renderer. */
  restartLayers(): void {
    this.counter.restartLayers();
  }

  forStage(scenes: WeightedScene[], size: Size): Frame {
    const { params, versions, deck, playheads, layers, transitions } = this.show;
    const { counter } = this;
    const drawn: DrawnLayer[] = [];
    const list = new NodeList(params, transitions, (slot, isLeaving) => {
      const { name, version } = isLeaving ? this.leaving(slot) : versions.onStage(slot.key);
      if (!version) return undefined;
      drawn.push({ slot, version });
      counter.noteDrawn(name, version.id);
      return { slot: name, ...this.drawing(slot, version, counter.countsOf(name)) };
    });
    list.release = {
      progress: versions.advance(counter.clock, deck.fadeSeconds),
      transition: deck.transition,
      has: ({ key }) => versions.leaving(key) !== undefined,
    };
    const mix = list.stack(layers, list.scenes(scenes));
    list.limit(list.finish(mix, this.codeNode(size)), counter.clock);
    const feeds = Object.entries(this.settings.feeds ?? {}).filter(([name]) => params.get(name as ParamName));
    const sources = Object.assign(playheads.advance(drawn, counter.clock), ...feeds.map(([, feed]) => feed));
    return this.whole({ size, nodes: list.nodes, mix, sources }, drawn);
  }

  /** The newest versions of some layers as they would look now. The show does not move. */
  still(slots: Slot[], size: Size, countsOf: (slot: Slot, version: Version) => Partial<Moment>): Frame {
    const { params, versions, playheads } = this.show;
    const drawn: DrawnLayer[] = [];
    const list = new NodeList(params, [], (slot) => {
      const version = versions.newest(slot.key);
      if (!version) return undefined;
      drawn.push({ slot, version });
      return { slot: slot.key, ...this.drawing(slot, version, { ...countsOf(slot, version), size }) };
    });
    const mix = list.stack(slots);
    return this.whole({ size, nodes: list.nodes, mix, sources: playheads.peek(drawn) }, drawn);
  }

  /** What a version would be drawn with now. The show does not move. */
  trialInputs(slot: Slot, version: Version): Omit<RequestOf<'trial'>, 'timed'> {
    return { layer: this.drawing(slot, version), textures: this.show.inputs.texturesFor([version]) };
  }

  private whole(parts: Pick<Frame, 'size' | 'nodes' | 'mix' | 'sources'>, drawn: DrawnLayer[]): Frame {
    const { params, inputs } = this.show;
    return {
      ...parts,
      clock: this.counter.clock,
      backbuffer: params.get('backbuffer'),
      clears: this.clears,
      textures: inputs.texturesFor(drawn.map(({ version }) => version)),
    };
  }

  /** A layer between two that are replaced is drawn on both sides of the transition. */
  private leaving({ key }: Slot): Placed {
    const { versions } = this.show;
    return versions.leaving(key) ?? { ...versions.onStage(key), name: `${key}/leaving` };
  }

  private codeNode(size: Size): Omit<CodeNode, 'inputs'> | undefined {
    const { show } = this;
    if (!(this.settings.showsCode ?? show.params.get('code'))) return undefined;
    const slot = show.playing().find((other) => show.versionOf(other) && !show.params.isClip(other.key));
    const version = slot && show.versionOf(slot);
    return show.code.node(this.counter.clock, size, version && { slot, version });
  }

  private drawing({ key }: Slot, version: Version, instead?: Partial<Moment>): RequestOf<'trial'>['layer'] {
    const { show, counter, settings } = this;
    const moment: Moment = {
      ...counter.countsOf(show.versions.onStage(key).name),
      time: counter.clock + this.timeOffset,
      date: new Date(settings.epoch + counter.clock * 1000),
      seed: settings.seed,
      pixelDensity: this.pixelDensity,
      pointer: this.pointer,
      ...instead,
    };
    return { program: version.id, values: show.inputs.valuesFor(key, version, moment) };
  }
}
