import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parsePageMessage } from '../../src/panel/requests.ts';
import { viewOf } from '../../src/panel/view.ts';
import { userUniform } from './support.ts';

const controlsOf = (...uniforms) => viewOf({ uniforms, errors: [], fps: 60 }).controls;

describe('controls', () => {
  test.each([
    [userUniform('speed', [1], { range: { min: 0, max: 4 } }), { kind: 'sliders', min: 0, max: 4 }],
    [userUniform('gain', [0.5]), { min: 0, max: 1, whole: false }],
    [userUniform('zoom', [3]), { min: 0, max: 6 }],
    [userUniform('shift', [-0.5, 0]), { min: -1, max: 1, parts: ['x', 'y'] }],
    [userUniform('sides', [3], {}, { scalar: 'int' }), { min: 0, max: 10, whole: true }],
    [userUniform('mirror', [0], {}, { scalar: 'bool' }), { kind: 'toggle' }],
    [userUniform('bang', [0], { widget: 'event' }, { scalar: 'bool' }), { kind: 'event' }],
    [userUniform('mode', [0], { choices: [{ value: 0, label: 'a' }] }), { kind: 'choice' }],
    [userUniform('ink', [1, 0, 0], { widget: 'colour' }), { kind: 'colour' }],
    [userUniform('fogColor', [1, 0, 0, 1]), { kind: 'colour' }],
    [userUniform('fogColor', [4, 0, 0]), { kind: 'sliders' }],
    [userUniform('odd', [1], { widget: 'colour' }), { kind: 'sliders' }],
  ])('uniform %# gets the widget that suits it', (uniform, widget) => {
    expect(controlsOf(uniform)[0].widget).toMatchObject(widget);
  });

  test('a long array gets sixteen sliders', () => {
    const array = userUniform('steps', Array(500).fill(0), {}, { components: 1, length: 500 });
    expect(controlsOf(array)[0].widget.parts).toHaveLength(16);
  });

  test('layers that share a name have a control each', () => {
    const speed = userUniform('speed', [1]);
    const controls = controlsOf(speed, { ...speed, layer: 'b.glsl', address: 'layers/b' });
    expect(controls.map(({ address }) => address)).toEqual(['layers/a', 'layers/b']);
  });
});

describe('messages from a page', () => {
  test.each([
    'null',
    '{"type":"set","name":"a","values":[1e999]}',
    '{"type":"set","name":"a","values":[1e39]}',
    '{"type":"set","name":"a","values":["1"]}',
    '{"type":"set","name":"a","values":[]}',
    '{"type":"command","command":{"name":"fade","seconds":-1}}',
    '{"type":"command","command":{"name":"bpm","bpm":-5}}',
    '{"type":"command","command":{"name":"scene","scene":"a","cue":"later"}}',
    '{"type":"command","command":{"name":"constructor"}}',
  ])('%s is refused', (text) => {
    expect(parsePageMessage(text)).toBeUndefined();
  });

  test('whatever is accepted has only known fields of the right types', () => {
    const either = (...likely) => fc.oneof(fc.constantFrom(...likely), fc.jsonValue({ maxDepth: 1 }));
    const command = fc.record({
      name: either('scene', 'next', 'fade', 'save', 'tap', 'bpm'),
      ...{ scene: either('a'), cue: either('bar'), seconds: either(2), on: either(true), bpm: either(90) },
    });
    const types = { name: 'string', scene: 'string', cue: 'string', on: 'boolean' };
    const accepted = fc
      .sample(command, { seed: 1, numRuns: 2000 })
      .map((sent) => parsePageMessage(JSON.stringify({ type: 'command', command: sent })))
      .filter(Boolean);
    expect(accepted.length).toBeGreaterThan(200);
    for (const [field, value] of accepted.flatMap((message) => Object.entries(message.command))) {
      expect(typeof value).toBe(types[field] ?? 'number');
    }
  });
});
