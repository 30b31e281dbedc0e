const MODES = ['bytebeat', 'signed', 'floatbeat', 'funcbeat'] as const;
export type BytebeatMode = (typeof MODES)[number];

export interface Header {
  mode: BytebeatMode;
  rate: number;
}

/** What is wrong with a formula. The line counts from 1. */
export interface Fault {
  message: string;
  line?: number;
}

const MIN_RATE = 256;
const MAX_RATE = 192_000;
const USUAL_RATES = [8000, 11000, 11025, 16000, 22000, 22050, 24000, 32000, 44100, 48000];

const LEADING_COMMENT = /\s*(?:\/\/.*|\/\*[\s\S]*?\*\/)/gy;
const TOKEN = /\d+(?:\.\d+)?(?:[ \t]*(?:khz|hz|k)\b)?|\p{L}+/gu;
const THOUSANDS_SEPARATOR = /(?<=\b\d\d?)[, _](?=\d{3}(?!\d))/g;
const NAMED_MODE = /^\W*mode\s*[:=]\s*(\p{L}+)/u;
const FILLER = ['mode', 'sample', 'rate', 'samplerate', 'at'];

/**
 * Finds the mode and the rate in the comments that a file begins with. A line that holds only settings
 * wins; in a line of prose, such as a title, only the usual rates count.
 */
export function parseHeader(code: string): Header | Fault {
  const comments = (code.match(LEADING_COMMENT) ?? []).join('');
  const settings: Partial<Header> = {};
  const prose: Partial<Header> = {};
  for (const [index, text] of comments.toLowerCase().split('\n').entries()) {
    const line = index + 1;
    const tokens: string[] = text.replace(THOUSANDS_SEPARATOR, '').match(TOKEN) ?? [];
    const named = NAMED_MODE.exec(text)?.[1];
    if (named && !isMode(named)) {
      return { line, message: `"${named}" is not a mode. The modes are ${MODES.join(', ')}` };
    }
    const onlySettings = tokens.every((token) => isMode(token) || FILLER.includes(token) || isNumber(token));
    const found = onlySettings ? settings : prose;
    // "signed bytebeat" names two modes, and the rarer one is meant.
    found.mode ??= MODES.findLast((mode) => tokens.includes(mode));
    const numbers = tokens.filter(isNumber).map(toHertz);
    // A number all by itself may be a year.
    const stated = onlySettings && /\p{L}/u.test(text);
    const rate = stated ? numbers[0] : numbers.find((number) => USUAL_RATES.includes(number));
    if (rate !== undefined && (rate < MIN_RATE || rate > MAX_RATE)) {
      return { line, message: `the rate must be ${MIN_RATE} to ${MAX_RATE} Hz, not ${rate}` };
    }
    found.rate ??= rate;
  }
  return { mode: settings.mode ?? prose.mode ?? 'bytebeat', rate: settings.rate ?? prose.rate ?? 8000 };
}

function isMode(word: string): word is BytebeatMode {
  return MODES.some((mode) => mode === word);
}

function isNumber(token: string): boolean {
  return /^\d/.test(token);
}

function toHertz(token: string): number {
  return Math.round(Number.parseFloat(token) * (token.includes('k') ? 1000 : 1));
}
