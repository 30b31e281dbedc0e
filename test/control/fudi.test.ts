import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseAssignment } from '../../src/control/assignment.ts';
import { decodeFudi } from '../../src/control/fudi/decode.ts';
import { FudiSplitter } from '../../src/control/fudi/splitter.ts';
import { MAX_FUDI_LENGTH, MAX_VALUES } from '../../src/control/limits.ts';
import { UsageError } from '../../src/errors.ts';
import { complaints, params, SEEDED, set } from './support.ts';

function split(...chunks: string[]) {
  const splitter = new FudiSplitter(() => {});
  return [...chunks.flatMap((chunk) => splitter.push(chunk)), ...splitter.flush()];
}

function decode(text: string) {
  const { warnings, complain } = complaints();
  return { events: decodeFudi(split(text), complain), warnings };
}

const PIECES = [
  ...' ;,\\\n\t0123456789.-e',
  'inf',
  'nan',
  'list',
  'glisten',
  'scene',
  'bpm',
  'tint',
  'é',
  '1e39',
];
const fudiLike = fc.oneof(
  fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 40 }),
  fc.string({ unit: 'binary' }),
);

describe('messages', () => {
  test.each([
    ['0.1 0.5 3;\n', [params(0.1, 0.5, 3)]],
    ['1e-05 1.23457e+06 -.5 +2. -0;', [params(0.00001, 1234570, -0.5, 2, 0)]],
    ['m3 0.5; tint 1 0 0;', [set('m3', 0.5), set('tint', 1, 0, 0)]],
    ['list u0 1;list 1 2;float 0.5;', [set('u0', 1), params(1, 2), params(0.5)]],
    ['a 1, b 2', [set('a', 1), set('b', 2)]],
    [';\n;\nlist;', []],
    ['\ufeffa\t1\r\n\u00a02;\r\n\0', [set('a', 1, 2)]],
    [
      'levels[3] 1; lights[0].power 2; flash;',
      [set('levels[3]', 1), set('lights[0].power', 2), set('flash')],
    ],
    ['info 1; nanometres 2; __proto__ 3;', [set('info', 1), set('nanometres', 2), set('__proto__', 3)]],
  ])('%j', (text, events) => {
    expect(decode(text)).toEqual({ events, warnings: [] });
  });

  test.each(['inf', '-inf', 'nan', '-nan', '-nan(ind)', '1.#INF', '1e39', '0x10', '0,5', '1.2.3'])(
    '%s reaches no uniform, and warns once',
    (junk) => {
      const { events, warnings } = decode(`${junk} 2; 1 ${junk} 3; tint 1 ${junk} 0; ${junk};`);
      expect(events).toEqual([params(null, 2), params(1, null, 3)]);
      expect(warnings).toEqual([expect.stringContaining(junk)]);
    },
  );

  test('a name that GLSL could not have is refused', () => {
    const { events, warnings } = decode(`my-knob 1; ${'a'.repeat(200)} 1;`);
    expect(events).toEqual([]);
    expect(warnings).toEqual([expect.stringContaining('"my-knob"')]);
  });

  test('a list is cut at the limit', () => {
    const { events, warnings } = decode(`wave ${'1 '.repeat(MAX_VALUES + 1)};`);
    expect(events).toEqual([set('wave', ...Array(MAX_VALUES).fill(1))]);
    expect(warnings).toHaveLength(1);
  });

  test('an endless message is dropped, and the next one is read', () => {
    let reports = 0;
    const splitter = new FudiSplitter(() => reports++);
    expect(splitter.push(`${'1 '.repeat(3 * MAX_FUDI_LENGTH)}; a 1;`)).toEqual([['a', '1']]);
    expect(reports).toBe(1);
  });

  test('the messages are the same wherever the stream is cut', () => {
    const property = fc.property(fudiLike, fc.nat(), (text, place) => {
      const cut = place % (text.length + 1);
      expect(split(text.slice(0, cut), text.slice(cut))).toEqual(split(text));
    });
    fc.assert(property, SEEDED);
  });

  test('any words come back from the escapes that Pd writes', () => {
    const word = fc.string({ unit: fc.constantFrom(...'ab1 ;,\\$é'), minLength: 1 });
    const property = fc.property(fc.array(word, { minLength: 1 }), (words) => {
      expect(split(`${words.map((each) => each.replace(/[ ;,\\$]/g, '\\$&')).join(' ')};\n`)).toEqual([
        words,
      ]);
    });
    fc.assert(property, SEEDED);
  });

  test('any text gives events that JSON keeps whole, so no number is NaN or infinite', () => {
    const property = fc.property(fudiLike, (text) => {
      const { events } = decode(text);
      expect(JSON.parse(JSON.stringify(events))).toEqual(events);
    });
    fc.assert(property, SEEDED);
  });
});

describe('commands', () => {
  test.each([
    ['scene 2', { name: 'scene', scene: 2 }],
    ['scene 2 bar', { name: 'scene', scene: 2, cue: 'bar' }],
    ['scene deep\\ sea beat', { name: 'scene', scene: 'deep sea', cue: 'beat' }],
    ['scene 01-intro', { name: 'scene', scene: '01-intro' }],
    ['scene beat', { name: 'scene', scene: 'beat' }],
    ['next', { name: 'next' }],
    ['next 1', { name: 'next' }],
    ['prev bar', { name: 'prev', cue: 'bar' }],
    ['fade 1.5', { name: 'fade', seconds: 1.5 }],
    ['blackout 1', { name: 'blackout', on: true }],
    ['save 0', { name: 'save', on: false }],
    ['backbuffer', { name: 'backbuffer' }],
    ['camera 1', { name: 'camera', on: true }],
    ['sony 1', { name: 'sony', on: true }],
    ['clear', { name: 'clear' }],
    ['time -2', { name: 'time', seconds: -2 }],
    ['tap', { name: 'tap' }],
    ['bpm 0', { name: 'bpm', bpm: 0 }],
  ])('%s', (text, command) => {
    expect(decode(`glisten ${text};`)).toEqual({ events: [{ type: 'command', command }], warnings: [] });
  });

  test('letting go of a button does nothing', () => {
    expect(decode('glisten next 0; glisten tap 0; glisten clear 0;')).toEqual({ events: [], warnings: [] });
  });

  test.each(['scene', 'scene 0', 'scene 1.5', 'next week', 'fade -1', 'time nan', 'bpm 1e6', 'save a.jpg'])(
    '%s is refused with what the command takes',
    (text) => {
      expect(decode(`glisten ${text};`)).toEqual({
        events: [],
        warnings: [expect.stringContaining(' takes ')],
      });
    },
  );

  test.each(['', 'quit', 'constructor'])('the unknown command %j lists the real ones', (name) => {
    expect(decode(`glisten ${name};`)).toEqual({
      events: [],
      warnings: [expect.stringContaining('scene, next')],
    });
  });
});

describe('--set', () => {
  test.each([
    ['speed=0.5', set('speed', 0.5)],
    [' tint = 1, 0 ,1e-3', set('tint', 1, 0, 0.001)],
    ['flags[2]=true,false', set('flags[2]', 1, 0)],
  ])('%s', (text, event) => {
    expect(parseAssignment(text)).toEqual(event);
  });

  test.each([
    ['speed', 'no "="'],
    ['=1', 'name of a uniform'],
    ['speed=', 'not a finite number'],
    ['speed=1,,2', 'not a finite number'],
    ['speed=inf', '"inf" is not a finite number'],
  ])('%s is wrong usage', (text, reason) => {
    expect(() => parseAssignment(text)).toThrow(UsageError);
    expect(() => parseAssignment(text)).toThrow(reason);
  });
});
