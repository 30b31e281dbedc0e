// From a keystroke leaving the editor to its diagnostics arriving, in each bundled scene. Flag: --keys 20.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundled } from '../src/paths.ts';
import { startServer } from '../test/lsp/client.ts';
import { scoped } from '../test/support/index.ts';
import { median, numberFlags, quantile, type Row, report, timeMs } from './support/index.ts';

const { keys } = numberFlags({ keys: 20 });
const scenes = readdirSync(bundled('shaders/scenes'), { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.glsl'))
  .map((name) => join('shaders/scenes', name));

await scoped(async () => {
  const server = await startServer(bundled());
  const times = { broken: [] as number[], sound: [] as number[], completion: [] as number[] };
  const medians: number[] = [];
  for (const name of scenes) {
    const text = readFileSync(bundled(name), 'utf8');
    await server.messages(name, text);
    for (let key = 0; key < keys; key++) {
      // No text comes twice, so no cache can answer.
      const isSound = key % 2 === 1;
      const start = performance.now();
      server.type(name, `${text}\nfloat typed() { return ${key}.0${isSound ? '' : ' + x'}; }\n`);
      const { diagnostics, at } = await server.verdict(name);
      if (diagnostics.length !== (isSound ? 0 : 1))
        throw new Error(`${name}: ${JSON.stringify(diagnostics)}`);
      times[isSound ? 'sound' : 'broken'].push(at - start);
    }
    medians.push(median(times.sound.slice(-keys / 2)));
    const position = { line: text.split('\n').length, character: 0 };
    const params = { textDocument: { uri: server.uriOf(name) }, position };
    times.completion.push(
      await timeMs(() => server.connection.sendRequest('textDocument/completion', params)),
    );
  }
  const row = (name: string, value: number): Row => ({ name, value, unit: 'ms', target: { atMost: 150 } });
  report('Keystroke to diagnostics', [
    row('an error appears, median', median(times.broken)),
    row('it clears, median', median(times.sound)),
    row('it clears, median of the slowest scene', Math.max(...medians)),
    row('either, 95th percentile', quantile([...times.broken, ...times.sound], 0.95)),
    { name: 'completion, median', value: median(times.completion), unit: 'ms' },
  ]);
});
