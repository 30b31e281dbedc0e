// The bar phase against Pd's abl_link~, in two network namespaces with a virtual cable. Flag: --seconds 20.
// Pd prints its phase 50 times a second. Each second counts with its median, as Pd's own ticks jitter.
import { setTimeout as sleep } from 'node:timers/promises';
import { gapsMs, Namespace, startNode, startPd } from '../test/link/rig.ts';
import { scoped } from '../test/support/index.ts';
import { median, numberFlags, type Row, report } from './support/index.ts';

const { seconds } = numberFlags({ seconds: 20 });
const CASES = {
  'Glisten joins Pd': { leads: false },
  'Pd joins Glisten': { leads: true },
  'Glisten joins Pd, with 30% lost and 200 ppm of drift': { leads: false, loss: 0.3, ppm: 200 },
};

const rows: Row[] = [];
for (const [name, { leads, ...faults }] of Object.entries(CASES)) {
  await scoped(async () => {
    const here = await Namespace.create();
    const there = await Namespace.create(here);
    await here.plug(there, 1);
    const node = await startNode(here, faults);
    if (leads) node.setTempo(128);
    await sleep(1000);
    const pd = await startPd(there, 97);
    await pd.process.until(() => pd.state().peers === 1 && node.state()?.peers === 1);
    // Pd is still fitting its sample clock to the system's.
    await sleep(2000);
    const gaps: number[] = [];
    while (gaps.length < seconds) {
      pd.readings.length = 0;
      await sleep(1000);
      gaps.push(Math.abs(median(gapsMs(pd.readings, node.beatAt))));
    }
    rows.push(
      { name: `${name}: median`, value: median(gaps), unit: 'ms', target: { atMost: 3 } },
      { name: `${name}: worst second`, value: Math.max(...gaps), unit: 'ms', target: { atMost: 3 } },
    );
  });
}
report('Distance from the phase of a Link peer', rows);
