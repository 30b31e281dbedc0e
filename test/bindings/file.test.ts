import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { bindingSchema } from '../../src/control/bindings/schema.ts';
import { withChanges } from '../../src/engine/document/write-back.ts';
import { changesOf, mergeChanges } from '../../src/engine/show/changes.ts';
import { fileOf } from '../document/support.ts';
import { playing, SCENES, SPEED, text } from './playing.ts';

describe('the file', () => {
  test.each([
    ['from: midi/cc/128, to: master', '0 to 127'],
    ['from: audio/bas, to: master', 'Did you mean "audio/bass"'],
    ['from: midi/c/21, to: master', 'Did you mean "midi/cc/21"'],
    ['from: lfo/saw, to: layers/a/opacty', 'Did you mean "layers/a/opacity"'],
    ['from: lfo/saw, to: master/7', 'a number from 0 to 1'],
    ['from: lfo/saw, to: save', 'only MIDI or OSC'],
    ['from: lfo/saw, to: master, channel: 1', 'only for a binding from midi/cc or midi/note'],
    ['from: lfo/saw, to: master, beats: 0', 'from 0.01'],
    ['from: lfo/saw, to: master, range: [1]', 'two ends'],
    ['from: lfo/saw, to: master, rnage: [0, 1]', 'Did you mean "range"'],
    ['from: midi/cc/40, to: master, fine: true', '0 to 31'],
    ['from: midi/cc/1, to: master, encoder: endless', 'sign-bit'],
  ])('refuses %s', (binding, remedy) => {
    expect(() => fileOf(text([binding]))).toThrow(remedy);
  });

  test('whatever it accepts gives finite values', () => {
    const number = fc.constantFrom(0, 1, -3, 0.5, 1e38);
    const binding = fc.record(
      {
        from: fc.constantFrom('midi/cc/1', 'midi/note/1', 'osc/x', 'lfo/sine', 'audio/bar'),
        to: fc.constantFrom(
          SPEED,
          'master',
          'scene',
          'preset',
          'bpm',
          'time',
          'nudge',
          'transition',
          'layers/a/blend',
          'scale',
          'hold',
          'layers/a/uniforms/mode',
        ),
        ...{
          range: fc.tuple(number, number),
          curve: number,
          smooth: number,
          toggle: fc.boolean(),
          encoder: fc.boolean(),
        },
      },
      { requiredKeys: ['from', 'to'] },
    );
    const accepted = fc
      .sample(binding, { seed: 1, numRuns: 1000 })
      .filter((given) => bindingSchema.safeParse(given).success);
    expect(accepted.length).toBeGreaterThan(200);
    const { show, cc, tapPad, osc, frameAt } = playing([], SCENES);
    for (const [index, given] of accepted.entries()) {
      show.bindings.edit({ added: [given], removed: show.bindings.all }, index);
      cc(1, index % 128);
      tapPad(1);
      osc('/x', index / 100);
      expect(JSON.stringify([frameAt(index + 0.3), changesOf(show)]), JSON.stringify(given)).not.toContain(
        'null',
      );
    }
  });

  test('learning replaces the rivals; w writes that, and keeps the comments', () => {
    const yaml = `version: 1
layers: [a.glsl]
bindings:
  # the desk
  - { from: midi/cc/1, to: master }    # left
  - { from: midi/cc/2, to: ${SPEED} }  # right
  - { from: lfo/saw, to: layers/a/opacity }    # slow
`;
    const { show, load, cc, tapPad, at } = playing([]);
    load(yaml);
    show.bindings.learning = SPEED;
    cc(1, 5, 127);
    show.bindings.learning = 'blackout';
    tapPad(36);
    expect([at(), show.params.get('master'), show.params.get('blackout')]).toEqual([[4], 1, false]);
    // An edit of the file does not undo it.
    load(`${yaml}values: { fade: 1 }`);
    const written = withChanges(fileOf(yaml), { ...changesOf(show), values: {} }).text;
    expect(written.split('\n').slice(3)).toEqual([
      '  # the desk',
      `  - {from: midi/cc/1, to: ${SPEED}, device: desk, channel: 1} # left`,
      '  - { from: lfo/saw, to: layers/a/opacity }    # slow',
      '  - {from: midi/note/36, to: blackout, device: desk, channel: 1, toggle: true}',
      '',
    ]);
    load(written);
    expect(changesOf(show).bindings).toBeUndefined();
  });

  test('a sensor that never rests is not learnt', () => {
    const { show, osc, frameAt } = playing([]);
    osc('/tilt', 0.1);
    show.bindings.learning = 'fade';
    for (const second of [0.3, 0.6, 0.9]) frameAt(second) && osc('/tilt', second);
    osc('/1/fader1', 0.5);
    expect(show.bindings.all).toEqual([{ from: 'osc/1/fader1', to: 'fade', range: [0, 8] }]);
  });

  test("two runs' unwritten bindings add up", () => {
    const [a, b, c] = ['master', 'freeze', 'fade'].map((to) => ({ from: 'lfo/saw', to }));
    const run = (added, removed) => ({ values: {}, presets: {}, bindings: { added, removed } });
    expect(mergeChanges(run([a], [c]), run([b], [])).bindings).toEqual({ added: [a, b], removed: [c] });
  });
});
