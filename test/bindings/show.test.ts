import { describe, expect, test } from 'vitest';
import { decodeFudi } from '../../src/control/fudi/decode.ts';
import { changesOf } from '../../src/engine/show/changes.ts';
import { oscMessage } from '../control/osc-packets.ts';
import { fail, playing, SCENES, SPEED, text } from './playing.ts';

describe('sounds and LFOs', () => {
  test.each([
    ['saw', [0, 0.25, 0.5, 0.75, 0]],
    ['triangle', [0, 0.5, 1, 0.5, 0]],
    ['sine', [0, 0.5, 1, 0.5, 0]],
    ['square', [1, 1, 0, 0, 1]],
  ])('lfo/%s follows the beat, over the range that the shader declares', (wave, shares) => {
    const { at, send } = playing([`from: lfo/${wave}, beats: 4, to: ${SPEED}`]);
    send('bpm 60');
    expect([0, 1, 2, 3, 4].map((second) => at(second)[0])).toEqual(
      shares.map((share) => expect.closeTo(4 * share)),
    );
  });

  test('lfo/random holds for a period, and is the same in every run', () => {
    const run = () => {
      const { at } = playing([`from: lfo/random, beats: 1, to: ${SPEED}`]);
      return [0.1, 0.4, 0.6, 1.1, 1.6].map((second) => at(second)[0]);
    };
    const values = run();
    expect(values[0]).toBe(values[1]);
    expect(new Set(values).size).toBe(4);
    expect(run()).toEqual(values);
  });

  test('range, curve, invert and smoothing shape a sound; without one the value stands', () => {
    const shaped = (keys, level) =>
      playing([`from: audio/bass, to: ${SPEED}, ${keys}`]).hear(1, { bass: [level] });
    expect(shaped('range: [1, 3]', 0.25)).toEqual([1.5]);
    expect(shaped('range: [1, 3]', 7)).toEqual([3]);
    expect(shaped('curve: 2', 0.5)).toEqual([1]);
    expect(shaped('invert: true', 0.25)).toEqual([3]);
    const { hear, at } = playing([`from: audio/bands/2, to: ${SPEED}, smooth: 1`]);
    hear(1, { bands: [1, 1, 0] });
    expect(hear(2, { bands: [0, 0, 1] })[0]).toBeCloseTo(3.96);
    expect(at(3)).toEqual([1]);
  });

  test('presets and the show file get the value that was set, and it is back when the binding goes', () => {
    const lfos = [`from: lfo/saw, to: ${SPEED}`, 'from: lfo/saw, to: layers/a/opacity'];
    const { show, at, send, load, opacity } = playing(lfos);
    send('layers a uniforms speed 3');
    expect([at(0.5), opacity()]).toEqual([[1], 0.25]);
    send('store p');
    expect(changesOf(show)).toEqual({
      values: { [SPEED]: 3 },
      presets: { p: expect.objectContaining({ [SPEED]: 3, 'layers/a/opacity': 1 }) },
    });
    load(text([]));
    expect([at(0.6), opacity()]).toEqual([[3], 1]);
  });

  test('two on one value add up, and a vector takes a range for each part or one part alone', () => {
    const sum = playing([
      `from: audio/bass, to: ${SPEED}, range: [1, 2]`,
      `from: audio/hat, to: ${SPEED}, range: [5, 7]`,
    ]);
    expect(sum.hear(1, { bass: [0.5], hat: [0.5] })).toEqual([2.5]);
    const tint = (keys) => playing([`from: audio/bass, ${keys}`]).hear(1, { bass: [0.5] }, 'tint');
    expect(tint('to: layers/a/uniforms/tint, range: [0, [1, 0.5, 0]]')).toEqual([0.5, 0.25, 0]);
    expect(tint('to: "layers/a/uniforms/tint[1]"')).toEqual([1, 0.5, 1]);
  });

  test('a hit fires an event for one frame, and a command once', () => {
    const { hear, show } = playing(
      ['from: audio/kick, to: layers/a/uniforms/flash', 'from: audio/kick, to: next'],
      SCENES,
    );
    const kicks = [0, 1, 0.8, 0.6, 1, 0.7, 0.1, 0.9];
    expect(kicks.map((kick, index) => hear(1 + index, { kick: [kick] }, 'flash')[0])).toEqual([
      0, 1, 0, 0, 1, 0, 0, 1,
    ]);
    expect(show.deck.current.name).toBe('four');
  });
});

describe('knobs and pads', () => {
  test('a knob sets the value, on its own device and channel', () => {
    const { midi, at, show } = playing([`from: midi/cc/21, to: ${SPEED}, device: kontrol, channel: 2`]);
    midi([0xb0, 21, 127], 'nanoKONTROL2');
    midi([0xb1, 21, 127], 'Launchpad');
    expect(at()).toEqual([1]);
    midi([0xb1, 21, 127], 'nanoKONTROL2');
    expect(at()).toEqual([4]);
    expect(changesOf(show).values).toEqual({ [SPEED]: 4 });
  });

  test('after something else has moved the value, the knob must reach or cross it', () => {
    const { cc, send, opacity } = playing(['from: midi/cc/1, to: layers/a/opacity']);
    cc(1, 10);
    send('layers a opacity 0.5');
    cc(1, 11, 40);
    expect(opacity()).toBe(0.5);
    cc(1, 100);
    expect(opacity()).toBe(100 / 127);
    send('layers a opacity 0.5');
    cc(1, 90, 66);
    expect(opacity()).toBe(66 / 127);
  });

  test.each([
    ['twos-complement', 3, 126],
    ['binary-offset', 67, 62],
    ['sign-bit', 3, 66],
  ])('an encoder in %s steps from the present value, and stops at the ends', (encoder, upThree, downTwo) => {
    const { cc, send, opacity } = playing([`from: midi/cc/1, to: layers/a/opacity, encoder: ${encoder}`]);
    cc(1, upThree, downTwo);
    expect(opacity()).toBeCloseTo(125 / 127, 9);
    send('layers a opacity 0.5');
    cc(1, upThree);
    expect(opacity()).toBeCloseTo(0.5 + 3 / 127, 9);
  });

  test('a 14-bit pair, whose high byte zeroes the low', () => {
    const { cc, opacity } = playing(['from: midi/cc/7, to: layers/a/opacity, fine: true']);
    cc(7, 64);
    cc(39, 5);
    expect(opacity()).toBe(8197 / 16383);
    cc(7, 65);
    expect(opacity()).toBe(8320 / 16383);
  });

  test('smoothing glides what is drawn, at any frame rate', () => {
    const run = (...seconds) => {
      const { cc, at } = playing([`from: midi/cc/1, to: ${SPEED}, smooth: 2`]);
      cc(1, 127);
      return seconds.map((second) => at(second)[0]).at(-1);
    };
    expect([run(1), run(0.1, 0.7, 1), run(9)]).toEqual([expect.closeTo(3.7), expect.closeTo(3.7), 4]);
  });

  test('a pad is a button, a toggle or a launch', () => {
    const bindings = [
      'from: midi/note/1, to: freeze',
      'from: midi/note/2, to: blackout, toggle: true',
      'from: midi/note/3, to: scene/three',
      'from: midi/cc/4, to: next',
    ];
    const { midi, tapPad, cc, show, sceneAt } = playing(bindings, SCENES);
    const seen = (name) => show.params.get(name);
    expect([midi([0x90, 1, 20]) ?? seen('freeze'), midi([0x90, 1, 0]) ?? seen('freeze')]).toEqual([
      true,
      false,
    ]);
    expect([tapPad(2) && seen('blackout'), tapPad(2) && seen('blackout')]).toEqual([true, false]);
    tapPad(3);
    expect(sceneAt()).toBe('three');
    cc(4, 127, 0, 127, 127);
    expect(sceneAt()).toBe('two');
  });

  test('a knob or an encoder picks from a list', () => {
    const bindings = [
      'from: midi/cc/1, to: scene',
      'from: midi/cc/2, to: scene, encoder: true',
      'from: midi/cc/3, to: layers/a/uniforms/mode',
    ];
    const { cc, sceneAt, at } = playing(bindings, SCENES);
    expect([40, 127, 0].map((value) => cc(1, value) && sceneAt())).toEqual(['two', 'four', 'one']);
    expect([1, 1, 127].map((value) => cc(2, value) && sceneAt())).toEqual(['two', 'three', 'two']);
    expect([64, 127].map((value) => cc(3, value) && at(0, 'mode')[0])).toEqual([10, 20]);
  });

  test('OSC: a fader, an XY pad and a tempo', () => {
    const bindings = [
      `from: osc/1/fader1, to: ${SPEED}`,
      'from: osc/xy, to: layers/a/uniforms/tint',
      'from: osc/é, to: bpm, range: [60, 180]',
    ];
    const { osc, at, show } = playing(bindings);
    osc('/1/fader1', 0.5);
    osc('/1-fader1', 1);
    osc('/xy', 0.25, 0.5, 0);
    osc('/é', 0.5);
    expect([at(), at(0, 'tint'), show.inputs.meters.bpm]).toEqual([[2], [0.25, 0.5, 0], [120]]);
  });
});

test('a binding to what is not there waits, says so once, and works when it comes', () => {
  const bindings = ['from: midi/cc/1, to: layers/b/opacity', 'from: lfo/saw, to: layers/a/uniforms/sped'];
  const { cc, frameAt, load, warnings, show } = playing(bindings);
  cc(1, 5);
  load(text(bindings, 'values: { master: 0.5 }'));
  frameAt(1);
  expect(warnings).toEqual([
    expect.stringMatching(/waits: there is no layer/),
    expect.stringContaining('Did you mean "speed"'),
  ]);
  load(text(bindings).replace('a.glsl', 'a.glsl, B.glsl'));
  cc(1, 0);
  expect(show.params.ofLayer('layers/B', 'opacity')).toBe(0);
});

describe('launches', () => {
  test.each([
    ['bar', 8],
    ['2bars', 8],
    ['4bars', 16],
    ['8bars', 32],
  ])('asked for in the second bar, %s waits until beat %i', (cue, beat) => {
    for (const messages of [[`scene 2 ${cue}`], [`quantize ${cue}`, 'scene 3', 'scene 2']]) {
      const { send, sceneAt } = playing([], SCENES);
      send('bpm 60');
      sceneAt(0);
      sceneAt(5);
      messages.forEach(send);
      expect([5.1, beat - 0.01, beat].map(sceneAt)).toEqual(['one', 'one', 'two']);
    }
  });

  function autopilot(...messages) {
    const { send, sceneAt } = playing([], SCENES);
    messages.forEach(send);
    const names = Array.from({ length: 800 }, (_, step) => sceneAt(step / 8));
    return names.flatMap((name, step) => (name === names[step - 1] ? [] : [[step / 8, name]]));
  }

  test('the autopilot goes round on the bar, and counts at 120 BPM where there is no tempo', () => {
    expect(autopilot('bpm 60', 'store look', 'autopilot 2', 'preset look').slice(0, 5).join(' ')).toBe(
      '0,one 8,two 16,three 24,four 32,one',
    );
    expect(autopilot('autopilot 1').slice(0, 3).join(' ')).toBe('0,one 2,two 4,three');
    expect(autopilot('bpm 60', 'autopilot 1', 'autopilot 0')).toHaveLength(1);
  });

  test('shuffled, each scene plays once in a round, and none twice running', () => {
    const switches = autopilot('bpm 120', 'autopilot 1', 'shuffle 1');
    const names = switches.map(([, name]) => name);
    expect(switches.map(([second]) => second)).toEqual(Array.from({ length: 50 }, (_, bar) => 2 * bar));
    for (let start = 0; start < 48; start += 4) expect(new Set(names.slice(start, start + 4)).size).toBe(4);
    expect(names.slice(0, 8)).not.toEqual(names.slice(8, 16));
  });
});

test('a bare trigger acts once, with no type tags or as a bang', () => {
  const { show, receive, sceneAt, at } = playing([], SCENES);
  const fudi = (words) => decodeFudi([words.split(' ')], fail).map((event) => show.apply(event, 0));
  receive(Buffer.from('/glisten/next\0\0\0'));
  expect(sceneAt()).toBe('two');
  fudi('glisten next bang');
  expect(sceneAt()).toBe('three');
  for (const fire of [
    () => fudi('flash bang'),
    () => receive(Buffer.from('/flash\0\0')),
    () => receive(oscMessage('/flash', ['bang'])),
    () => fudi('glisten layers a uniforms flash bang'),
  ]) {
    fire();
    expect([at(0, 'flash'), at(0, 'flash')]).toEqual([[1], [0]]);
  }
});
