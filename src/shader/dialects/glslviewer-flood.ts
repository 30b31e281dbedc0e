import { builtInPass, constant, NEAREST_CLAMP, type PassPlan, sampler2D } from './dialect.ts';

/** The first jump is half of 2 to this power, so the flood crosses 4095 pixels. */
const STEPS = 12;

/** Takes the nearest seed that is known a jump away. A seed holds its own place, and zero is no seed. */
const STEP = `
  vec2 jump = exp2(float(u_floodTotal - u_floodIndex - 1)) / resolution;
  float nearest = 1e9;
  for (int x = -1; x <= 1; x++) for (int y = -1; y <= 1; y++) {
    vec4 seed = texture(u_floodSrc, uv + vec2(x, y) * jump);
    if (seed.xy == vec2(0.0) || distance(seed.xy, uv) > nearest) continue;
    nearest = distance(seed.xy, uv);
    gl_FragColor = seed;
  }`;

/** The jump flood of a `FLOOD_N`, over the seeds in the buffer `name`. `own` is the shader's own step, if it has one. */
export function floodPasses(name: string, own: PassPlan | undefined): PassPlan[] {
  const step = own ?? builtInPass(STEP, {}, name);
  return Array.from({ length: STEPS }, (_, index) => ({
    fragment: step.fragment,
    target: name,
    uniforms: new Map([
      ...step.uniforms,
      ['u_floodSrc', sampler2D({ kind: 'buffer', name }, NEAREST_CLAMP)],
      ['u_floodIndex', constant('int', index)],
      ['u_floodTotal', constant('int', STEPS)],
    ]),
  }));
}
