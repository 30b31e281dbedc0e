import type { BufferSpec, SizeExpression } from '../../protocol/program.ts';
import {
  builtInPass,
  constant,
  type HostUniform,
  LINEAR_CLAMP,
  type PassPlan,
  sampler2D,
} from './dialect.ts';

const LEVELS = 6;
const SHRINK = 4;

/** Averages the known pixels. Alpha is the share of them that is known. */
const GATHER = `
  vec4 sum = vec4(0.0);
  for (int y = -2; y <= 2; y++) for (int x = -2; x <= 2; x++) {
    vec4 known = texture(finer, uv + vec2(x, y) * 0.35 / resolution);
    sum += vec4(known.rgb, 1.0) * known.a;
  }
  gl_FragColor = vec4(sum.rgb / max(sum.a, 1e-20), sum.a / 25.0);`;

const SPREAD = `
  vec4 known = texture(finer, uv);
  vec4 around = texture(coarser, uv);
  float share = around.a > 0.0 ? min(known.a * gain, 1.0) : 1.0;
  gl_FragColor = vec4(mix(around.rgb, known.rgb, share), known.a + around.a > 0.0);`;

/**
 * The passes of a `PYRAMID_N`, which fill the transparent parts of the buffer `name` from the colours around
 * them. glslViewer solves that with a convolution pyramid; this plain pyramid gives a like picture.
 */
export function fillPasses(name: string, buffers: Record<string, BufferSpec>): PassPlan[] {
  const levelName = (level: number): string => (level === 0 ? name : `${name}:${level}`);
  const read = (level: number): HostUniform =>
    sampler2D({ kind: 'buffer', name: levelName(level) }, LINEAR_CLAMP);
  const down: PassPlan[] = [];
  const up: PassPlan[] = [];
  for (let level = 1; level <= LEVELS; level++) {
    const side = (variable: string): SizeExpression => ({
      operator: '/',
      args: [{ variable }, SHRINK ** level],
    });
    buffers[levelName(level)] = { format: 'RGBA32F', width: side('WIDTH'), height: side('HEIGHT') };
    down.push(builtInPass(GATHER, { finer: read(level - 1) }, levelName(level)));
    const gain = constant('float', level === 1 ? 1 : SHRINK);
    up.unshift(
      builtInPass(SPREAD, { finer: read(level - 1), coarser: read(level), gain }, levelName(level - 1)),
    );
  }
  return [...down, ...up];
}
