import type { LayeredRef } from '../../../protocol/program.ts';
import { stock, stockAs } from '../pictures.ts';
import type { Channel } from './tabs.ts';

/** The stand-in for each of the site's textures, by the start of its file's name. */
const STAND_INS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    '0a4056': 'small grey noise',
    '0c7bf5': 'grey noise',
    '3083c7': 'small rgba noise',
    f735be: 'rgba noise',
    cb49c0: 'blue noise',
    '85a6d6': 'bayer',
    '08b42b': 'font',
    cbcbb5: 'sprite',
    ad56fb: 'pebbles',
    '52d2a8': 'gems',
    bd6464: 'weave',
    '897935': 'plaster',
    fb9187: 'lichen',
    '8de3a3': 'street',
    cd4c51: 'bark',
    '92d775': 'granite',
    '79520a': 'slate',
    '3871e8': 'marble',
    '10eb4f': 'tiles',
    '95b900': 'rust',
    e6e563: 'stars',
    '1f7dca': 'planks',
    '585f95': 'courtyard',
    '793a10': 'blurred courtyard',
    '488bd4': 'hall',
    '550a8c': 'blurred hall',
    '94284d': 'forest',
    '0681c0': 'blurred forest',
    '27012b': 'grey volume',
    aea6b9: 'rgba volume',
  }),
);
/** The site gives these one channel. */
const RED_ONLY = /grey noise|bayer|pebbles/;
const CUBE = /courtyard|hall|forest/;

function standInName(path: string): string | undefined {
  return STAND_INS.get(/(?:^|\/)([\da-f]{6})[\da-f]{58}\.\w+$/.exec(path)?.[1] ?? '');
}

export function isRedOnly(path: string): boolean {
  return RED_ONLY.test(standInName(path) ?? '');
}

/** Whether the site's file of this name is a cube map or a volume. */
export function kindOnSite(path: string): LayeredRef['kind'] | undefined {
  if (/\.bin$/i.test(path)) return 'volume';
  return CUBE.test(standInName(path) ?? '') ? 'cube' : undefined;
}

/** The site's own textures are not ours to fetch. Of other files, a PNG is more often noise than a picture. */
export function standInFor(wanted: string, kind: LayeredRef['kind'] | undefined): Channel {
  const name = standInName(wanted);
  if (kind) return { ...stockAs(kind, kind === kindOnSite(wanted) ? name : undefined), wanted };
  return { ...stock(name ?? (/\.png\b|noise/i.test(wanted) ? 'noise' : 'stone')), wanted };
}
