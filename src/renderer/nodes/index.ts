import type { FrameNode, Size } from '../../protocol/frame.ts';
import type { Holding, Target } from '../gpu/texture.ts';
import type { Resources } from '../resources.ts';
import { blendNode } from './blend.ts';
import { clipNode } from './clip.ts';
import { codeNode } from './code.ts';
import { freezeNode } from './freeze.ts';
import { limiterNode } from './limiter.ts';
import { shaderNode } from './shader.ts';

/** What a node is drawn with. */
export interface NodeJob {
  size: Size;
  /** The pictures of the nodes that it names. Each is black where absent. */
  inputs: Record<string, Target | undefined>;
  backbuffer?: Target;
  /** Whether a shader reads the picture later on. */
  feedsShader: boolean;
  /** For a picture that no other node reads. */
  holding?: Holding;
}

/** Draws the nodes of one slot, frame after frame, and owns what lasts between them. */
export interface NodeDrawer<Node> {
  /** The picture lasts until the next call. */
  draw(node: Node, job: NodeJob): Target | undefined;
  /** Empties its feedback. */
  clear?(): void;
  destroy(): void;
}

type NodeKinds = { [Node in FrameNode as Node['kind']]: (resources: Resources) => NodeDrawer<Node> };

export const NODE_KINDS: NodeKinds = {
  shader: shaderNode,
  clip: clipNode,
  blend: blendNode,
  freeze: freezeNode,
  limiter: limiterNode,
  code: codeNode,
};
