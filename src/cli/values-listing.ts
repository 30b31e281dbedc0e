import { splitElement } from '../control/names.ts';
import { formatNumbers } from '../control/numbers.ts';

interface DeclaredValue {
  layer: string;
  name: string;
  value: number[];
}

type Row = [name: string, values: number[]];

const MAX_STRAY_ROWS = 100;

/** What the `l` key prints: each layer's uniforms, then the names that arrived but that no shader uses. */
export function formatValues(declared: DeclaredValue[], undeclared: Row[]): string {
  const layers = new Map<string, Row[]>();
  for (const { layer, name, value } of declared)
    layers.set(layer, [...(layers.get(layer) ?? []), [name, value]]);
  const lines = [...layers].flatMap(([layer, rows]) => [`${layer}:`, ...formatRows(rows)]);
  if (lines.length === 0) lines.push('The shaders that are playing have no uniforms to set.');

  // An element such as levels[3] belongs to its array.
  const names = new Set(declared.map(({ name }) => name));
  const stray = undeclared
    .filter(([target]) => !names.has(splitElement(target).name))
    .sort(([a], [b]) => a.localeCompare(b, 'en', { numeric: true }));
  if (stray.length > 0) {
    lines.push(
      'Received, but no shader declares and uses them:',
      ...formatRows(stray.slice(0, MAX_STRAY_ROWS)),
    );
  }
  if (stray.length > MAX_STRAY_ROWS) lines.push(`  and ${stray.length - MAX_STRAY_ROWS} more`);
  return lines.join('\n');
}

function formatRows(rows: Row[]): string[] {
  const width = Math.max(...rows.map(([name]) => name.length));
  return rows.map(([name, values]) => `  ${name.padEnd(width)}  ${formatNumbers(values)}`.trimEnd());
}
