import { describe, expect, it } from 'vitest';
import { Watchdog } from '../../src/engine/live/watchdog.ts';
import { RendererLost } from '../../src/engine/renderer-process.ts';

const fault = (why, framesShown = 100, suspect = 7) => ({
  error: new RendererLost('stage', why, ''),
  suspect,
  framesShown,
});

describe('the watchdog', () => {
  it('retires a version at its first hang', () => {
    expect(new Watchdog().rule(fault('hung')).retire?.id).toBe(7);
  });

  it('retires a version at its second crash', () => {
    const watchdog = new Watchdog();
    const retired = [7, 8, 7].map((id) => watchdog.rule(fault('crashed', 100, id)).retire?.id);
    expect(retired).toEqual([undefined, undefined, 7]);
  });

  it.each(['killed', 'stopped'])('blames no shader for a stage that is %s again and again', (why) => {
    const watchdog = new Watchdog();
    for (let round = 0; round < 10; round++) expect(watchdog.rule(fault(why))).toEqual({ pauseMs: 0 });
  });

  it('retires a version under which no stage lives to show a frame', () => {
    const watchdog = new Watchdog();
    const retired = [1, 2, 3].map(() => watchdog.rule(fault('killed', 0)).retire?.id);
    expect(retired).toEqual([undefined, undefined, 7]);
  });

  it('waits longer and longer, up to a limit, when no stage will start', () => {
    const watchdog = new Watchdog();
    const noStart = { error: new Error('no display'), framesShown: 0 };
    const pauses = Array.from({ length: 7 }, () => watchdog.rule(noStart).pauseMs);
    expect(pauses).toEqual([0, 500, 1000, 2000, 4000, 5000, 5000]);
  });

  it('suspects a sudden slow frame once, and a steadily slow shader no more', () => {
    const watchdog = new Watchdog();
    const suspicions = [5, 5, 60, 900, 900, 950].map((ms) => watchdog.isSuspicious(ms));
    expect(suspicions).toEqual([false, false, false, true, false, false]);
  });
});
