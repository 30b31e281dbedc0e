import type { ShaderNode } from '../../protocol/frame.ts';
import { Layer } from '../layer.ts';
import type { Resources } from '../resources.ts';
import type { NodeDrawer } from './index.ts';

export function shaderNode(resources: Resources): NodeDrawer<ShaderNode> {
  const { gpu, textures, settings } = resources;
  let layer: Layer | undefined;
  const clear = (): void => {
    layer?.destroy();
    layer = undefined;
  };
  return {
    draw({ program: id, values }, { size, inputs, backbuffer, feedsShader, holding }) {
      const program = resources.program(id);
      if (!program) return inputs.prev_layer;
      layer ??= new Layer(gpu, textures, settings.sampler);
      const format = feedsShader ? settings.format : resources.finalFormat;
      const picture = layer.draw({ program, values, size, format, holding, inputs, backbuffer });
      resources.draws += layer.draws;
      return picture;
    },
    clear,
    destroy: clear,
  };
}
