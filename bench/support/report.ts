export type Target = { atMost: number } | { atLeast: number };

export interface Row {
  name: string;
  value: number;
  /** Such as 'ms', 'fps' or 'x glslr'. */
  unit?: string;
  target?: Target;
}

/** Prints results as a Markdown table, with each target and whether it was met. */
export function report(title: string, rows: Row[]): void {
  const header = ['measure', 'result', 'target', ''];
  const body = rows.map(({ name, value, unit = '', target }) => [
    name,
    `${rounded(value)} ${unit}`.trim(),
    ...(target ? verdict(value, target) : ['', '']),
  ]);
  const widths = header.map((_, column) =>
    Math.max(3, ...[header, ...body].map((cells) => cells[column]?.length ?? 0)),
  );
  const line = (cells: string[]) =>
    `| ${cells.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(' | ')} |`;
  const table = [header, widths.map((width) => '-'.repeat(width)), ...body].map(line);
  console.log(`\n### ${title}\n\n${table.join('\n')}`);
}

function verdict(value: number, target: Target): string[] {
  const [text, met] =
    'atMost' in target
      ? [`at most ${target.atMost}`, value <= target.atMost]
      : [`at least ${target.atLeast}`, value >= target.atLeast];
  return [text, met ? 'met' : 'MISSED'];
}

function rounded(value: number): number {
  return Math.abs(value) >= 100 ? Math.round(value) : Number(value.toPrecision(3));
}
