import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { SceneDeck } from '../../src/engine/show/scene-deck.ts';

function deckOf(states) {
  const warnings = [];
  const deck = new SceneDeck(
    ({ name }) => states[name],
    (message) => warnings.push(message),
  );
  deck.setScenes(Object.keys(states).map((name) => ({ name, slots: [] })));
  const mixAt = (clock, beat) =>
    Object.fromEntries(deck.advance(clock, beat).map(({ scene, weight }) => [scene.name, weight]));
  mixAt(0);
  return { deck, warnings, mixAt };
}

describe('the scene deck', () => {
  it('opens with the first scene that runs', () => {
    expect(deckOf({ a: 'broken', b: 'ready', c: 'ready' }).mixAt(0)).toEqual({ b: 1 });
  });

  it('waits for a scene that is still compiling, past later requests that fail', () => {
    const states = { a: 'ready', green: 'loading', bad: 'loading' };
    const { deck, warnings, mixAt } = deckOf(states);
    for (const name of ['green', 'bad', 'nowhere']) deck.choose(name);
    expect(mixAt(1)).toEqual({ a: 1 });
    Object.assign(states, { green: 'ready', bad: 'broken' });
    expect(mixAt(2)).toEqual({ green: 1 });
    expect(warnings).toEqual([expect.stringContaining('"nowhere"'), expect.stringContaining('"bad"')]);
  });

  it('does not go back to a slow scene once a later one has played', () => {
    const states = { a: 'ready', slow: 'loading', c: 'ready' };
    const { deck, mixAt } = deckOf(states);
    deck.choose('slow');
    deck.choose(3);
    expect(mixAt(1)).toEqual({ c: 1 });
    states.slow = 'ready';
    expect(mixAt(2)).toEqual({ c: 1 });
  });

  it('steps round, over broken scenes, and counts presses within one frame', () => {
    const { deck, mixAt } = deckOf({ a: 'ready', b: 'broken', c: 'ready', d: 'ready' });
    deck.step(1);
    deck.step(1);
    expect(mixAt(1)).toEqual({ d: 1 });
    deck.step(1);
    expect(mixAt(2)).toEqual({ a: 1 });
    deck.step(-1);
    expect(mixAt(3)).toEqual({ d: 1 });
  });

  it.each([
    ['beat', 6],
    ['bar', 8],
  ])('holds a switch until the next %s', (cue, due) => {
    const { deck, mixAt } = deckOf({ a: 'ready', b: 'ready' });
    deck.choose('b', cue);
    expect([mixAt(1, 5.2), mixAt(2, due - 0.01), mixAt(3, due)]).toEqual([{ a: 1 }, { a: 1 }, { b: 1 }]);
  });

  it('keeps playing a scene whose file has gone', () => {
    const { deck, mixAt } = deckOf({ a: 'ready', b: 'ready' });
    deck.setScenes([{ name: 'b', slots: [] }]);
    expect(mixAt(1)).toEqual({ a: 1 });
    deck.step(1);
    expect(mixAt(2)).toEqual({ b: 1 });
  });

  it('never jumps, however fades are interrupted', () => {
    const switches = fc.array(fc.tuple(fc.integer({ min: 1, max: 3 }), fc.integer({ min: 1, max: 30 })));
    const property = fc.property(switches, (list) => {
      const { deck, mixAt } = deckOf({ a: 'ready', b: 'ready', c: 'ready' });
      deck.fadeSeconds = 2;
      let clock = 0;
      for (const [scene, tenths] of list) {
        clock += tenths / 10;
        const before = mixAt(clock);
        deck.choose(scene);
        const after = mixAt(clock);
        for (const name of ['a', 'b', 'c']) expect(after[name] ?? 0).toBeCloseTo(before[name] ?? 0);
        expect(Object.values(after).reduce((sum, weight) => sum + weight)).toBeCloseTo(1);
      }
    });
    fc.assert(property, { seed: 9, numRuns: 100 });
  });
});
