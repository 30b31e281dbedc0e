import type { CodeNode, FrameNode, ShaderNode } from '../../protocol/frame.ts';
import type { Slot } from '../layers/version.ts';
import type { ParamTree } from './param-tree.ts';
import type { WeightedScene } from './scene-deck.ts';

/** The slot of the node that holds a picture. Undefined is black. */
type Picture = string | undefined;

/** What a slot's running version is drawn with, if it has one. */
export type Drawing = (slot: Slot) => Pick<ShaderNode, 'program' | 'values'> | undefined;

/** Lays out the nodes of one Frame. Whatever stands at its default adds none. */
export class NodeList {
  readonly nodes: FrameNode[] = [];

  constructor(
    private readonly params: ParamTree,
    private readonly drawing: Drawing,
  ) {}

  /** Layers, each over the one before. One that is off, or has no version, passes its input through. */
  stack(slots: Slot[], base?: Picture): Picture {
    return slots.reduce((under: Picture, slot) => {
      const { key } = slot;
      const drawn = this.params.ofLayer(key, 'enabled') && this.drawing(slot);
      if (!drawn) return under;
      const over = this.add({ kind: 'shader', slot: key, inputs: { prev_layer: under }, ...drawn });
      const [mode, opacity] = [this.params.ofLayer(key, 'blend'), this.params.ofLayer(key, 'opacity')];
      if (mode === 'replace' && opacity === 1) return over;
      return this.add({ kind: 'blend', slot: `${key}/blend`, inputs: { under, over }, mode, opacity });
    }, base);
  }

  /** Scenes, each coming in over those before it through its own transition. */
  scenes(mix: WeightedScene[], transitions: Slot[]): Picture {
    let total = 0;
    return mix.reduce((under: Picture, { scene, weight, transition }, index) => {
      const over = this.stack(scene.slots);
      total += weight;
      if (index === 0) return over;
      const [slot, progress] = [`scenes/${scene.name}/transition`, weight / total];
      const shader = transitions.find(({ key }) => key === transition);
      const drawn = shader && this.drawing(shader);
      if (!drawn)
        return this.add({ kind: 'blend', slot, inputs: { under, over }, mode: 'replace', opacity: progress });
      const values = { ...drawn.values, progress: [progress] };
      return this.add({
        kind: 'shader',
        slot,
        inputs: { startImage: under, endImage: over },
        ...drawn,
        values,
      });
    }, undefined);
  }

  /** What lies between the mix and the audience. */
  finish(mix: Picture, code?: Omit<CodeNode, 'inputs'>): Picture {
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

  private add(node: FrameNode): string {
    this.nodes.push(node);
    return node.slot;
  }
}
