import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { placeOf } from '../../src/control/address.ts';
import { parseAssignment } from '../../src/control/assignment.ts';
import { commandEvent } from '../../src/control/commands.ts';
import { decodeOsc } from '../../src/control/osc/decode.ts';
import { LAYER_PARAMS, PARAMS } from '../../src/control/params.ts';
import { eventSchema } from '../../src/control/schema.ts';
import { changesOf } from '../../src/engine/show/changes.ts';
import { showOf } from './support.ts';

const TWICE = 'version: 1\nlayers: [fx.glsl, fx.glsl]\n';
const SCENES = 'version: 1\nscenes: [a.glsl, "Deep Sea.glsl", c.glsl]\ntransitions: { wipe: wipe.glsl }\n';
const command = (fields) => ({ type: 'command', command: fields });

describe('an address', () => {
  const osc = (address, ...atoms) => decodeOsc({ address, atoms }, expect.unreachable);
  const fudi = (text) => commandEvent(text.split(' '), expect.unreachable);

  test('is the same through OSC, FUDI and --set', () => {
    const events = [
      osc('/glisten/layers/trails/opacity', 0.5),
      osc('/glisten', 'layers', 'trails', 'opacity', 0.5),
      fudi('layers trails opacity 0.5'),
      fudi('layers/trails/opacity 0.5'),
      parseAssignment('layers/trails/opacity=0.5'),
      parseAssignment('/glisten/layers/trails/opacity=0.5'),
    ];
    expect(events).toEqual(Array(6).fill(command({ name: 'layers/trails/opacity', value: 0.5 })));
  });

  test('of one word needs the prefix in --set, where it would be a uniform', () => {
    expect(parseAssignment('glisten/master=0.5')).toEqual(command({ name: 'master', value: 0.5 }));
    expect(parseAssignment('master=0.5')).toEqual({ type: 'set', name: 'master', values: [0.5] });
  });

  test('takes 0 as a value, but as a release where the value is in the address', () => {
    expect(osc('/glisten/layers/a/opacity', 0)).toEqual(command({ name: 'layers/a/opacity', value: 0 }));
    expect(osc('/glisten/layers/a/blend/add', 1)).toEqual(command({ name: 'layers/a/blend', value: 'add' }));
    expect(osc('/glisten/preset/calm', 0)).toBeUndefined();
  });

  test.each([
    ['mastr 1', '"master"'],
    ['layers fx opacty 1', '"layers/fx/opacity"'],
    ['layer fx opacity 1', '"layers/fx/opacity"'],
    ['layers fx uniform speed 1', '"layers/fx/uniforms/speed"'],
    ['layers xf-2 opacity 1', '"layers/fx-2/opacity"'],
    ['layers fx uniforms sped 1', '"speed"'],
  ])('%s is told the nearest one, once', (words, nearest) => {
    const { send, warnings } = showOf(TWICE);
    send(words);
    expect(warnings).toEqual([expect.stringContaining(`Did you mean ${nearest}?`)]);
  });

  test('finds a layer whatever its capitals, with _ for a space', () => {
    const { send, valuesAt, warnings } = showOf(SCENES);
    send('scenes deep_sea layers deep_sea uniforms speed 3');
    send('scene 2');
    expect([valuesAt(1), warnings]).toEqual([[3], []]);
  });

  test('with any words gives nothing, or a command that a take can hold', () => {
    const names = [
      ...Object.keys(PARAMS),
      ...Object.keys(LAYER_PARAMS).map((name) => `layers/a/${name}`),
      'layers/a/uniforms/b',
    ];
    const word = fc.constantFrom(
      '0',
      '1',
      '0.5',
      '-1',
      '1e39',
      'bar',
      'add',
      'auto',
      'bang',
      '#ff8800',
      'a/b',
      '',
      '__proto__',
    );
    let accepted = 0;
    const property = fc.property(
      fc.constantFrom(...names),
      fc.array(word, { maxLength: 2 }),
      (name, words) => {
        const event = commandEvent([name, ...words], () => {});
        if (!event) return;
        accepted++;
        expect(eventSchema.parse(JSON.parse(JSON.stringify(event)))).toEqual(event);
        expect(placeOf(event.command.name)).toBeDefined();
      },
    );
    fc.assert(property, { seed: 4, numRuns: 1500 });
    expect(accepted).toBeGreaterThan(300);
  });
});

describe('a uniform', () => {
  test('has a value in each layer, and the later of its name and its address wins', () => {
    const { send, setBare, valuesAt } = showOf(TWICE);
    send('layers fx-2 uniforms speed 3');
    expect(valuesAt()).toEqual([1, 3]);
    setBare('speed', 2);
    expect(valuesAt()).toEqual([2, 2]);
    send('layers fx uniforms speed 5');
    expect(valuesAt()).toEqual([5, 2]);
  });

  test('glides by itself from where it was', () => {
    const { send, setBare, valuesAt } = showOf(TWICE, { speed: { initial: [0], spec: { smooth: 1 } } });
    setBare('speed', 10);
    valuesAt(10);
    send('layers fx uniforms speed 20');
    expect(valuesAt(10.5)).toEqual([expect.closeTo(19), 10]);
  });

  test.each([
    ['plain', { initial: [0] }, 0.5],
    ['with an annotation', { initial: [0], spec: { range: { min: 0, max: 2 } } }, 0],
    ['of another type', { initial: [0], scalar: 'int' }, 0],
  ])('called bar is built in only where it is plain: %s', (_, bar, expected) => {
    const { send, valuesAt } = showOf('version: 1\nlayers: [a.glsl]', { bar });
    send('bpm 60');
    valuesAt(0);
    expect(valuesAt(2, 'bar')).toEqual([expected]);
  });

  test('called bar is the user’s once a message has set it', () => {
    const { send, setBare, valuesAt } = showOf('version: 1\nlayers: [a.glsl]', { bar: { initial: [0] } });
    send('bpm 60');
    setBare('bar', 7);
    expect(valuesAt(2, 'bar')).toEqual([7]);
  });
});

describe('an edit of the document', () => {
  const withSpeeds = (a, b) => `version: 1\nlayers:\n${[a, b].join('\n')}`;
  const layer = (name, speed) =>
    `  - { file: ${name}.glsl${speed === undefined ? '' : `, uniforms: { speed: ${speed} }`} }`;

  test('keeps what was dialled in, through a change of order', () => {
    const { load, send, valuesAt } = showOf(withSpeeds(layer('a', 2), layer('b', 3)));
    send('layers a uniforms speed 9');
    load(withSpeeds(layer('b', 4), layer('a', 2)));
    expect(valuesAt()).toEqual([4, 9]);
  });

  test('that deletes a value brings the default back, and a layer that returns starts afresh', () => {
    const { load, send, valuesAt } = showOf(withSpeeds(layer('a', 2), layer('b', 3)));
    send('layers b uniforms speed 9');
    load(withSpeeds(layer('a'), ''));
    load(withSpeeds(layer('a'), layer('b', 3)));
    expect(valuesAt()).toEqual([1, 3]);
  });
});

describe('a preset', () => {
  const CALM = `${TWICE}presets:\n  calm: { layers/fx/uniforms/speed: 5, layers/fx-2/uniforms/speed: 3, layers/fx-2/blend: add }`;

  test('is stored and recalled, defaults included', () => {
    const { send, valuesAt, show } = showOf(TWICE);
    send('layers fx uniforms speed 2');
    send('store one');
    for (const words of ['layers fx uniforms speed 7', 'layers fx-2 enabled 0', 'master 0.5', 'blackout 1'])
      send(words);
    send('preset one');
    expect([valuesAt(), show.params.get('master'), show.params.get('blackout')]).toEqual([[2, 1], 1, true]);
  });

  test('morphs numbers, switches menus half way, and ends exactly', () => {
    const { send, valuesAt, show } = showOf(CALM);
    send('preset calm 4');
    const blend = () => show.params.ofLayer('layers/fx-2', 'blend');
    expect([valuesAt(1), blend()]).toEqual([[2, 1.5], 'replace']);
    expect([valuesAt(3), blend()]).toEqual([[4, 2.5], 'add']);
    expect(valuesAt(9)).toEqual([5, 3]);
  });

  test('lets go of a control that is touched, and a second morph starts from where the first is', () => {
    const { send, valuesAt } = showOf(CALM);
    send('store start');
    send('preset calm 4');
    valuesAt(1);
    send('layers fx uniforms speed 0');
    expect(valuesAt(2)).toEqual([0, 2]);
    send('preset start 2');
    expect(valuesAt(3)).toEqual([0.5, 1.5]);
  });

  test('that is not there is told the nearest', () => {
    const { send, warnings } = showOf(CALM);
    send('preset clam');
    expect(warnings).toEqual([expect.stringContaining('Did you mean "calm"?')]);
  });
});

test('the changes are what differs from the document, in the digits that were meant', () => {
  const { show, send, setBare, frameAt } = showOf(
    'version: 1\nlayers: [{ file: a.glsl, opacity: 0.5 }, b.glsl]',
  );
  frameAt(1);
  setBare('speed', Math.fround(0.3));
  for (const words of ['layers a opacity 1', 'layers b opacity 1', 'layers b uniforms speed 1', 'blackout 1'])
    send(words);
  expect(changesOf(show)).toEqual({
    values: { 'layers/a/opacity': 1, 'layers/a/uniforms/speed': 0.3 },
    presets: {},
  });
});

describe('a frame', () => {
  const kinds = (frame) => frame.nodes.map(({ kind }) => kind);

  test('has one node for a layer at its defaults, and none for one that is off', () => {
    const { send, frameAt } = showOf(TWICE);
    expect(kinds(frameAt())).toEqual(['shader', 'shader']);
    send('layers fx enabled 0');
    expect(frameAt().nodes).toMatchObject([{ slot: 'layers/fx-2', inputs: { prev_layer: undefined } }]);
  });

  test('runs a transition backwards when the switch is taken back, with no jump', () => {
    const { send, frameAt } = showOf(SCENES);
    for (const words of ['fade 4', 'transition wipe', 'scene 3']) send(words);
    frameAt(0);
    const wipe = (progress) => ({
      inputs: { startImage: 'scenes/a/layers/a', endImage: 'scenes/c/layers/c' },
      values: { progress: [progress] },
    });
    expect(frameAt(2).nodes.at(-1)).toMatchObject(wipe(0.5));
    send('scene 1');
    expect([frameAt(2).nodes.at(-1), frameAt(4).nodes.at(-1)]).toMatchObject([wipe(0.5), wipe(0.25)]);
  });
});
