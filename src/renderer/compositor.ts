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

/** Draws Frames, one after another, and keeps what one leaves to the next. */
export class Compositor {
  private readonly resources: Resources;
  private readonly onLayer?: (program: number) => void;
  /** A node that a frame leaves out is freed, so an idle scene holds no pictures. */
  private drawers = new Map<string, NodeDrawer<FrameNode>>();
  private backbuffer?: Target;
  /** The last frame's mix. */
  private last?: Target;
  private clears = 0;

  constructor(resources: Resources, onLayer?: (program: number) => void) {
    this.resources = resources;
    this.onLayer = onLayer;
  }

  /** The picture. It lasts until the next call. */
  draw(frame: Frame, holding: Holding = 'texture'): Target {
    if (frame.clears !== this.clears) this.clear();
    this.clears = frame.clears;
    this.resources.textures.update(frame.textures);
    this.keepBackbuffer(frame);

    const nodes = frame.nodes.length > 0 ? frame.nodes : [BLACK];
    const read = readByShaders(nodes);
    const pictures = new Map<string | undefined, Target | undefined>();
    const before = this.drawers;
    this.drawers = new Map();
    let picture: Target | undefined;
    for (const node of nodes) {
      const key = `${node.kind} ${node.slot}`;
      const drawer: NodeDrawer<FrameNode> = before.get(key) ?? NODE_KINDS[node.kind](this.resources);
      before.delete(key);
      this.drawers.set(key, drawer);
      if (node.kind === 'shader') this.onLayer?.(node.program);
      picture = drawer.draw(node, {
        size: frame.size,
        inputs: Object.fromEntries(
          Object.entries(node.inputs).map(([name, slot]) => [name, pictures.get(slot)]),
        ),
        backbuffer: this.backbuffer,
        feedsShader: read.has(node.slot),
        holding: node === nodes.at(-1) ? holding : undefined,
      });
      pictures.set(node.slot, picture);
    }
    for (const drawer of before.values()) drawer.destroy();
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
