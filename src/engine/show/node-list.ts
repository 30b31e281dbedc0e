import type { CodeNode, FrameNode, ShaderNode } from '../../protocol/frame.ts';
import type { Slot } from '../layers/version.ts';
import type { ParamTree } from './param-tree.ts';
import type { WeightedScene } from './scene-deck.ts';

/** The slot of the node that holds a picture. Undefined is black. */
type PictureSlot = string | undefined;

/** What a slot's running version is drawn with, if it has one, or the version that is leaving it. */
export type Drawing = (
  slot: Slot,
  isLeaving: boolean,
) => Pick<ShaderNode, 'slot' | 'program' | 'values'> | undefined;

interface Change {
  progress: number;
  /** The address of the transition. */
  transition?: string;
}

/** Lays out the nodes of one Frame. Whatever stands at its default adds none. */
export class NodeList {
  readonly nodes: FrameNode[] = [];
  /** The layers whose held versions are coming in. */
  release?: Change & { has(slot: Slot): boolean };

  constructor(
    private readonly params: ParamTree,
    private readonly transitions: Slot[],
    private readonly drawing: Drawing,
  ) {}

  /** Layers, each over the one before. Those that a release replaces go through one transition together. */
  stack(slots: Slot[], base?: PictureSlot): PictureSlot {
    const { release } = this;
    const first = release && slots.find(release.has);
    if (!first) return this.layers(slots, base);
    const [start, end] = [slots.indexOf(first), slots.findLastIndex(release.has) + 1];
    const below = this.layers(slots.slice(0, start), base);
    const [from, to] = [true, false].map((isLeaving) =>
      this.layers(slots.slice(start, end), below, isLeaving),
    );
    return this.layers(slots.slice(end), this.transition(`${first.key}/transition`, from, to, release));
  }

  /** Scenes, each coming in over those before it through its own transition. */
  scenes(mix: WeightedScene[]): PictureSlot {
    let total = 0;
    return mix.reduce((under: PictureSlot, { scene, weight, transition }, index) => {
      const over = this.stack(scene.slots);
      total += weight;
      if (index === 0) return over;
      const change = { progress: weight / total, transition };
      return this.transition(`scenes/${scene.name}/transition`, under, over, change);
    }, undefined);
  }

  /** What lies between the mix and the audience. */
  finish(mix: PictureSlot, code?: Omit<CodeNode, 'inputs'>): PictureSlot {
    const { params } = this;
    const held = params.get('freeze')
      ? this.add({ kind: 'freeze', slot: 'freeze', inputs: { picture: mix } })
      : mix;
    const over = code ? this.add({ ...code, inputs: { picture: held } }) : held;
    const opacity = params.get('blackout') ? 0 : params.get('master');
    if (opacity === 1) return over;
    return this.add({
      kind: 'blend',
      slot: 'master',
      inputs: opacity > 0 ? { over } : {},
      mode: 'replace',
      opacity,
    });
  }

  /** The last step, so that nothing can add a flash after it. */
  limit(shown: PictureSlot, clock: number): void {
    if (!this.params.get('limit-flashes')) return;
    const picture =
      shown ?? this.add({ kind: 'blend', slot: 'black', inputs: {}, mode: 'replace', opacity: 0 });
    this.add({ kind: 'limiter', slot: 'limiter', inputs: { picture }, clock });
  }

  /** One that is off, or has no version, passes its input through. */
  private layers(slots: Slot[], base: PictureSlot, isLeaving = false): PictureSlot {
    const { params } = this;
    return slots.reduce((under: PictureSlot, slot) => {
      const { key } = slot;
      const drawn = params.ofLayer(key, 'enabled') && this.drawing(slot, isLeaving);
      if (!drawn) return under;
      const [mode, opacity] = [params.ofLayer(key, 'blend'), params.ofLayer(key, 'opacity')];
      const overBlack = params.isClip(key) && under === undefined && mode === 'normal' && opacity === 1;
      const over = this.add(
        params.isClip(key)
          ? {
              kind: 'clip',
              slot: drawn.slot,
              inputs: {},
              source: key,
              fit: params.ofLayer(key, 'fit'),
              overBlack,
            }
          : { kind: 'shader', inputs: { prev_layer: under }, ...drawn },
      );
      if (overBlack || (mode === 'replace' && opacity === 1)) return over;
      return this.add({ kind: 'blend', slot: `${over}/blend`, inputs: { under, over }, mode, opacity });
    }, base);
  }

  private transition(
    slot: string,
    under: PictureSlot,
    over: PictureSlot,
    { progress, transition }: Change,
  ): PictureSlot {
    const shader = this.transitions.find(({ key }) => key === transition);
    const drawn = shader && this.drawing(shader, false);
    if (!drawn)
      return this.add({ kind: 'blend', slot, inputs: { under, over }, mode: 'replace', opacity: progress });
    const values = { ...drawn.values, progress: [progress] };
    return this.add({
      kind: 'shader',
      inputs: { startImage: under, endImage: over },
      ...drawn,
      slot,
      values,
    });
  }

  private add(node: FrameNode): string {
    this.nodes.push(node);
    return node.slot;
  }
}
