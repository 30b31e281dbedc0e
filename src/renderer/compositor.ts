import type { Frame, FrameNode } from '../protocol/frame.ts';
import { fitTarget, type Holding, type Target } from './gpu/texture.ts';
import { NODE_KINDS, type NodeDrawer } from './nodes/index.ts';
import type { Resources } from './resources.ts';

/** What a Frame without a picture shows. */
const BLACK: FrameNode = { kind: 'blend', slot: 'black', inputs: {}, mode: 'replace', opacity: 0 };

/** The slots whose pictures some shader comes to read. */
function readByShaders(nodes: FrameNode[]): Set<string | undefined> {
  const slots = new Set<string | undefined>();
  for (const { kind, slot, inputs } of nodes.toReversed()) {
    if (kind === 'shader' || slots.has(slot)) for (const input of Object.values(inputs)) slots.add(input);
  }
  return slots;
}

type AroundNode = (node: FrameNode, draw: () => Target | undefined) => Target | undefined;

/** Draws Frames, one after another, and keeps what one leaves to the next. */
export class Compositor {
  private readonly resources: Resources;
  /** A node that a frame leaves out is freed, so an idle scene holds no pictures. */
  private readonly drawers = new Map<string, NodeDrawer<FrameNode>>();
  private backbuffer?: Target;
  /** The last frame's mix. */
  private last?: Target;
  private clears = 0;

  constructor(resources: Resources) {
    this.resources = resources;
  }

  /** The picture. It lasts until the next call. `around` is given the drawing of each node to do. */
  draw(frame: Frame, holding: Holding = 'texture', around: AroundNode = (_node, draw) => draw()): Target {
    if (frame.clears !== this.clears) this.clear();
    this.clears = frame.clears;
    this.resources.textures.update(frame.textures);
    this.keepBackbuffer(frame);

    const nodes = frame.nodes.length > 0 ? frame.nodes : [BLACK];
    const read = readByShaders(nodes);
    const pictures = new Map<string | undefined, Target | undefined>();
    const unused = new Map(this.drawers);
    let picture: Target | undefined;
    for (const node of nodes) {
      const key = `${node.kind} ${node.slot}`;
      const drawer: NodeDrawer<FrameNode> = this.drawers.get(key) ?? NODE_KINDS[node.kind](this.resources);
      unused.delete(key);
      this.drawers.set(key, drawer);
      const job = {
        size: frame.size,
        inputs: Object.fromEntries(
          Object.entries(node.inputs).map(([name, slot]) => [name, pictures.get(slot)]),
        ),
        backbuffer: this.backbuffer,
        feedsShader: read.has(node.slot),
        holding: node === nodes.at(-1) ? holding : undefined,
      };
      picture = around(node, () => drawer.draw(node, job));
      pictures.set(node.slot, picture);
    }
    for (const [key, drawer] of unused) {
      drawer.destroy();
      this.drawers.delete(key);
    }
    this.last = pictures.get(frame.mix);
    return picture ?? this.resources.textures.black;
  }

  destroy(): void {
    for (const drawer of this.drawers.values()) drawer.destroy();
    this.backbuffer?.destroy();
  }

  private clear(): void {
    for (const drawer of this.drawers.values()) drawer.clear?.();
    this.last = undefined;
  }

  /** Copies the last picture before it is drawn over, and only when a layer is going to read it. */
  private keepBackbuffer(frame: Frame): void {
    const { resources } = this;
    const isRead = frame.nodes.some(
      (node) =>
        node.kind === 'shader' && resources.program(node.program)?.use.textures.includes('backbuffer'),
    );
    if (!frame.backbuffer || !isRead) {
      this.backbuffer?.destroy();
      this.backbuffer = undefined;
      return;
    }
    this.backbuffer = fitTarget(resources.gpu, this.backbuffer, frame.size, resources.finalFormat);
    if (this.last) this.last.copyTo(this.backbuffer);
    else this.backbuffer.clear();
  }
}
