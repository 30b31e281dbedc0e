// The flash limiter. It measures what comes in and what goes out. Where what comes in flashes, it is smoothed over
// time, and where one more change would make what goes out flash, that is held. Elsewhere it is a plain copy.
import { GL } from '../../native/constants.ts';
import { outputOf } from '../../native/gl-functions.ts';
import type { LimiterNode } from '../../protocol/frame.ts';
import { FIELDS_ACROSS, FlashMeter, HISTORY_GLSL, POINTS } from '../flashes/meter.ts';
import { drawPass } from '../gpu/pass.ts';
import { Target } from '../gpu/texture.ts';
import { LayerBuffer } from '../layer-buffer.ts';
import type { Resources } from '../resources.ts';
import type { NodeDrawer } from './index.ts';

/** Both are inside WCAG's (1, and a quarter of a field), since points and tiles only estimate an area. */
const STRICTNESS = 0.9;
const FLASHING_SHARE = 0.2;
/** The time constant. It takes a strobe of black and white just past the limit to under a tenth of white. */
const SMOOTHING_SECONDS = 0.8;
const RELEASE_SECONDS = 0.5;
/** A window that opens is a change, and so is the loss of the one that it replaces. */
const CHANGES_OF_A_NEW_WINDOW = 2;

const ANY_SAMPLES_PASSED = 0x8c2f;

/** Points along the side of a tile. */
const TILE = 3;
const TILES = { width: POINTS.width / TILE, height: POINTS.height / TILE };
const CORNERS = { width: TILES.width + 1, height: TILES.height + 1 };

const HEAD = `#version 330 core
const ivec2 TILES = ivec2(${TILES.width}, ${TILES.height}), FIELD = TILES / ${FIELDS_ACROSS};
#define EACH(at, first, last) for (ivec2 at = first; at.y <= (last).y; at = at.x < (last).x ? at + ivec2(1, 0) : ivec2((first).x, at.y + 1))`;

/** For each tile, the share that flashes as it comes in (x), and that would if it went out as it is (y). */
const MEASURE_TILES = `${HEAD}
${HISTORY_GLSL}
uniform sampler2D picture, incoming, outgoing;
uniform float elapsed;
out vec4 shares;
void main() {
  ivec2 first = ivec2(gl_FragCoord.xy) * ${TILE};
  vec2 count = vec2(0.0);
  EACH(point, first, first + ${TILE - 1}) {
    vec3 light = lightAt(picture, point);
    count += vec2(
      fails(band(incoming, point, 0, 3)) || fails(band(incoming, point, 1, 3)),
      fails(next(historyAt(outgoing, point, 0), light, 0, elapsed).older) ||
        fails(next(historyAt(outgoing, point, 1), light, 1, elapsed).older));
  }
  shares = vec4(count / ${TILE * TILE}.0, 0.0, 0.0);
}`;

/** For the field that begins at each tile, whether too much of it flashes. */
const MEASURE_FIELDS = `${HEAD}
uniform sampler2D tiles;
out vec4 isOver;
void main() {
  ivec2 first = min(ivec2(gl_FragCoord.xy), TILES - FIELD);
  vec4 sum = vec4(0.0);
  EACH(tile, first, first + FIELD - 1) sum += texelFetch(tiles, tile, 0);
  isOver = step(${FLASHING_SHARE} * float(FIELD.x * FIELD.y), sum);
}`;

/** For each corner of a tile, how far to smooth (x) and whether to hold (y). */
const DECIDE = `${HEAD}
uniform sampler2D tiles, fields, before;
uniform float elapsed;
out vec4 action;
void main() {
  ivec2 corner = ivec2(gl_FragCoord.xy);
  vec2 isNear = vec2(0.0), isOver = vec2(0.0);
  EACH(tile, max(corner - 1, 0), min(corner, TILES - 1)) isNear = max(isNear, ceil(texelFetch(tiles, tile, 0).xy));
  if (isNear != vec2(0.0)) {
    EACH(field, max(corner - FIELD, 0), min(corner, TILES - FIELD)) isOver = max(isOver, texelFetch(fields, field, 0).xy);
  }
  vec2 acts = isNear * isOver;
  action = vec4(max(max(acts.x, acts.y), texelFetch(before, corner, 0).x - elapsed / ${RELEASE_SECONDS}), acts.y, 0.0, 0.0);
}`;

/** Two triangles for each tile. Those of a tile with nothing to do have no area, so a calm picture draws no pixel. */
const LIMIT = {
  count: 6 * TILES.width * TILES.height,
  vert: `${HEAD}
uniform sampler2D actions;
out vec2 action;
void main() {
  ivec2 tile = ivec2(gl_VertexID / 6 % TILES.x, gl_VertexID / 6 / TILES.x);
  ivec2 corner = tile + ((ivec2(50, 44) >> (gl_VertexID % 6)) & 1);
  float most = 0.0;
  for (int i = 0; i < 4; i++) most = max(most, texelFetch(actions, tile + ivec2(i & 1, i >> 1), 0).x);
  action = texelFetch(actions, corner, 0).xy;
  gl_Position = vec4(most > 0.0 ? vec2(corner) / vec2(TILES) * 2.0 - 1.0 : vec2(0.0), 0.0, 1.0);
}`,
  frag: `#version 330 core
uniform sampler2D picture, before;
uniform float elapsed;
in vec2 action;
out vec4 colour;
vec4 shown(sampler2D from) {
  vec4 c = texelFetch(from, ivec2(gl_FragCoord.xy), 0);
  return clamp(mix(c, vec4(0.0), isnan(c)), 0.0, 1.0);
}
void main() {
  vec4 last = shown(before), change = shown(picture) - last;
  // At least one level of 255, or rounding would leave a ghost for good.
  vec4 most = max(abs(change) * (1.0 - exp(-elapsed / ${SMOOTHING_SECONDS})), 1.0 / 255.0);
  colour = last + mix(change, clamp(change, -most, most), action.x) * (1.0 - action.y);
}`,
};

/** It has no `clear`: emptying the feedback must not make it forget what the audience has seen. */
export function limiterNode(resources: Resources): NodeDrawer<LimiterNode> {
  const { gpu, textures, finalFormat, role } = resources;
  const meter = (): FlashMeter =>
    new FlashMeter(gpu, STRICTNESS, role === 'stage' ? CHANGES_OF_A_NEW_WINDOW : 0);
  const [incoming, outgoing] = [meter(), meter()];
  const [tiles, fields] = [new Target(gpu, TILES), new Target(gpu, TILES)];
  const actions = new LayerBuffer(gpu, { size: CORNERS, format: 'RGBA32F' });
  const { gl } = gpu;
  /** Tells the panel, some frames later and without a wait, whether a pixel was drawn. */
  const query = outputOf((out) => gl.GenQueries(1, out));
  const answer = (name: number): boolean => outputOf((out) => gl.GetQueryObjectuiv(query, name, out)) !== 0;
  let hasAsked = false;
  let buffer: LayerBuffer | undefined;
  let lastClock: number | undefined;

  function limit(picture: Target, before: Target, into: Target, elapsed: number): void {
    const histories = { incoming: incoming.histories, outgoing: outgoing.histories, strictness: STRICTNESS };
    drawPass(gpu, { frag: MEASURE_TILES }, tiles, { ...histories, picture, elapsed });
    drawPass(gpu, { frag: MEASURE_FIELDS }, fields, { tiles });
    const decided = actions.front;
    actions.swap();
    drawPass(gpu, { frag: DECIDE }, actions.front, { tiles, fields, before: decided, elapsed });
    const asks = role === 'stage' && (!hasAsked || answer(GL.QUERY_RESULT_AVAILABLE));
    if (asks && hasAsked && answer(GL.QUERY_RESULT)) resources.limitedAt = performance.now();
    if (asks) gl.BeginQuery(ANY_SAMPLES_PASSED, query);
    drawPass(gpu, LIMIT, into, { actions: actions.front, picture, before, elapsed });
    if (asks) gl.EndQuery(ANY_SAMPLES_PASSED);
    hasAsked ||= asks;
  }

  return {
    draw({ clock }, { inputs: { picture = textures.black } }) {
      const shape = { size: picture, format: finalFormat };
      buffer ??= new LayerBuffer(gpu, shape);
      buffer.fit(shape);
      const before = buffer.front;
      buffer.swap();
      picture.copyTo(buffer.front);
      const elapsed = clock - (lastClock ?? clock);
      incoming.add(picture, elapsed);
      if (lastClock !== undefined) limit(picture, before, buffer.front, elapsed);
      outgoing.add(buffer.front, elapsed);
      lastClock = clock;
      return buffer.front;
    },
    destroy() {
      gl.DeleteQueries(1, Uint32Array.of(query));
      for (const part of [incoming, outgoing, tiles, fields, actions, buffer]) part?.destroy();
    },
  };
}
