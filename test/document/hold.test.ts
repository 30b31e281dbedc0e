import { describe, expect, test } from 'vitest';
import { showOf } from './support.ts';

const SET = `version: 1
scenes: [{ name: one, layers: [a.glsl, b.glsl] }, { name: two, layers: [c.glsl] }]
layers: [top.glsl]`;
const [A, B, C, TOP] = ['scenes/one/layers/a', 'scenes/one/layers/b', 'scenes/two/layers/c', 'layers/top'];

function setUp() {
  const rig = showOf(SET);
  const { show, frameAt } = rig;
  const said = [];
  show.hold.say = (message) => said.push(message);
  const save = (key, id) => {
    const slot = show.slots().find((other) => other.key === key);
    show.hold.offer(slot, { ...show.versionOf(slot), id });
  };
  const programs = ({ nodes }) => nodes.map((node) => node.program ?? node.opacity);
  for (const [index, key] of [A, B, C, TOP].entries()) save(key, (index + 1) * 10);
  const stage = (seconds) => programs(frameAt(seconds));
  const cue = () => programs(show.frames.still(show.hold.slots(), { width: 8, height: 8 }, () => ({})));
  return { ...rig, said, save, stage, cue };
}

describe('hold', () => {
  test('keeps saves from the stage, also through a switch, and sends them all in one frame', () => {
    const { send, save, stage, cue } = setUp();
    send('hold 1');
    save(A, 11);
    save(C, 31);
    save(TOP, 41);
    expect([stage(1), cue()]).toEqual([
      [10, 20, 40],
      [11, 20, 41],
    ]);
    send('scene two');
    expect(stage(2)).toEqual([30, 40]);
    send('hold 0');
    expect(stage(3)).toEqual([31, 41]);
  });

  test('waits for the bar, takes the saves made meanwhile, and can be put on again', () => {
    const { send, save, stage } = setUp();
    send('bpm 60');
    send('hold');
    save(A, 11);
    stage(0.5);
    send('hold 0 bar');
    expect(stage(1)).toEqual([10, 20, 40]);
    save(B, 21);
    expect([stage(3.9), stage(4.01)]).toEqual([
      [10, 20, 40],
      [11, 21, 40],
    ]);
    send('hold 1');
    save(A, 12);
    send('hold 0 beat');
    stage(4.5);
    send('hold 1');
    expect(stage(9)).toEqual([11, 21, 40]);
  });

  test('ends through the transition, in which the old version keeps its buffers', () => {
    const { show, send, save, stage, frameAt } = setUp();
    send('fade 2');
    send('hold 1');
    save(B, 21);
    const slotOf = (id) => frameAt().nodes.find(({ program }) => program === id).slot;
    const old = slotOf(20);
    send('hold 0');
    expect([stage(1), stage(2)]).toEqual([
      [10, 20, 21, 0, 40],
      [10, 20, 21, 0.5, 40],
    ]);
    const fresh = slotOf(21);
    expect([slotOf(20), fresh === old]).toEqual([old, false]);
    expect([stage(3), slotOf(21)]).toEqual([[10, 21, 40], fresh]);
    expect(show.loaded().map(({ id }) => id)).not.toContain(20);
  });
});

test('an idle scene is previewed until it is asked for again, or plays', () => {
  const { show, send, stage, cue } = setUp();
  send('preview two');
  expect([stage(1), cue()]).toEqual([
    [10, 20, 40],
    [30, 40],
  ]);
  send('preview 2');
  expect(show.hold.previewed).toBeUndefined();
  send('preview two');
  send('next');
  stage(2);
  expect(show.hold.previewed).toBeUndefined();
});

describe('undo', () => {
  test('takes back the saves of what is playing, the latest first, and those of one include together', () => {
    const { send, save, stage, said } = setUp();
    stage(1);
    save(A, 11);
    stage(2);
    save(B, 21);
    save(TOP, 41);
    stage(3);
    save(C, 31);
    const after = [4, 5, 6].map((seconds) => {
      send('undo');
      return stage(seconds);
    });
    expect(after).toEqual([
      [11, 20, 40],
      [10, 20, 40],
      [10, 20, 40],
    ]);
    expect(said.at(-1)).toMatch(/no earlier version/);
  });

  test('under hold changes the cue monitor alone', () => {
    const { send, save, stage, cue } = setUp();
    save(A, 11);
    send('hold 1');
    send('undo');
    expect([stage(1)[0], cue()[0]]).toEqual([11, 10]);
    send('hold 0');
    expect(stage(2)[0]).toBe(10);
  });
});
