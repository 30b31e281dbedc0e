import type { DataTexture } from '../../protocol/frame.ts';
import { ENVIRONMENTS } from './environments.ts';
import type { Stock } from './fields.ts';
import { FONT } from './font.ts';
import { NOISES } from './noises.ts';
import { SURFACES } from './surfaces.ts';

/** Generated stand-ins for the textures that other hosts ship. */
export const STOCK: ReadonlyMap<string, Stock> = new Map(
  Object.entries({ ...NOISES, ...SURFACES, ...ENVIRONMENTS, font: FONT }),
);

export function stockTexture(name: string): DataTexture | undefined {
  const stock = STOCK.get(name);
  return stock && { width: stock.width, height: stock.height, channels: 4, data: stock.paint() };
}
