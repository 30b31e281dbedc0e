import type { FreezeNode } from '../../protocol/frame.ts';
import { Target } from '../gpu/texture.ts';
import type { Resources } from '../resources.ts';
import type { NodeDrawer } from './index.ts';

export function freezeNode({ gpu, textures, finalFormat }: Resources): NodeDrawer<FreezeNode> {
  let held: Target | undefined;
  return {
    draw(_node, { size, inputs: { picture = textures.black } }) {
      if (!held) {
        held = new Target(gpu, size, finalFormat);
        picture.copyTo(held);
      }
      return held;
    },
    destroy: () => held?.destroy(),
  };
}
